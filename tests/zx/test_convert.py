import json
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import pyzx
from hypothesis import given, settings
from pyzx.symbolic import new_var
from pyzx.utils import EdgeType, VertexType

import zetac_passes
from support.judges import assert_same_map, diagram_matrix, qiskit_block
from support.maps import assert_equal, open_graph
from support.strategies import circuits, diagrams, phases
from zetac_passes.errors import DiagramError
from zetac_passes.phase import PI, ZERO, Phase
from zetac_passes.scalar import Scalar
from zetac_passes.zx.convert import from_pyzx, to_pyzx
from zetac_passes.zx.files import from_json, to_json


def pyzx_matrix(graph):
    """PyZX's own contraction, in Qiskit's order of bits."""
    inputs, outputs = len(graph.inputs()), len(graph.outputs())
    tensor = pyzx.tensorfy(graph, preserve_scalar=True, strategy="naive")
    order = [*range(outputs)[::-1], *range(outputs, outputs + inputs)[::-1]]
    return tensor.transpose(order).reshape(2**outputs, 2**inputs)


def wire(vertex_type=VertexType.Z, phase=None, backend=None):
    graph = pyzx.Graph(backend)
    start = graph.add_vertex(VertexType.BOUNDARY, 0, 0)
    middle = graph.add_vertex(vertex_type, 0, 1, phase)
    end = graph.add_vertex(VertexType.BOUNDARY, 0, 2)
    graph.add_edges([(start, middle), (middle, end)])
    graph.set_inputs((start,))
    graph.set_outputs((end,))
    return graph


@given(diagrams())
def test_round_trips_keep_the_matrix_and_its_scalar(diagram):
    diagram = replace(diagram, scalar=Scalar(Phase(1, 0.2, [("a", 3)]), 1e-7))
    for result in (from_pyzx(to_pyzx(diagram)), from_json(to_json(diagram))):
        assert_equal(diagram_matrix(result), diagram_matrix(diagram))


@settings(max_examples=25)
@given(circuits(most_qubits=3, most_gates=10, angles=phases(symbolic=False)))
def test_pyzx_reads_the_same_matrix(circuit):
    diagram = circuit.to_diagram()
    assert_equal(pyzx_matrix(to_pyzx(diagram)), diagram_matrix(diagram))


@pytest.mark.parametrize("name", ["θ", "a'", "w[1]", "größe", "pi2", "v0", "e", "p", "_x"])
def test_any_parameter_name_survives_a_file_that_pyzx_can_open(name):
    angle = Phase(Fraction(1, 3), terms=[(name, 2), ("φ", Fraction(-1, 2))])
    text = to_json(open_graph([angle], [], [0], [0]))
    assert pyzx.Graph.from_json(text).num_vertices() == 3
    assert from_json(text).phases[0] == angle


def test_a_file_of_pyzx_with_a_name_that_it_cannot_read_back():
    graph = wire()
    graph.set_phase(1, new_var("θ", False, graph.var_registry) * 2)
    assert from_json(graph.to_json()).phases[1] == Phase(terms=[("θ", 2 * math.pi)])


def test_a_variable_takes_the_same_value_on_both_sides():
    circuit = zetac_passes.extract(wire(phase=new_var("a", False))).circuit
    assert_equal(qiskit_block(circuit.assign_parameters({"a": 0.5}), 1, 1), np.diag([1, 1j]))


def test_a_hadamard_box_is_read_with_its_scale():
    graph = wire(VertexType.H_BOX)
    assert_equal(diagram_matrix(from_pyzx(graph)), pyzx_matrix(graph))


def test_parallel_edges_and_loops_of_a_multigraph():
    graph = wire(backend="multigraph")
    graph.set_auto_simplify(False)
    other = graph.add_vertex(VertexType.Z, 1, 1, Fraction(1, 4))
    for ends in ((1, other), (1, other), (1, 1)):
        graph.add_edge(ends, EdgeType.HADAMARD)
    wanted = np.diag([1, -1]) * (1 + np.exp(0.25j * np.pi)) / 8**0.5
    assert_equal(diagram_matrix(from_pyzx(graph)), wanted)
    assert_equal(diagram_matrix(from_json(graph.to_json())), wanted)


def test_every_field_of_the_scalar_is_read():
    graph = wire()
    graph.scalar.add_spider_pair(Fraction(1, 3), Fraction(1, 5))
    graph.scalar.add_node(Fraction(1, 7))
    graph.scalar.add_float(-0.3j)
    assert_equal(diagram_matrix(from_pyzx(graph)), np.eye(2) * graph.scalar.to_number())
    graph.scalar.add_power(5000)
    assert zetac_passes.extract(graph).chance == 1


def test_a_zero_scalar_is_kept():
    assert from_json(to_json(replace(open_graph([], []), scalar=Scalar.of(0)))).scalar.is_zero
    with pytest.raises(zetac_passes.ZeroMapError):
        zetac_passes.extract(to_pyzx(open_graph([PI, ZERO], [], [1], [1])))


def test_extract_compiles_a_reduced_graph_and_leaves_it_unchanged():
    graph = pyzx.generate.cliffordT(3, 40, seed=4)
    wanted = pyzx_matrix(graph)
    pyzx.full_reduce(graph)
    before = graph.to_json()
    for level in (0, 1):
        result = zetac_passes.extract(graph, optimize=level)
        assert (result.inputs, result.outputs, result.postselected) == (3, 3, 0)
        assert_same_map(qiskit_block(result.circuit, 3, 3), wanted)
    assert graph.to_json() == before


def spoiled(change):
    graph = wire()
    change(graph)
    return graph


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (wire(VertexType.Z_BOX), "vertex 1 has the type Z_BOX"),
        (wire(VertexType.H_BOX, Fraction(1, 2)), "H-box whose phase is not π"),
        (spoiled(lambda g: g.add_vertex(VertexType.H_BOX)), "H-box with 0 legs"),
        (spoiled(lambda g: g.set_ground(1)), "grounded"),
        (spoiled(lambda g: g.set_outputs(())), "neither an input nor an output"),
        (spoiled(lambda g: g.set_outputs((1,))), "not a boundary vertex"),
        (spoiled(lambda g: g.set_outputs((2, 0))), "listed 2 times"),
        (spoiled(lambda g: g.remove_edge((1, 2))), "has 0 edges"),
        (wire(phase=new_var("a", False) * new_var("b", False)), "not linear"),
    ],
)
def test_other_graphs_are_refused(graph, message):
    with pytest.raises(DiagramError, match=message):
        zetac_passes.extract(graph)


def with_phase(phase):
    data = wire().to_dict()
    data["vertices"][1]["phase"] = phase
    return json.dumps(data)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "not valid JSON"),
        ("[" * 100_000, "nested far more deeply"),
        ('{"wire_vertices": {}}', "not a PyZX graph"),
        (json.dumps(wire().to_dict() | {"edges": [[0, 9, 1]]}), "damaged"),
        (json.dumps(wire().to_dict() | {"vertices": [7]}), "damaged"),
        (with_phase("inf"), "vertex 1 is not a finite number"),
        (with_phase(math.nan), "vertex 1 is not a finite number"),
    ],
    ids=range(7),
)
def test_other_files_are_refused(text, message):
    with pytest.raises(DiagramError, match=message):
        from_json(text)


@pytest.mark.parametrize("options", [{"optimize": 4}, {"objective": "speed"}])
def test_unknown_options_are_refused(options):
    with pytest.raises(ValueError, match="must be"):
        zetac_passes.extract(wire(), **options)
