"""Each route gives the matrix, with its phase and its scale."""

import itertools
import math
import random

import numpy as np
import pytest
import pyzx
from hypothesis import given, settings
from pyzx.flow import pauli_flow

from support import maps
from support.judges import block, diagram_matrix
from support.maps import CLIFFORD, assert_equal, assert_wiring, layer, open_graph
from support.strategies import circuits, diagrams
from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.cost import Cost
from zetac_passes.errors import TooLargeError, ZeroMapError
from zetac_passes.extraction import rows
from zetac_passes.extraction.closed import without_closed_parts
from zetac_passes.extraction.core import Core
from zetac_passes.extraction.effects import Held
from zetac_passes.extraction.frontier import Frontier
from zetac_passes.extraction.hadamards import with_cnots
from zetac_passes.extraction.narrowing import narrowed
from zetac_passes.extraction.openings import Flow
from zetac_passes.extraction.routes import Routes
from zetac_passes.extraction.total import Effort, as_written, extracted, has_flow
from zetac_passes.extraction.windows import with_windows_synthesised
from zetac_passes.extraction.wiring import Wiring
from zetac_passes.options import Options
from zetac_passes.phase import EIGHTHS, ZERO, Phase
from zetac_passes.zx.convert import from_pyzx, to_pyzx
from zetac_passes.zx.graph import Graph
from zetac_passes.zx.simplify import reduced

any_diagram = diagrams() | circuits(ancillas=True).map(Circuit.to_diagram)


def fully_reduced(diagram):
    return reduced(Graph.of(diagram), math.inf).graph


def random_graph(rng, size, inputs, outputs, angles, density):
    edges = [pair for pair in itertools.combinations(range(size), 2) if rng.random() < density]
    phases = [rng.choice(angles) for _ in range(size)]
    return open_graph(phases, edges, range(inputs), range(size - outputs, size))


@settings(max_examples=120)
@given(any_diagram)
def test_extraction_is_total_and_exact(diagram):
    graph = Graph.of(diagram)
    assert_wiring(as_written(graph, Effort()).wiring, diagram)
    assert_wiring(extracted(graph, Effort(search=0, fold=True)).wiring, diagram)


@pytest.mark.parametrize("fold", [False, True])
def test_a_reduced_unitary_is_extracted_with_no_spare_qubit(fold):
    for seed in range(15):
        diagram = Circuit.unitary(5, layer(random.Random(seed), range(5), 150)).to_diagram()
        wiring = extracted(fully_reduced(diagram), Effort(fold=fold)).wiring
        assert wiring.width == 5
        assert_wiring(wiring, diagram)


def test_a_wide_frontier_takes_several_steps_from_one_elimination(monkeypatch):
    rng = random.Random(0)
    cnots = [maps.cx(*rng.sample(range(80), 2)) for _ in range(600)]
    graph = fully_reduced(Circuit.unitary(80, cnots).to_diagram())
    wiring = extracted(graph, Effort()).wiring
    rest = fully_reduced(Circuit.unitary(80, wiring.to_circuit().gates + cnots[::-1]).to_diagram())
    assert rest.inputs == rest.outputs and not rest.edge_count() and not any(rest.phases.values())
    monkeypatch.setattr(rows, "_ROWS_A_STEP", 1000)
    assert wiring.twoq < 1.02 * extracted(graph, Effort()).wiring.twoq


def test_row_operations_spend_about_as_few_cnots_as_pyzx():
    ours = theirs = 0
    for seed in range(2):
        graph = pyzx.generate.cliffordT(20, 200, p_t=0.1, seed=seed)
        pyzx.full_reduce(graph)
        wiring = extracted(Graph.of(from_pyzx(graph)), Effort(fold=True)).wiring
        ours += Cost.of(wiring.to_circuit()).twoq
        theirs += pyzx.extract_circuit(graph).to_basic_gates().twoqubitcount()
    assert ours <= 1.03 * theirs


def test_folding_a_gadget_saves_undoing_its_ladder():
    gates = [gate for k in range(6) for gate in maps.toffoli(k, k + 1, k + 2)]
    graph = fully_reduced(Circuit.unitary(8, gates).to_diagram())
    folded, whole = (extracted(graph, Effort(fold=fold)).wiring.twoq for fold in (True, False))
    assert folded < whole


