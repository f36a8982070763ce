import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.judges import block
from support.pauli import random_circuit
from support.strategies import circuits
from zetac_passes.circuit import Circuit, Gate, Op, inverse
from zetac_passes.cost import Cost
from zetac_passes.pauli.frame import onto_z
from zetac_passes.pauli.resynthesis import greedy
from zetac_passes.pauli.resynthesis.greedy import resynthesise
from zetac_passes.pauli.resynthesis.replay import replay
from zetac_passes.pauli.resynthesis.search import Problem, Taste
from zetac_passes.pauli.rotations import Rotations
from zetac_passes.phase import EIGHTHS, ZERO, Phase


def evolution(width, count, seed):
    """Rotations about random Pauli strings, each by a ladder of its own."""
    rng, gates = random.Random(seed), []
    for _ in range(count):
        change, qubit = onto_z(rng.getrandbits(width), rng.getrandbits(width) | 1)
        gates += [*change, Gate(Op.P, (qubit,), Phase(radians=rng.random())), *inverse(change)]
    return Circuit.unitary(width, gates)


@given(circuits(ancillas=True), st.sampled_from(["twoq", "depth"]), st.integers(0, 9))
def test_resynthesis_keeps_the_block(circuit, objective, seed):
    found = resynthesise(circuit, objective, seed)
    np.testing.assert_allclose(block(found), block(circuit), atol=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_a_long_circuit_on_few_qubits_shrinks(seed):
    circuit = random_circuit(5, 300, seed, [*EIGHTHS, Phase.symbol("a")])
    found = resynthesise(circuit, "twoq", seed)
    np.testing.assert_allclose(block(found), block(circuit), atol=1e-9)
    assert Cost.of(found).twoq < 0.6 * Cost.of(circuit).twoq


def test_pauli_rotations_share_their_ladders():
    circuit = evolution(8, 40, seed=0)
    assert Cost.of(resynthesise(circuit, "twoq")).twoq < 0.4 * Cost.of(circuit).twoq


def test_aiming_at_depth_gives_less_depth():
    circuit = evolution(14, 40, seed=0)
    narrow, shallow = (Cost.of(resynthesise(circuit, aim, 0, 2)) for aim in ("twoq", "depth"))
    assert shallow.depth < 0.9 * narrow.depth


def test_more_effort_gives_fewer_gates():
    circuit = evolution(8, 40, seed=0)
    brief, long = (Cost.of(resynthesise(circuit, "twoq", 0, effort)) for effort in (1, 5))
    assert long.twoq < brief.twoq


def searched(circuit, breadth=1, **taste):
    problem = Problem(Rotations.of(circuit))
    moves, _ = problem.search(Taste(**taste), breadth, seed=0, most_moves=2000)
    return Cost.of(replay(problem.picture, problem.waits_for, moves))


def test_looking_ahead_and_a_broad_beam_each_save_gates():
    circuit = evolution(8, 40, seed=0)
    usual = searched(circuit).twoq
    assert usual < 0.9 * searched(circuit, ahead=0).twoq
    assert searched(circuit, breadth=32).twoq < 0.9 * usual


def test_haste_saves_depth():
    circuit = evolution(14, 40, seed=0)
    assert searched(circuit, haste=1).depth < 0.7 * searched(circuit).depth


@pytest.mark.parametrize(
    "gate",
    [Gate(Op.CZ, (0, 1)), Gate(Op.GADGET, (0, 1), EIGHTHS[1])],
    ids=["a Clifford left", "a rotation left"],
)
def test_moves_that_do_not_finish_are_never_made_a_circuit(gate):
    problem = Problem(Rotations.of(Circuit.unitary(2, [gate])))
    with pytest.raises(AssertionError, match="do not complete"):
        replay(problem.picture, problem.waits_for, [])


def test_a_permutation_is_paid_for():
    swaps = [Gate(Op.CX, pair[::way]) for pair in pairwise(range(4)) for way in (1, -1, 1)]
    circuit = Circuit.unitary(4, swaps * 3)
    found = resynthesise(circuit, "twoq")
    np.testing.assert_allclose(block(found), block(circuit), atol=1e-9)
    assert Cost.of(found).twoq <= 9


def test_more_qubits_than_a_machine_word_holds():
    circuit = evolution(70, 6, seed=1)
    found = resynthesise(circuit, "twoq")
    loop = replace(circuit, gates=circuit.gates + inverse(found.gates), phase=-found.phase)
    assert Rotations.of(loop).identity_phase() == ZERO
    assert Cost.of(found).twoq < Cost.of(circuit).twoq


def test_many_rotations_go_part_by_part(monkeypatch):
    monkeypatch.setattr(greedy, "_MOST_ROTATIONS", 12)
    circuit = evolution(5, 40, seed=2)
    found = resynthesise(circuit, "twoq")
    np.testing.assert_allclose(block(found), block(circuit), atol=1e-9)
    assert Cost.of(found).twoq < Cost.of(circuit).twoq
