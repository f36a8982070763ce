"""Each pass keeps the block, phase included, and earns what it is there for."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.gates import assert_same_block, cx, h, p, random_circuit, x
from support.strategies import circuits
from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.cost import Cost
from zetac_passes.phase import HALF_PI, PI, QUARTER_PI, ZERO, Phase
from zetac_passes.polish import blocks, pieces
from zetac_passes.polish.ancillas import use_ancillas
from zetac_passes.polish.blocks import refit_blocks
from zetac_passes.polish.cancel import cancel
from zetac_passes.polish.gadgets import gather_gadgets
from zetac_passes.polish.light import tidy
from zetac_passes.polish.schedule import schedule
from zetac_passes.polish.words import shorten_words

A = Phase.symbol("a")


@pytest.mark.parametrize("step", [cancel, shorten_words, use_ancillas, schedule, tidy])
@given(circuits(ancillas=True))
def test_a_pass_keeps_the_block_and_adds_nothing_costly(step, circuit):
    result = step(circuit)
    assert_same_block(result, circuit)
    assert Cost.of(result).key("twoq")[:2] <= Cost.of(circuit).key("twoq")[:2]


@pytest.mark.parametrize(
    ("gates", "left"),
    [
        ([cx(0, 1), p(0, A), cx(2, 1), x(1), cx(0, 1)], [p(0, A), cx(2, 1), x(1)]),
        ([cx(0, 1), h(0), h(1), cx(1, 0), h(0), h(1)], []),
        ([cx(0, 1), cx(1, 2), p(2, A), p(2, -A), cx(1, 2), cx(0, 1)], []),
        ([Gate(Op.GADGET, (0, 1), A), p(1, PI), Gate(Op.GADGET, (1, 0), -A)], [p(1, PI)]),
        ([cx(0, 1), p(1, A), cx(0, 1)], [cx(0, 1), p(1, A), cx(0, 1)]),
    ],
)
def test_gates_cancel_through_those_they_commute_with(gates, left):
    assert cancel(Circuit.unitary(3, gates)).gates == left


def test_a_word_that_is_a_phase_leaves_that_phase():
    result = shorten_words(Circuit.unitary(1, [p(0, HALF_PI), h(0)] * 3))
    assert (result.gates, result.phase) == ([], QUARTER_PI)


@pytest.mark.parametrize("step", [use_ancillas, tidy])
def test_known_controls_and_rotations_go(step):
    gates = [cx(1, 0), x(1), p(1, A), cx(1, 0), h(2), cx(0, 2)]
    result = step(Circuit(3, gates, ZERO, 1, 3))
    assert (result.gates, result.phase) == ([x(1), x(0), h(2)], A)


def test_a_control_that_is_post_selected_goes():
    assert use_ancillas(Circuit(2, [h(1), cx(1, 0)], ZERO, 2, 1)).gates == [h(1)]


def test_a_rotated_ancilla_is_no_longer_known():
    circuit = Circuit(2, [h(1), p(1, A), h(1), cx(1, 0)], ZERO, 1, 2)
    assert use_ancillas(circuit) == circuit


def test_scheduling_puts_a_commuting_chain_into_two_layers():
    chain = Circuit.unitary(9, [Gate(Op.CZ, (q, q + 1)) for q in range(8)])
    assert Cost.of(schedule(chain)).depth == 2


def test_scheduling_puts_a_chain_of_zz_rotations_into_two_layers():
    chain = Circuit.unitary(9, [Gate(Op.GADGET, (q, q + 1), A) for q in range(8)])
    assert Cost.of(schedule(chain.without_gadgets())).depth == 2 * 3


@given(circuits())
def test_scheduling_keeps_every_gate_on_its_wires(circuit):
    given = circuit.without_gadgets()
    assert Counter(schedule(given).gates) == Counter(given.gates)


def test_scheduling_keeps_the_pairs_of_a_ladder():
    ladder = [Gate(Op.CX, (q, q + 1)) for q in range(2)]
    chain = [Gate(Op.GADGET, (q, q + 1), A) for q in range(3, 11)]
    gates = [*ladder, Gate(Op.P, (2,), A), *ladder[::-1], *chain]
    given = Circuit.unitary(12, gates).without_gadgets()
    assert Counter(schedule(given).gates) == Counter(given.gates)


@given(circuits())
def test_gathering_finds_the_gadgets_that_were_written_out(circuit):
    result = gather_gadgets(circuit.without_gadgets())
    assert_same_block(result, circuit)
    written = [g for g in circuit.gates if g.op is Op.GADGET and not g.phase.is_clifford]
    assert sum(gate.op is Op.GADGET for gate in result.gates) >= len(written)


@given(circuits(most_qubits=3, most_gates=60), st.sampled_from([1, 2]))
def test_refitting_keeps_the_matrix(circuit, width):
    assert_same_block(refit_blocks(circuit, width, "twoq"), circuit)


def test_any_block_on_two_wires_takes_three_gates_and_on_one_three_rotations():
    pair, single = (random_circuit(width, 80, seed=1, radians=True) for width in (2, 1))
    assert Cost.of(refit_blocks(pair, 2, "twoq")).twoq == 3
    assert Cost.of(refit_blocks(single, 1, "twoq")).t == 3


@pytest.mark.parametrize(("width", "objective"), [(2, "t"), (1, "t"), (1, "twoq")])
def test_refitting_keeps_clifford_t_exact_unless_it_saves_a_gate_that_counts(width, objective):
    circuit = random_circuit(width, 200, seed=2)
    assert refit_blocks(circuit, width, objective) == circuit


@pytest.mark.parametrize("tiny", [Phase(Fraction(1, 2**45)), Phase(radians=1e-4), Phase(1, 1e-13)])
def test_refitting_loses_no_tiny_rotation(tiny):
    gates = [p(0, Phase(radians=0.3)), cx(0, 1), p(1, tiny), cx(0, 1)]
    assert Cost.of(refit_blocks(Circuit.unitary(2, gates), 2, "twoq")).twoq == 2


def test_an_inexact_synthesis_is_discarded(monkeypatch):
    synthesised, error = blocks._synthesised, Phase(radians=1e-11)
    monkeypatch.setattr(
        blocks, "_synthesised", lambda m: replace(c := synthesised(m), phase=c.phase + error)
    )
    circuit = random_circuit(2, 80, seed=3, radians=True)
    assert refit_blocks(circuit, 2, "twoq") == circuit


@given(circuits(most_qubits=6, ancillas=True))
def test_pieces_may_each_use_their_ancillas(circuit):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pieces, "MOST_GATES", 9)
        patch.setattr(pieces, "MOST_WIRES", 4)
        cut = pieces.Pieces(circuit)
    assert all(len(piece.gates) <= 9 and piece.width <= 5 for piece in cut.circuits)
    assert_same_block(cut.joined([tidy(piece) for piece in cut.circuits]), circuit)


def test_pieces_of_a_wide_circuit_are_deep():
    layers = [cx(q, q + 1) for layer in range(10) for q in range(layer % 2, 999, 2)]
    depths = [
        Cost.of(piece).depth for piece in pieces.Pieces(Circuit.unitary(1000, layers)).circuits
    ]
    assert np.median(depths) == 10