def test_extraction_gives_up_beyond_its_effort():
    graph = fully_reduced(maps.ising(10, 5).to_diagram())
    for effort in (Effort(work=100), Effort(twoq=20)):
        with pytest.raises(TooLargeError):
            extracted(graph, effort)


def test_pauli_flow_leaves_nothing_to_open_once_reduced():
    rng, needed_pauli = random.Random(0), 0
    for _ in range(600):
        diagram = random_graph(rng, 9, 2, 3, [*CLIFFORD, EIGHTHS[1]], 0.35)
        if pauli_flow(to_pyzx(diagram)) is not None:
            assert has_flow(fully_reduced(diagram), Effort())
            needed_pauli += not has_flow(Graph.of(diagram), Effort())
    assert needed_pauli > 20


def test_the_search_opens_as_few_spiders_as_trying_every_set():
    rng, guessed, fewest = random.Random(0), 0, 0
    for _ in range(25):
        graph = Graph.of(random_graph(rng, 12, 2, 2, [EIGHTHS[1]], 0.25))
        flow = Flow(Frontier(graph))
        least = next(
            size
            for size in itertools.count()
            for chosen in itertools.combinations(range(len(flow.spiders)), size)
            if not flow.left_after(flow.all - sum(1 << k for k in chosen))
        )
        assert len(extracted(graph, Effort(search=1e6)).opened) == least
        guessed += len(extracted(graph, Effort(search=0)).opened)
        fewest += least
    assert fewest < guessed


@given(diagrams(most_inputs=1, most_outputs=1))
def test_closed_parts_move_into_the_scalar(diagram):
    try:
        graph = without_closed_parts(Graph.of(diagram))
    except ZeroMapError:
        assert np.abs(diagram_matrix(diagram)).max() < 1e-12
        return
    assert_equal(diagram_matrix(graph.to_diagram()), diagram_matrix(diagram))
    for part in graph.components():
        assert any(graph.phases[v].terms or not graph.is_interior(v) for v in part)


@pytest.mark.parametrize("radians", [0.5, 3.0, 4.0, -7.0, 100.0])
def test_a_lone_spider_keeps_its_sign(radians):
    graph = without_closed_parts(Graph.of(open_graph([Phase(radians=radians)], [])))
    assert_equal(graph.phase.exp() * 2**graph.log2, 1 + np.exp(1j * radians))


@settings(max_examples=80)
@given(any_diagram)
def test_every_candidate_is_exact_and_has_the_chance_it_claims(diagram):
    matrix = diagram_matrix(diagram)
    try:
        routes = Routes(diagram, Options(2, "success"))
    except ZeroMapError:
        assert np.abs(matrix).max() < 1e-12
        return
    assert matrix.any()
    for candidate in routes.candidates:
        found = diagram_matrix(candidate.circuit.to_diagram())
        assert_equal(found, matrix * 2**candidate.log2_scale)
        chance = candidate.chance(routes.norm)
        assert chance == pytest.approx(np.linalg.norm(found, 2) ** 2) or (
            chance is None and diagram.parameters
        )


def between_layers(seed, width, middles, angles=EIGHTHS):
    rng = random.Random(seed)
    diagram = Circuit.unitary(width, layer(rng, range(width), 12 * width, angles)).to_diagram()
    for middle in middles:
        after = Circuit.unitary(width, layer(rng, range(width), 12 * width, angles))
        diagram = diagram.then(middle).then(after.to_diagram())
    return diagram


@pytest.mark.parametrize("seed", range(6))
def test_a_filter_among_cliffords_narrows_to_one_wire(seed):
    diagram = between_layers(seed, 5, [maps.filtering(5, 2, Phase(radians=1.0))], CLIFFORD)
    core = Core.of(fully_reduced(diagram), Effort()).narrowed()
    assert [(len(b.inputs), len(b.outputs)) for b in core.blocks if b.graph.size() > 1] == [(1, 1)]
    assert_wiring(core.around(core.opened), diagram)
    assert 2**core.norm.log2 == pytest.approx(math.cos(0.5))


