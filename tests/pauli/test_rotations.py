from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.quantum_info import Clifford, Operator, Pauli

from support.judges import VALUES, block, plain_qiskit
from support.pauli import random_circuit
from support.strategies import circuits
from zetac_passes.circuit import Circuit, Gate, Op, inverse
from zetac_passes.cost import Cost
from zetac_passes.pauli.merge import merge_rotations
from zetac_passes.pauli.rotations import Rotations
from zetac_passes.pauli.stabiliser import clifford_phase
from zetac_passes.phase import EIGHTHS, HALF_PI, PI, QUARTER_PI, ZERO, Phase

H, T, X = Gate(Op.H, (0,)), Gate(Op.P, (0,), QUARTER_PI), Gate(Op.X, (0,))
S = Gate(Op.P, (0,), HALF_PI)


@given(circuits(most_qubits=3))
def test_merging_keeps_the_matrix_and_the_skeleton(circuit):
    merged = merge_rotations(circuit)
    np.testing.assert_allclose(block(merged), block(circuit), atol=1e-9)
    skeletons = [[g for g in c.gates if g.op not in (Op.P, Op.GADGET)] for c in (circuit, merged)]
    assert skeletons[0] == skeletons[1]
    assert merge_rotations(merged) == merged


def test_rotations_merge_through_a_clifford_that_merging_made():
    # T·T is S, and H·S·H·S·H is diagonal up to X, so the outer rotations meet.
    a = Gate(Op.P, (0,), Phase.symbol("a"))
    circuit = Circuit.unitary(1, [a, H, T, T, H, T, T, H, a])
    merged = merge_rotations(circuit)
    assert Cost.of(merged).t <= 1
    np.testing.assert_allclose(block(merged), block(circuit), atol=1e-9)


def test_an_anticommuting_rotation_blocks_a_merge():
    assert Cost.of(merge_rotations(Circuit.unitary(1, [T, H, T, H, T]))).t == 3


@given(circuits(most_qubits=4))
def test_rotations_then_the_clifford_are_the_circuit(circuit):
    picture = Rotations.of(circuit)
    identity = np.eye(2**circuit.width)
    matrix = identity * picture.phase.bound(VALUES).exp()
    for x, z, phase in picture.rotations:
        label = ["IXZY"[(x >> q & 1) + 2 * (z >> q & 1)] for q in range(circuit.width)]
        minus = (identity - Pauli("".join(label[::-1])).to_matrix()) / 2
        matrix = (identity + (phase.bound(VALUES).exp() - 1) * minus) @ matrix
    clifford = block(Circuit.unitary(circuit.width, picture.clifford))
    np.testing.assert_allclose(clifford @ matrix, block(circuit), atol=1e-9)


@pytest.mark.parametrize("seed", range(60))
def test_the_phase_of_a_clifford_undone_by_qiskit(seed):
    width = 2 + seed % 4
    circuit = random_circuit(width, 60, seed, EIGHTHS[::2])
    undone = Clifford(plain_qiskit(circuit)).adjoint().to_circuit()
    spelling = {
        "h": lambda q: [Gate(Op.H, q)],
        "x": lambda q: [Gate(Op.X, q)],
        "y": lambda q: [Gate(Op.X, q), Gate(Op.P, q, PI)],
        "z": lambda q: [Gate(Op.P, q, PI)],
        "s": lambda q: [Gate(Op.P, q, HALF_PI)],
        "sdg": lambda q: [Gate(Op.P, q, -HALF_PI)],
        "cx": lambda q: [Gate(Op.CX, q)],
        "swap": lambda q: [Gate(Op.CX, q), Gate(Op.CX, q[::-1]), Gate(Op.CX, q)],
    }
    gates = list(circuit.gates)
    for step in undone.data:
        gates += spelling[step.name](tuple(undone.find_bit(q).index for q in step.qubits))
    loop = replace(circuit, gates=gates)
    wanted = Operator(plain_qiskit(loop)).data[0, 0]
    assert Rotations.of(loop).identity_phase().exp() == pytest.approx(wanted)


@pytest.mark.parametrize("gate", [H, X])
def test_gates_that_leave_the_zero_state_have_no_phase(gate):
    with pytest.raises(ValueError, match="do not return"):
        clifford_phase(1, [gate])


@pytest.mark.parametrize("gates", [[X], [S, S]], ids=["X", "Z"])
def test_a_pauli_is_not_the_identity(gates):
    assert Rotations.of(Circuit.unitary(1, gates)).identity_phase() is None


@given(st.integers(0, 5))
def test_a_wide_circuit_and_its_inverse_are_the_identity(seed):
    gates = random_circuit(80, 600, seed, [*EIGHTHS, Phase(radians=0.3), Phase.symbol("a")]).gates

    def phase_around(middle):
        return Rotations.of(Circuit.unitary(80, gates + middle + inverse(gates))).identity_phase()

    assert phase_around([]) == ZERO
    assert phase_around([H, S] * 3) == QUARTER_PI
    assert phase_around([X, T, X, T]) == QUARTER_PI
    assert phase_around([X]) is None
    assert phase_around([T]) is None
