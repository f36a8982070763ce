"""The picture of any diagram shows that diagram, with nothing on top of anything else."""

from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

from support.pictures import Seen
from support.strategies import circuits, diagrams, phases
from zetac.draw.angles import phase_label
from zetac.draw.picture import draw_input
from zetac.draw.spiders import DiagramView
from zetac.draw.svg import to_svg
from zetac.draw.unfusing import unfused
from zetac.inputs import from_object
from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.contraction import contract
from zetac_passes.diagram import Diagram, Edge, Kind
from zetac_passes.phase import QUARTER_PI, ZERO, Phase


def seen(diagram, names=None, boxes=True):
    return Seen(to_svg(DiagramView(diagram, names or {}, boxes).scene("test")))


def as_graph(diagram):
    graph = nx.MultiGraph()
    for vertex, (kind, phase) in enumerate(zip(diagram.kinds, diagram.phases, strict=True)):
        graph.add_node(vertex, label=(kind.name, phase_label(phase) if phase else ""))
    for side, ends in (("in", diagram.inputs), ("out", diagram.outputs)):
        for k, end in enumerate(ends):
            graph.nodes[end]["label"] = f"{side} {k}"
    for a, b, hadamard in diagram.edges:
        graph.add_edge(a, b, hadamard=hadamard)
    return graph


def shows(picture, diagram):
    def strands(edges):
        return Counter(edge["hadamard"] for edge in edges.values())

    return nx.is_isomorphic(
        picture.graph(),
        as_graph(diagram),
        node_match=lambda a, b: a == b,
        edge_match=lambda a, b: strands(a) == strands(b),
    )


@settings(max_examples=20)
@given(diagrams(most_spiders=6))
def test_a_picture_shows_its_diagram_clearly(diagram):
    names = {v: "x" for v, kind in enumerate(diagram.kinds) if kind is Kind.X}
    picture = seen(diagram, names)
    assert picture.overlaps() == []
    assert shows(picture, diagram)
    assert picture.words.count("x") == len(names)
    xs = [spider.centre.real for spider in picture.spiders]
    for side, ends, sign in (("in", diagram.inputs, -1), ("out", diagram.outputs, 1)):
        places = [picture.where(f"{side} {k}") for k in range(len(ends))]
        assert places == sorted(places, key=lambda place: place.imag)
        assert all(sign * (place.real - x) > 0 for place in places for x in xs)


def test_a_circuit_is_drawn_on_straight_wires_without_crossings():
    gates = []
    for layer in range(4):
        gates += [Gate(Op.H, (q,)) for q in range(4)]
        gates += [Gate(Op.CX, (q, q + 1)) for q in range(layer % 2, 3, 2)]
        gates += [Gate(Op.P, (q,), QUARTER_PI) for q in range(4)]
    picture = seen(Circuit.unitary(4, gates).to_diagram())
    assert len({spider.centre.imag for spider in picture.spiders}) == 4
    assert picture.crossings() == 0


def test_wide_spiders_that_move_together_keep_their_distance():
    wide = Phase.symbol("gamma_long[3]")
    kinds = [Kind(kind) for kind in (2, 1, 2, 1, 1, 2, 0, 0, 0, 0, 0)]
    phases = [ZERO, wide, QUARTER_PI, wide, wide, wide, *[ZERO] * 5]
    edges = [Edge(1, 5), Edge(6, 10), Edge(7, 8), Edge(9, 0)]
    assert seen(Diagram(kinds, phases, edges, [6, 7], [8, 9, 10])).overlaps() == []


def term(source):
    return Seen(draw_input(from_object(source))._repr_svg_())


def test_a_fork_is_centred_on_its_evenly_spaced_outputs():
    picture = term("ζx. ⟨x, x, x, x, x⟩")
    heights = [picture.where(f"out {k}").imag for k in range(5)]
    assert len(set(np.diff(heights).round())) == 1
    assert picture.where("in 0").imag == heights[2]


def test_layers_of_gadgets_stand_in_columns_after_their_states():
    picture = term(
        "def layer = ζx:3. ⟨⟨G[0.5] ⟨x[i], x[i + 1]⟩ for i in 0..2⟩, RX[0.3] x⟩"
        "def main = repeat[2, layer] ⟨one, one, one⟩"
    )
    states = [at.real for text, at, _ in picture.texts if text == "π"]
    names = [at for text, at, _ in picture.texts if text.startswith("x[")]
    binders = {
        min((s.centre for s in picture.spiders), key=lambda c: abs(c - at)).real for at in names
    }
    assert max(states) < min(binders) and len(binders) == 2
    assert picture.crossings() == 0


def test_a_permutation_crosses_once_at_the_boundary():
    picture = term("T ⊗ S ⊗ id >> CZ @ (1, 2) >> SWAP @ (0, 1)")
    assert picture.crossings() == 1
    assert picture.where("out 0").imag < picture.where("out 1").imag


@settings(max_examples=40)
@given(
    circuits(most_gates=15, angles=phases(False), ancillas=True) | diagrams(angles=phases(False))
)
def test_unfusing_keeps_the_matrix(subject):
    diagram = subject.to_diagram() if isinstance(subject, Circuit) else subject
    before, after = contract(diagram), contract(unfused(diagram, ()))
    assert_allclose(after.matrix * 2**after.log2, before.matrix * 2**before.log2, atol=1e-9)


def test_unfusing_gives_each_gate_its_spiders_but_leaves_a_binder_whole():
    ladder = Circuit.unitary(
        2, [Gate(Op.CX, (0, 1)), Gate(Op.P, (1,), QUARTER_PI)] * 3
    ).to_diagram()
    control = ladder.kinds.index(Kind.Z)
    assert len(unfused(ladder, ()).kinds) == len(ladder.kinds) + 2
    assert len(unfused(ladder, [control]).kinds) == len(ladder.kinds)


def graph_state(graph):
    diagram = Diagram()
    spiders = {node: diagram.add_vertex(Kind.Z) for node in graph}
    for a, b in graph.edges:
        diagram.add_edge(spiders[a], spiders[b], hadamard=True)
    return diagram


@pytest.mark.parametrize(
    ("graph", "most"),
    [
        (nx.cycle_graph(9), 0),
        (nx.balanced_tree(2, 3), 0),
        (nx.complete_graph(4), 1),
        (nx.grid_2d_graph(3, 4), 0),
        (nx.petersen_graph(), 4),
    ],
    ids=["cycle", "tree", "tetrahedron", "grid", "petersen"],
)
def test_crossings_are_few(graph, most):
    assert seen(graph_state(graph), boxes=False).crossings() <= most


def test_no_edge_of_a_dense_graph_runs_through_a_spider():
    diagram = graph_state(nx.Graph(combinations(range(11), 2)))
    picture = seen(diagram, boxes=False)
    assert picture.overlaps() == []
    assert shows(picture, diagram)


def test_the_empty_diagram_says_so():
    assert seen(Diagram()).words == ["the empty diagram"]
