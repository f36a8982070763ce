"""Circuits for small matrices, with the best chance of success that the matrix allows."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import Isometry, UCRYGate, UnitaryGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler.passes import Optimize1qGatesDecomposition

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.contraction import Array
from zetac_passes.cost import Cost
from zetac_passes.extraction.wiring import Wiring
from zetac_passes.gf2 import ones
from zetac_passes.interop.export import to_qiskit
from zetac_passes.interop.importing import from_qiskit
from zetac_passes.phase import ZERO, Phase

_NOISE = 1e-13  # of a contraction, against a largest entry of 1
_TOLERANCE = 1e-11  # between a synthesised block and its matrix


class _InexactError(Exception):
    """Qiskit rounds away small angles, and at times fails near a degenerate matrix."""


def synthesised(matrix: Array) -> Wiring | None:
    """A wiring equal to `matrix` whose block has norm 1, or None if no exact one was found.

    An isometry gets no spare qubit. Anything else is U·Σ·V†, with one ancilla for Σ.
    """
    norm = float(np.linalg.norm(matrix, 2))
    try:
        return replace(_contraction(matrix / norm), log2=math.log2(norm))
    except _InexactError:
        return None


def is_diagonal(matrix: Array) -> bool:
    rows, columns = matrix.shape
    return rows == columns and bool(np.abs(matrix - np.diag(np.diag(matrix))).max() < _NOISE)


def _contraction(matrix: Array) -> Wiring:
    rows, columns = matrix.shape
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    if values[-1] > 1 - _NOISE:
        return _isometry(matrix) if rows >= columns else _isometry(matrix.conj().T).adjoint()
    if is_diagonal(matrix):
        entries = np.diag(matrix)
        turns = np.where(np.abs(entries) > _NOISE, np.exp(1j * np.angle(entries)), 1)
        return _filter(np.abs(entries)).then(_isometry(np.diag(turns)))
    return _isometry(right.conj().T).adjoint().then(_filter(values)).then(_isometry(left))


def _filter(values: Array | np.typing.NDArray[np.float64]) -> Wiring:
    """diag(`values`), each between 0 and 1: the amplitude that an ancilla stays in |0⟩."""
    width = len(values).bit_length() - 1
    angles = np.where(values.real > 1 - _NOISE, 0, 2 * np.arccos(values.real.clip(0, 1)))
    circuit = QuantumCircuit(width + 1)
    circuit.append(UCRYGate(angles.tolist()), [width, *range(width)])
    turns = from_qiskit(circuit)
    # Z reverses a Y rotation as X does, and a last CZ does nothing where the ancilla is 0.
    gates = [gate._replace(op=Op.CZ) if gate.op is Op.CX else gate for gate in turns.gates]
    gates = gates[:-1] if gates and gates[-1].op is Op.CZ else gates
    found = replace(turns, gates=gates, inputs=width, outputs=width)
    if (checked := _checked(found, np.diag(values).astype(complex))) is None:
        raise _InexactError
    return Wiring.of(checked)


def _isometry(matrix: Array) -> Wiring:
    if is_diagonal(matrix) and (circuit := _checked(_diagonal(np.diag(matrix)), matrix)):
        return Wiring.of(circuit)
    for disguise in range(4):
        checked = (_checked(circuit, matrix) for circuit in _from_library(matrix, disguise))
        if exact := [circuit for circuit in checked if circuit]:
            return Wiring.of(min(exact, key=Cost.of))
    raise _InexactError


def _from_library(matrix: Array, disguise: int) -> Iterator[Circuit]:
    """Qiskit's circuits. After the first try, fixed gates make the matrix generic beforehand."""
    outputs, inputs = (size.bit_length() - 1 for size in matrix.shape)
    mask = QuantumCircuit(outputs)
    for q in range(outputs if disguise else 0):
        mask.u(0.9 + q, 0.4 * disguise, 1.3 - q, q)
        if disguise > 1 and q:
            mask.rxx(0.37 * disguise, q - 1, q)
            mask.ryy(0.5, q - 1, q)
            mask.rzz(0.2, q - 1, q)
    if disguise:
        matrix = Operator(mask).data @ matrix
    gates = [Isometry(matrix, 0, 0, epsilon=_NOISE * 10)] if inputs < outputs else []
    if inputs >= outputs - 1:
        complement = np.linalg.svd(matrix)[0][:, matrix.shape[1] :]
        gates.append(UnitaryGate(np.hstack([matrix, complement]), check_input=False))
    for gate in gates:
        circuit = QuantumCircuit(outputs)
        circuit.append(gate, range(outputs))
        circuit.compose(mask.inverse(), inplace=True)
        try:
            flat = to_qiskit(from_qiskit(circuit))
        except (QiskitError, ValueError):
            continue
        # Not `transpile`, which takes seconds to load every installed plugin.
        yield replace(from_qiskit(Optimize1qGatesDecomposition(["u"])(flat)), inputs=inputs)


def _diagonal(entries: Array) -> Circuit:
    """Phase gadgets, by way of the controlled phases that make up the diagonal: often few."""
    width = len(entries).bit_length() - 1
    ratios = entries.copy()
    for q in range(width):
        halves = ratios.reshape(-1, 2, 1 << q)
        halves[:, 1] /= halves[:, 0]
    angles: dict[int, Phase] = {}
    for controls, ratio in enumerate(ratios):
        if controls and (angle := Phase.snapped(float(np.angle(ratio)))):
            share = angle.scaled(Fraction(2, 1 << controls.bit_count()))
            legs = controls
            while legs:
                angles[legs] = angles.get(legs, ZERO) + (share if legs.bit_count() & 1 else -share)
                legs = legs - 1 & controls
    gates = [
        Gate(Op.GADGET if legs & legs - 1 else Op.P, tuple(ones(legs)), angle)
        for legs, angle in sorted(angles.items())
        if angle
    ]
    return Circuit.unitary(width, gates)


def _checked(circuit: Circuit, matrix: Array) -> Circuit | None:
    """The circuit, with its global phase put right, if its block is then `matrix`."""
    if circuit.width:
        gates, size = to_qiskit(circuit), 1 << circuit.width
        state = matrix.shape[1] == 1
        whole = Statevector(gates).data.reshape(size, 1) if state else Operator(gates).data
        block = whole[: matrix.shape[0], : matrix.shape[1]]
    else:
        block = np.array([[circuit.phase.exp()]])
    turn = Phase.snapped(float(np.angle(np.vdot(block, matrix))))
    if np.abs(block * turn.exp() - matrix).max() > _TOLERANCE:
        return None
    return replace(circuit, phase=circuit.phase + turn)
