import itertools
import random
from fractions import Fraction

import pytest
import pyzx
from hypothesis import given, settings

from support.judges import diagram_matrix
from support.maps import CLIFFORD, assert_equal, ising, layer, open_graph, qft
from support.strategies import circuits, diagrams
from zetac_passes.circuit import Circuit, inverse
from zetac_passes.diagram import Kind
from zetac_passes.phase import EIGHTHS, PI, ZERO, Phase
from zetac_passes.scalar import ONE
from zetac_passes.zx import rules
from zetac_passes.zx.convert import to_pyzx
from zetac_passes.zx.graph import Graph
from zetac_passes.zx.simplify import _Reducer, reduced, reduced_near, simplify, tidied

A = Phase.symbol("a")


def assert_bare_wires(diagram):
    assert set(diagram.kinds) == {Kind.BOUNDARY}
    assert sorted(diagram.edges) == [
        (a, b, False) for a, b in zip(diagram.inputs, diagram.outputs, strict=True)
    ]
    assert diagram.scalar == ONE


@given(diagrams())
def test_graph_like_form_keeps_the_matrix(diagram):
    graph, matrix = Graph.of(diagram), diagram_matrix(diagram)
    assert_equal(diagram_matrix(graph.to_diagram()), matrix)
    assert_equal(diagram_matrix(graph.adjoint().to_diagram()), matrix.conj().T)


def test_a_bare_wire_keeps_its_hadamard_at_either_end():
    diagram = open_graph([ZERO, ZERO], [(0, 1)], [0], [1])
    graph = reduced(Graph.of(diagram), 1e9).graph
    for wire in (graph, graph.adjoint()):
        assert_equal(diagram_matrix(wire.to_diagram()), diagram_matrix(diagram))


@settings(max_examples=150)
@given(diagrams(most_spiders=10) | circuits(ancillas=True).map(Circuit.to_diagram))
def test_every_reduction_keeps_the_matrix_and_its_scalar(diagram):
    matrix = diagram_matrix(diagram)
    graph = Graph.of(diagram)
    partly = (tidied(graph), reduced_near(graph, list(graph.neighbours)[-2:], 1, 1e9))
    for result in (simplify(diagram), simplify(diagram, 150), *map(Graph.to_diagram, partly)):
        assert_equal(diagram_matrix(result), matrix)


@pytest.mark.parametrize("most", [-1, 10**9], ids=["in bulk", "by PyZX"])
@pytest.mark.parametrize("pair", list(itertools.product([ZERO, PI], repeat=2)), ids=str)
def test_a_pivot_on_each_pair_of_phases(pair, most, monkeypatch):
    monkeypatch.setattr(rules, "_MOST_TOGGLED", most)
    edges = [(0, 1), (0, 2), (0, 3), (1, 3), (1, 4), (2, 4)]
    diagram = open_graph([*pair, A, ZERO, ZERO], edges, [2], [3, 4])
    graph = Graph.of(diagram)
    rules.pivot(graph, 0, 1)
    assert_equal(diagram_matrix(graph.to_diagram()), diagram_matrix(diagram))


@pytest.mark.parametrize("hubs", list(itertools.product([ZERO, PI], repeat=2)), ids=str)
def test_gadgets_on_the_same_legs_fuse(hubs):
    edges = [(0, 2), (1, 3), (0, 4), (0, 5), (1, 4), (1, 5)]
    diagram = open_graph([*hubs, A, EIGHTHS[1], ZERO, ZERO], edges, [4, 5], [4, 5])
    result = simplify(diagram)
    assert sum(not phase.is_clifford for phase in result.phases) == 1
    assert_equal(diagram_matrix(result), diagram_matrix(diagram))


def test_a_gadget_whose_leaf_has_gained_an_edge_since_it_was_seen_does_not_fuse():
    edges = [(0, 2), (1, 3), (0, 4), (0, 5), (1, 4), (1, 5)]
    diagram = open_graph([ZERO, ZERO, A, EIGHTHS[1], ZERO, ZERO], edges, [4, 5], [4, 5])
    reducer = _Reducer(Graph.of(diagram), frozenset())
    assert reducer._twin(0, 2) is None
    assert reducer._twin(1, 3) == (0, 2)
    reducer.graph.toggle(2, 4)
    assert reducer._twin(1, 3) is None


