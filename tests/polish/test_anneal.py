import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.gates import assert_same_block, cx, h, p, pairs, random_circuit, toffoli
from support.strategies import circuits
from zetac_passes.circuit import Circuit
from zetac_passes.cost import Cost
from zetac_passes.phase import ZERO, Phase
from zetac_passes.polish.annealing import anneal as annealer
from zetac_passes.polish.annealing import kernel
from zetac_passes.polish.annealing.anneal import Annealing, anneal
from zetac_passes.polish.annealing.cosets import cosets
from zetac_passes.polish.annealing.skeleton import Skeleton

A, B = Phase.symbol("a"), Phase.symbol("b")


@given(circuits(6, 60, ancillas=True), st.sampled_from([0, 0.1, 1]), st.booleans(), st.booleans())
def test_annealing_keeps_the_block(circuit, heat, shallow, coupled):
    result = anneal(circuit, Annealing(200_000, 0, heat, shallow, coupled))
    assert_same_block(result, circuit)
    assert Cost.of(result).t <= Cost.of(circuit).t
    assert shallow or Cost.of(result).twoq <= Cost.of(circuit).twoq
    assert not coupled or pairs(result) <= pairs(circuit.without_gadgets())


@pytest.mark.parametrize("shallow", [False, True])
def test_the_kernel_gives_the_same_circuit_interpreted_and_compiled(monkeypatch, shallow):
    circuit = Circuit(4, random_circuit(4, 50, seed=4).gates, ZERO, 3, 2)
    results = []
    for allowance in (0, 10**9):
        monkeypatch.setattr(annealer, "_RUNNER", annealer._Runner(allowance))
        results.append(anneal(circuit, Annealing(20_000, 1, 0.2, shallow)))
    assert results[0] == results[1]
    assert Cost.of(results[0]).twoq < Cost.of(circuit).twoq


def test_the_cosets_are_the_symplectic_group_over_the_local_one():
    distances = cosets().guide[:, 0] >> kernel.DISTANCE_SHIFT
    assert len(distances) == 1_451_520 // 6**3
    assert (np.count_nonzero(distances == 1), distances.max()) == (27, 6)


@pytest.mark.parametrize(
    ("gates", "inputs", "fewest"),
    [
        ([cx(0, 1), cx(1, 2), cx(0, 1), cx(1, 2)], 5, 1),
        (toffoli(0, 1, 2), 5, 6),
        ([*toffoli(0, 1, 4), *toffoli(2, 4, 3), *toffoli(0, 1, 4)], 5, 12),
        ([cx(0, 1), cx(0, 2), p(2, A), cx(1, 2)], 1, 1),
    ],
)
def test_annealing_finds_known_savings(gates, inputs, fewest):
    circuit = Circuit(5, gates, ZERO, inputs, 5)
    result = anneal(circuit, Annealing(1_000_000))
    assert_same_block(result, circuit)
    assert Cost.of(result).twoq <= fewest


def test_a_gate_on_an_ancilla_that_has_been_rotated_is_not_scored_as_free():
    skeleton = Skeleton(Circuit(2, [h(1), p(1, A), h(1), cx(1, 0)], ZERO, 1, 2))
    state = annealer._state(skeleton, Annealing(100))
    kernel.run(state, cosets(), work=100, heat=0)
    assert state.facts[1, kernel.SCORE] == len(skeleton.rows) == 2


def test_ancillas_make_a_ghz_state_shallow():
    chain = Circuit(16, [h(0), *(cx(q, q + 1) for q in range(15))], ZERO, 0, 16)
    result = anneal(chain, Annealing(1_000_000, shallow=True))
    assert_same_block(result, chain)
    assert Cost.of(result).depth <= 10


@pytest.mark.parametrize(
    "spoil",
    [
        lambda rows: rows[:-1],
        lambda rows: rows[1:],
        lambda rows: [rows[0], *rows],
        lambda rows: [rows[1], rows[0], *rows[2:]],
    ],
    ids=["gate lost", "rotation lost", "rotation doubled", "rotations swapped"],
)
def test_rows_of_another_unitary_are_never_made_a_circuit(spoil):
    skeleton = Skeleton(Circuit.unitary(2, [p(0, A), h(0), p(0, B), cx(0, 1)]))
    with pytest.raises(AssertionError):
        skeleton.rebuilt(spoil(skeleton.rows))


def test_a_rotation_on_another_axis_is_never_made_a_circuit():
    skeleton = Skeleton(Circuit.unitary(2, [p(1, A), cx(0, 1)]))
    with pytest.raises(AssertionError, match="out of place"):
        skeleton.rebuilt(skeleton.rows[::-1])
