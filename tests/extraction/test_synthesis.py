import numpy as np
import pytest
from qiskit.circuit.library import CPhaseGate, CRXGate
from scipy.stats import unitary_group

from support.judges import block
from zetac_passes.cost import Cost
from zetac_passes.extraction import synthesis
from zetac_passes.extraction.synthesis import synthesised


def circuit_for(matrix):
    wiring = synthesised(matrix.astype(complex))
    circuit = wiring.to_circuit()
    np.testing.assert_allclose(block(circuit) * 2**wiring.log2, matrix, atol=1e-10, rtol=0)
    assert 2**wiring.log2 == pytest.approx(np.linalg.norm(matrix, 2))
    return circuit


@pytest.mark.parametrize("outputs", range(4))
@pytest.mark.parametrize("inputs", range(4))
def test_any_matrix_takes_at_most_one_ancilla(inputs, outputs):
    matrix = np.random.default_rng(inputs).normal(size=(2**outputs, 2**inputs, 2)) @ [1, 1j]
    assert circuit_for(matrix).width == max(inputs, outputs) + (min(inputs, outputs) > 0)


@pytest.mark.parametrize(("inputs", "outputs"), [(0, 3), (1, 1), (1, 2), (1, 4), (2, 3), (3, 3)])
def test_an_isometry_and_its_adjoint_take_none(inputs, outputs):
    matrix = 3 * unitary_group.rvs(2**outputs, random_state=1)[:, : 2**inputs]
    assert circuit_for(matrix).width == circuit_for(matrix.conj().T).width == outputs


@pytest.mark.parametrize("angle", [1e-4, 1e-6, 1e-9])
@pytest.mark.parametrize("gate", [CPhaseGate, CRXGate])
def test_a_small_angle_that_qiskit_would_round_away_is_kept(gate, angle):
    circuit_for(gate(angle).to_matrix())


def test_a_diagonal_keeps_exact_angles_and_few_gates():
    cost = Cost.of(circuit_for(np.diag([1, 1, 1, 1j] * 4)))
    assert (cost.twoq, cost.t) == (2, 3)
    assert Cost.of(circuit_for(np.diag([1, 0.5j]))).twoq == 1


def test_a_wrong_circuit_from_the_library_is_not_used(monkeypatch):
    right = synthesis._from_library
    other = unitary_group.rvs(4, random_state=3)
    monkeypatch.setattr(synthesis, "_from_library", lambda _, disguise: right(other, disguise))
    assert synthesised(unitary_group.rvs(4, random_state=4)) is None