@pytest.mark.parametrize("seed", range(10))
def test_toggling_in_bulk_is_the_same_as_the_rules_of_pyzx(seed, monkeypatch):
    graph = Graph.of(Circuit.unitary(4, layer(random.Random(seed), range(4), 80)).to_diagram())
    results = []
    for most in (-1, 10**9):
        monkeypatch.setattr(rules, "_MOST_TOGGLED", most)
        results.append(reduced(graph, 1e9).graph.to_diagram())
    assert_equal(*map(diagram_matrix, results))


@given(circuits())
def test_reduction_leaves_no_clifford_spider_inside_but_hubs(circuit):
    graph = reduced(Graph.of(circuit.to_diagram()), 1e9).graph
    hubs = {v for v, phase in graph.phases.items() if phase.is_clifford and graph.is_interior(v)}
    for hub in hubs:
        assert graph.phases[hub].is_pauli
        assert any(map(graph.is_leaf, graph.neighbours[hub]))
        assert not graph.neighbours[hub] & hubs


def test_reduction_leaves_as_few_rotations_as_full_reduce():
    for seed in range(5):
        diagram = Circuit.unitary(5, layer(random.Random(seed), range(5), 200)).to_diagram()
        graph = to_pyzx(diagram)
        pyzx.full_reduce(graph)
        assert sum(not phase.is_clifford for phase in simplify(diagram).phases) == pyzx.tcount(
            graph
        )


@pytest.mark.parametrize("angles", [CLIFFORD, EIGHTHS, [A, Phase(radians=0.1)]])
def test_a_circuit_then_its_inverse_is_bare_wires(angles):
    gates = layer(random.Random(1), range(12), 600, angles)
    assert_bare_wires(simplify(Circuit.unitary(12, gates + inverse(gates)).to_diagram()))


def test_a_wide_fourier_transform_cancels_its_inverse_however_it_is_written():
    first, second = qft(40), qft(40).without_gadgets().adjoint()
    assert_bare_wires(simplify(first.to_diagram().then(second.to_diagram())))


def test_radians_and_symbols_merge_exactly():
    angles = [Phase(radians=0.3) + A, ZERO, EIGHTHS[2] - Phase(radians=0.3) - A]
    result = simplify(open_graph(angles, [(0, 1), (1, 2)], [0], [2]))
    assert [phase for phase in result.phases if phase] == [EIGHTHS[2]]


@pytest.mark.parametrize("joined", [False, True])
@pytest.mark.parametrize("mirrored", [False, True])
def test_supplementary_spiders_leave_the_wire(joined, mirrored):
    other = (ZERO if joined else PI) - A if mirrored else A + PI
    diagram = open_graph([ZERO, A, other], [(0, 1), (0, 2)] + [(1, 2)] * joined, [0], [0])
    graph = reduced(Graph.of(diagram), 1e9).graph
    assert not graph.edge_count()
    assert_equal(diagram_matrix(graph.to_diagram()), diagram_matrix(diagram))


@pytest.mark.parametrize(
    "diagram",
    [
        open_graph([Phase(Fraction(2, 3)), Phase(Fraction(4, 3))], [(0, 1)]),
        open_graph([EIGHTHS[1], EIGHTHS[3], EIGHTHS[3]], []),
        open_graph([EIGHTHS[1]], [(0, 0)], [0], [0]),
    ],
    ids=["opposite pair", "lone spiders", "Hadamard loop"],
)
def test_the_scalars_that_pyzx_gets_wrong(diagram):
    assert_equal(diagram_matrix(simplify(diagram)), diagram_matrix(diagram))


def test_sharing_stays_one_spider():
    result = simplify(open_graph([ZERO], [], [0], [0, 0]))
    assert result.kinds.count(Kind.Z) == 1
    assert not any(edge.hadamard for edge in result.edges)


def test_a_zero_is_shown():
    assert simplify(open_graph([PI, ZERO, ZERO], [(0, 2), (1, 2)], [], [2])).scalar.is_zero


def test_reduction_stops_when_its_work_runs_out():
    graph = Graph.of(ising(20, 10).to_diagram())
    stopped, whole = reduced(graph, 5000), reduced(graph, 1e9)
    assert whole.finished and not stopped.finished
    assert stopped.work < 6000 < whole.work


def test_reduction_stops_when_the_graph_grows_too_dense():
    graph = Graph.of(ising(20, 10).to_diagram())
    stopped = reduced(graph, 1e9, most_edges=graph.edge_count() + 100)
    assert not stopped.finished
    assert stopped.graph.edge_count() < reduced(graph, 1e9).graph.edge_count()
