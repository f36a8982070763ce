"""The contract, and the promises about post-selection."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import maps
from support.judges import assert_same_map, block, diagram_matrix
from support.maps import CLIFFORD, assert_equal, layer, open_graph
from support.strategies import circuits, diagrams
from zetac_passes.circuit import Circuit, Op, inverse
from zetac_passes.cost import Cost
from zetac_passes.diagram import Diagram, Mark
from zetac_passes.errors import NotUnitaryError, ZeroMapError
from zetac_passes.extraction import routes
from zetac_passes.extraction.blocks import Norm
from zetac_passes.extraction.ranking import Candidate, contenders, ranked
from zetac_passes.options import OBJECTIVES, Options
from zetac_passes.phase import EIGHTHS, PI, ZERO, Phase
from zetac_passes.pipeline import compile_diagram, extract_unitary

A = Phase.symbol("a")


def compiled(diagram, level=1, objective="twoq", gadgets=False):
    return compile_diagram(diagram, Options(level, objective, gadgets))


def spare(result):
    return result.circuit.width - result.circuit.outputs


def unitary(seed, width, count, angles=EIGHTHS):
    gates = layer(random.Random(seed), range(width), count, angles)
    return Circuit.unitary(width, gates).to_diagram()


@settings(max_examples=40)
@given(diagrams(most_spiders=6), st.sampled_from(OBJECTIVES))
def test_every_level_is_exact_and_no_worse_than_written(diagram, objective):
    matrix = diagram_matrix(diagram)
    if np.abs(matrix).max() < 1e-12:
        for level in range(3):
            with pytest.raises(ZeroMapError):
                compiled(diagram, level)
        return
    written, *others = results = [compiled(diagram, level, objective) for level in range(3)]
    for result in results:
        for circuit in (result.circuit, *result.alternatives):
            assert_equal(block(circuit), matrix * 2**result.log2_scale)
        assert_equal(diagram_matrix(result.diagram), matrix)

    def price(result):
        return (1 + Cost.of(result.circuit).key(objective)[0]) / 4**result.log2_scale

    for result in others:
        if objective == "success":
            assert result.log2_scale >= written.log2_scale - 1e-9
            assert diagram.parameters or result.chance == 1
        else:
            assert spare(result) == 0 < spare(written) or price(result) <= price(written) * 1.000001


def test_a_less_likely_circuit_is_no_alternative():
    diagram = open_graph([ZERO, Phase(radians=0.7)], [(0, 1)], [0], [0])
    result = compiled(diagram)
    assert result.log2_scale > compiled(diagram, level=0).log2_scale
    for circuit in (result.circuit, *result.alternatives):
        assert_equal(block(circuit), diagram_matrix(diagram) * 2**result.log2_scale)


@settings(max_examples=150)
@given(circuits(most_qubits=6, ancillas=True))
def test_a_circuit_comes_back_with_no_more_gates_or_qubits_than_written(circuit):
    try:
        result = compiled(circuit.to_diagram(), 0)
    except ZeroMapError:
        return
    # A wire from a state to an effect has no direction, and the other one can cost a gate more.
    if circuit.width in (circuit.inputs, circuit.outputs):
        assert Cost.of(result.circuit).twoq <= Cost.of(circuit).twoq
    assert result.circuit.width <= circuit.width
    assert result.log2_scale >= -1e-9


@pytest.mark.parametrize("circuit", [maps.qft(40), maps.ising(40, 20)], ids=["qft", "ising"])
def test_gadgets_stay_whole(circuit):
    gates = compiled(circuit.to_diagram(), 0, gadgets=True).circuit.gates
    assert sorted(g.qubits for g in gates if len(g.qubits) > 1) == sorted(
        g.qubits for g in circuit.gates if g.op is Op.GADGET
    )


def test_a_wide_ghz_state_takes_one_cnot_a_qubit():
    circuit = compiled(open_graph([ZERO], [], [], [0] * 500), 0).circuit
    assert sorted(gate.op for gate in circuit.gates) == [Op.H] + [Op.CX] * 499


def test_a_shared_input_stays_on_its_own_qubit():
    diagram = open_graph([ZERO, ZERO], [], [0, 1], [0, 1, 0, 1, 1])
    assert Cost.of(compiled(diagram, 0).circuit).twoq == 3
    diagram = open_graph([ZERO, A, A], [(0, 1), (0, 2)], [0], [2, 1])
    for either in (diagram, replace(diagram, outputs=diagram.outputs[::-1])):
        for subject in (either, either.adjoint()):
            circuit = compiled(subject, 0).circuit
            assert Cost.of(circuit).twoq == 1
            assert_same_map(block(circuit), diagram_matrix(subject))


def test_no_wires_at_all():
    assert compiled(Diagram()).circuit == Circuit(0, [], ZERO, 0, 0)
    assert compiled(open_graph([EIGHTHS[2]], [])).circuit == Circuit(0, [], EIGHTHS[1], 0, 0)


def test_a_symbolic_number_is_post_selected_because_its_sign_varies():
    result = compiled(open_graph([A], []))
    assert (spare(result), result.chance) == (1, None)
    for value in (0.5, 4.0):
        assert_same_map(block(result.circuit, {"a": value}), np.array([[1 + np.exp(1j * value)]]))


@pytest.mark.parametrize("level", [0, 1])
def test_a_zero_inside_a_wide_diagram_is_found(level):
    def projector(*gates):
        gates = [*gates, maps.cx(3, 30)]
        return Circuit(31, gates, ZERO, 30, 30).to_diagram()

    zero = projector().then(projector(maps.h(30), maps.p(30, PI), maps.h(30)))
    with pytest.raises(ZeroMapError):
        compiled(unitary(0, 30, 200).then(zero).then(unitary(1, 30, 200)), level)


def test_teleportation_needs_no_spare_qubit_at_any_width():
    diagram = unitary(0, 40, 100)
    for k in range(5):
        diagram = diagram.then(maps.teleporting(40, 7 * k)).then(unitary(k, 40, 100, [*EIGHTHS, A]))
    assert compiled(diagram, 0).chance == 4.0**-5
    result = compiled(diagram)
    assert (spare(result), result.chance, result.causes) == (0, 1, [])


def test_a_teleported_wire_leaves_the_rest_of_a_circuit_as_written():
    ising = maps.ising(20, 10).to_diagram()
    result = compiled(ising.then(maps.teleporting(20, 3)).then(ising))
    assert spare(result) == 0
    assert Cost.of(result.circuit).twoq <= 2 * Cost.of(maps.ising(20, 10)).twoq + 2


def test_a_better_chance_that_costs_no_gate_is_taken():
    result = compiled(maps.filtering(1, 0, Phase(radians=1.0)))
    assert (result.chance, Cost.of(result.circuit).twoq) == (1, 1)


@pytest.mark.parametrize("seed", range(4))
def test_every_clifford_map_can_have_the_best_chance(seed):
    rng = random.Random(seed)
    while True:
        circuit = Circuit(40, layer(rng, range(40), 600, CLIFFORD), ZERO, 12 + 6 * seed, 28)
        try:
            result = compiled(circuit.to_diagram(), 1, "success")
        except ZeroMapError:
            continue
        assert result.chance == 1
        return


@pytest.mark.parametrize(
    ("data", "ancillas", "objective"), [(5, 3, "twoq"), (5, 3, "t"), (24, 10, "t")]
)
def test_compute_and_uncompute_stays_certain(data, ancillas, objective):
    for seed in range(2):
        diagram = maps.uncomputing(random.Random(seed), data, ancillas).to_diagram()
        # The circuit as written is certain, and the diagram is exactly its block.
        assert compiled(diagram, 1, objective).log2_scale == pytest.approx(0, abs=1e-9)


def test_ancillas_that_end_in_a_bell_measurement_stay_certain_as_written():
    rng, data, width = random.Random(1), 12, 20
    ancillas = range(data, width)
    compute = [g for q in ancillas for g in maps.toffoli(*rng.sample(range(data), 2), q)]
    compute += [maps.h(q) for q in ancillas]
    compute += [g for q in ancillas for g in maps.toffoli(*rng.sample(range(data), 2), q)]
    gates = compute + [maps.p(q, EIGHTHS[1]) for q in range(data)] + inverse(compute)
    spiders = [*range(data), *(data + k // 2 for k in range(width - data))]
    cups = open_graph([ZERO] * (data + 4), [], range(data), spiders)
    cups.states = [Mark(v, 2) for v in range(data, data + 4)]
    diagram = cups.then(Circuit.unitary(width, gates).to_diagram()).then(cups.adjoint())
    # Each cup with its cap is the number 2.
    assert compiled(diagram, 0).log2_scale == pytest.approx(-4)


def test_teleportation_beside_uncomputed_ancillas_is_made_certain_too():
    diagram = maps.uncomputing(random.Random(0), 20, 8).to_diagram()
    result = compiled(diagram.then(maps.teleporting(20, 3)).then(diagram))
    assert result.log2_scale == pytest.approx(1)


@pytest.mark.parametrize("angle", [1e-2, 1e-4, 1e-5, 3e-6, 2e-6, 1e-6, 7e-7, 5e-7])
def test_rounding_error_is_never_built_into_a_circuit(angle):
    # The terms of this square cancel but for about angle², so a contraction can lose most digits.
    phases = [Phase(1, angle)] * 2 + [Phase(0, 2 * angle)] * 2
    result = compiled(open_graph(phases, [(0, 1), (0, 2), (1, 3), (2, 3)]), 1, "success")
    one, two, three = (np.expm1(1j * k * angle) for k in (1, 2, 3))
    value = (one * (2 + two) * three - (2 + one) * two * (1 + one) * one) / 4
    if not spare(result):
        assert block(result.circuit)[0, 0] == pytest.approx(value * 2**result.log2_scale, abs=1e-8)
    assert angle < 1e-3 or not spare(result)


def test_a_small_isometry_without_flow_loses_its_spare_qubits():
    for diagram in (
        maps.repeat_until_success(2, 1),
        maps.uncomputing(random.Random(0), 3, 2).to_diagram(),
    ):
        result = compiled(diagram)
        assert spare(compiled(diagram, 0)) > 0 == spare(result)
        assert_same_map(block(result.circuit), diagram_matrix(diagram))


def test_the_chance_of_a_wide_circuit_is_exact_or_absent():
    middle = maps.filtering(30, 4, Phase(radians=1.0))
    diagram = unitary(0, 30, 300).then(middle).then(unitary(1, 30, 300))
    assert compiled(diagram, 0).chance == pytest.approx(np.cos(0.5) ** 2)
    best = compiled(diagram, 1, "success")
    assert (best.chance, spare(best)) == (1, 1)
    assert compiled(diagram.then(maps.filtering(30, 4, A)), 0).chance is None


def test_in_a_long_circuit_only_what_cannot_be_peeled_is_reduced():
    ising = maps.ising(20, 16).to_diagram()
    diagram = ising.then(maps.filtering(20, 4, Phase(radians=1.0))).then(ising)
    assert compiled(diagram, 0).chance == pytest.approx(np.cos(0.5) ** 2)


def test_a_part_that_is_reduced_alone_keeps_its_matrix(monkeypatch):
    whole = routes.reduced

    def first_stopped(graph, *limits):
        monkeypatch.setattr(routes, "reduced", whole)
        return whole(graph, 0)

    monkeypatch.setattr(routes, "reduced", first_stopped)
    diagram = unitary(0, 3, 30).then(maps.filtering(3, 1, EIGHTHS[1])).then(unitary(1, 3, 30))
    for candidate in routes.Routes(diagram, Options(1)).candidates:
        assert_equal(block(candidate.circuit), diagram_matrix(diagram) * 2**candidate.log2_scale)


def test_only_the_effect_that_forces_post_selection_is_blamed():
    def named(diagram, name):
        return replace(diagram, effects=[mark._replace(origin=name) for mark in diagram.effects])

    diagram = named(maps.teleporting(2, 0), "teleport").then(
        named(maps.filtering(2, 0, A), "sieve")
    )
    assert compiled(diagram, 0).causes == ["teleport", "sieve"]
    assert compiled(diagram, 1).causes == ["sieve"]


def test_ranking():
    def candidate(cnots, log2_scale, width=3):
        return Candidate(Circuit(width, [maps.cx(0, 1)] * cnots, ZERO, 2, 2), log2_scale)

    def best(candidates, norm, objective="twoq"):
        return candidates.index(ranked(contenders(candidates, norm, objective), objective)[0])

    likely, cheap, even = candidate(20, 0), candidate(5, -0.5), candidate(10, -0.5)
    assert best([likely, cheap], Norm(0, False)) == 1
    assert best([likely, even], Norm(0, False)) == 0
    assert best([likely, cheap], Norm(0, False), "success") == 0
    assert best([cheap, likely], Norm(0, True)) == 1, "shown to be certain"
    assert best([likely, cheap], Norm()) == 0, "certain as written, for all that is known"
    assert best([likely, cheap], Norm(-1, True)) == 1, "shown not to be certain"
    assert best([likely, candidate(50, 0, width=2)], Norm(0, True)) == 1


def test_extract_unitary_keeps_the_phase_and_drops_the_scale():
    for diagram in (unitary(0, 3, 30), maps.teleporting(2, 1), maps.repeat_until_success(1, 0)):
        circuit = extract_unitary(diagram)
        assert circuit.width == len(diagram.inputs)
        assert_same_map(block(circuit), diagram_matrix(diagram))


@pytest.mark.parametrize(
    ("diagram", "message"),
    [
        (open_graph([ZERO], [], [0], [0, 0]), "takes 1 wires to 2"),
        (open_graph([ZERO, PI], [], [0], [0]), "zero"),
        (maps.filtering(1, 0, EIGHTHS[1]), "not a multiple of a unitary"),
        (open_graph([ZERO, A], [], [0], [0]), "no circuit without post-selection"),
    ],
)
def test_extract_unitary_refuses_the_rest(diagram, message):
    with pytest.raises(NotUnitaryError, match=message):
        extract_unitary(diagram)