@pytest.mark.parametrize("seed", range(30))
def test_narrowing_keeps_the_map(seed):
    rng = random.Random(seed)
    edges = [(a, b) for a in range(4) for b in range(4, 8) if rng.random() < 0.5]
    edges += [(v, inner) for v in range(10) for inner in (10, 11) if rng.random() < 0.6]
    diagram = open_graph([ZERO] * 10 + [EIGHTHS[1]] * 2, edges, [0, 1, 2, 3, 8, 9], range(4, 10))
    graph = Graph.of(diagram)
    before, narrow, after = narrowed(graph)
    assert_wiring(before.then(extracted(narrow, Effort()).wiring).then(after), diagram)


def test_a_core_can_be_rewritten_and_peeled_again():
    diagram = between_layers(0, 3, [maps.teleporting(3, 1)])
    core = Core.of(Graph.of(diagram), Effort())
    core = core.with_graph(reduced(core.graph, math.inf).graph)
    assert_wiring(wiring := core.around(core.opened), diagram)
    assert wiring.width == 3


@pytest.mark.parametrize("seed", range(6))
def test_windows_raise_the_chance_of_each_block_to_its_best(seed):
    middles = [maps.repeat_until_success(4, 1), maps.filtering(4, 2, Phase(radians=1.0))]
    diagram = between_layers(seed, 4, [*middles, maps.repeat_until_success(4, 0)])
    written = as_written(Graph.of(diagram), Effort()).wiring
    improved = with_windows_synthesised(written, 1e7)
    assert_wiring(improved, diagram)
    assert np.linalg.norm(block(improved.to_circuit()), 2) == pytest.approx(1)
    assert (written.postselected, improved.postselected) == (3, 1)


@pytest.mark.parametrize("seed", range(10))
def test_windows_may_move_a_wire_to_another_qubit(seed):
    rng = random.Random(seed)
    gates = [gate for k in range(4) for gate in layer(rng, range(k, k + 3), 14)]
    diagram = Circuit(6, gates, ZERO, 3, 3).to_diagram()
    written = as_written(Graph.of(diagram), Effort()).wiring
    if diagram_matrix(diagram).any():
        assert_wiring(with_windows_synthesised(written, 1e7) or written, diagram)


@settings(max_examples=40)
@given(circuits(ancillas=True))
def test_held_effects_keep_the_map_and_never_lower_the_chance(circuit):
    diagram = circuit.to_diagram()
    if diagram_matrix(diagram).any():
        graph = Graph.of(diagram)
        written, opened = as_written(graph, Effort())
        held = Held.of(graph, opened, 1e9)
        for wiring in (held.wiring(Effort()), held.with_needless_closed(1e9).wiring(Effort())):
            assert_wiring(wiring, diagram)
            assert wiring.log2 <= written.log2 + 1e-9


@given(circuits())
def test_hadamards_cancel_without_changing_the_unitary(circuit):
    gates = with_cnots(circuit.gates, circuit.width)
    assert_equal(block(Circuit.unitary(circuit.width, gates, circuit.phase)), block(circuit))


def test_a_conjugated_cz_is_a_cnot():
    gates = [maps.h(0), maps.h(1), Gate(Op.CZ, (0, 1)), maps.h(1)]
    assert with_cnots(gates, 2) == [maps.h(0), maps.cx(0, 1)]


def test_either_copy_of_a_bit_may_stay_on_its_qubit():
    gates = [maps.h(1), Gate(Op.CZ, (0, 1)), maps.p(0, EIGHTHS[1])]
    circuit = Wiring(2, gates, {0: 0}, {0: 1, 1: 0}).to_circuit()
    assert Cost.of(circuit).twoq == 1
    assert_equal(block(circuit), block(Circuit(2, gates, ZERO, 1, 2))[[0, 2, 1, 3]])


@pytest.mark.parametrize("places", list(itertools.permutations(range(4), 3)))
def test_inputs_are_moved_to_their_qubits(places):
    circuit = Wiring(4, [], dict(enumerate(places)), {q: q for q in range(4)}, ZERO).to_circuit()
    wanted = np.zeros((16, 8))
    for column in range(8):
        wanted[sum(1 << q for k, q in enumerate(places) if column >> k & 1), column] = 1
    assert_equal(block(circuit), wanted)
