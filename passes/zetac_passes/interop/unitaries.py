"""A circuit for a unitary matrix, exact to rounding."""

from __future__ import annotations

import cmath
import math

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Operator

Matrix = NDArray[np.complex128]

_TOLERANCE = 1e-12


def synthesised(matrix: Matrix) -> QuantumCircuit:
    """Qiskit's synthesis is shorter but rounds near special cases, so it is kept only if right."""
    width = len(matrix).bit_length() - 1
    if width > 1:
        attempt = UnitaryGate(matrix, check_input=False).definition
        # A matrix typed with few digits is only so unitary, and no circuit can come closer.
        slack = np.abs(matrix.conj().T @ matrix - np.eye(len(matrix))).max()
        error = np.abs(Operator(attempt).data - matrix).max()
        if error <= _TOLERANCE + 4 * slack:
            return attempt
    circuit = QuantumCircuit(width)
    _shannon(circuit, matrix)
    return circuit


def _shannon(circuit: QuantumCircuit, matrix: Matrix) -> None:
    """The quantum Shannon decomposition (Shende, Bullock and Markov), on the lowest qubits."""
    from scipy.linalg import cossin

    half = len(matrix) // 2
    if half == 0:
        circuit.global_phase += cmath.phase(matrix[0, 0])
    elif half == 1:
        _euler(circuit, matrix)
    else:
        after, angles, before = cossin(matrix, half, half, separate=True)
        _either(circuit, *before)
        _multiplexed(circuit, "ry", 2 * angles)
        _either(circuit, *after)


def _either(circuit: QuantumCircuit, if_zero: Matrix, if_one: Matrix) -> None:
    """One of two unitaries, as the next qubit up selects."""
    from scipy.linalg import schur

    diagonal, basis = schur(if_zero @ if_one.conj().T, output="complex")
    angles = np.angle(np.diag(diagonal))
    _shannon(circuit, np.exp(0.5j * angles)[:, None] * (basis.conj().T @ if_one))
    _multiplexed(circuit, "rz", -angles)
    _shannon(circuit, basis)


def _multiplexed(circuit: QuantumCircuit, rotation: str, angles: NDArray[np.float64]) -> None:
    """Turns the next qubit up by angles[k] where the lowest qubits hold k."""
    count = len(angles)
    target = count.bit_length() - 1
    gray = [k ^ k >> 1 for k in range(count)]
    for code, following in zip(gray, [*gray[1:], 0], strict=True):
        signs = [(-1) ** (code & k).bit_count() for k in range(count)]
        getattr(circuit, rotation)(float(angles @ signs) / count, target)
        circuit.cx((code ^ following).bit_length() - 1, target)


def _euler(circuit: QuantumCircuit, matrix: Matrix) -> None:
    phase = cmath.phase(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]) / 2
    cosine, sine = matrix[1, 1] * cmath.exp(-1j * phase), matrix[1, 0] * cmath.exp(-1j * phase)
    mean, gap = cmath.phase(cosine), cmath.phase(sine)
    circuit.u(2 * math.atan2(abs(sine), abs(cosine)), mean + gap, mean - gap, 0)
    circuit.global_phase += phase - mean
