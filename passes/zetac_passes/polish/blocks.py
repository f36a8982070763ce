"""Blocks on one or two wires, synthesised again from their matrices by Qiskit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from zetac_passes.circuit import Circuit, Gate, Op, relabelled
from zetac_passes.cost import Cost
from zetac_passes.pauli.frame import is_clifford
from zetac_passes.pauli.merge import merge_rotations
from zetac_passes.phase import Phase
from zetac_passes.polish.pieces import wires_of

Matrix = NDArray[np.complex128]

TOLERANCE = 1e-12
_DELICATE = 1e-9  # a rotation this near to a Clifford could be lost within the tolerance
_YY = np.fliplr(np.diag([-1, 1, 1, -1]))


def refit_blocks(circuit: Circuit, width: int, objective: str) -> Circuit:
    """Replace each block on `width` wires, one or two, that has a cheaper form.

    Each keeps its matrix, phase included, to within TOLERANCE. Angles that are multiples of π/4
    are given up only to save a two-qubit gate, and never if the objective is `t`. If no block is
    replaced, `circuit` itself is returned.
    """
    gates: list[Gate] = []
    phase, changed = circuit.phase, False
    for block in _blocks(circuit.gates, width):
        wires = wires_of(block)
        better = None
        if len(wires) == width and _is_promising(block, width, objective):
            better = _refitted(
                tuple(relabelled(block, {q: k for k, q in enumerate(wires)})), objective
            )
        if better is None:
            gates += block
        else:
            gates += relabelled(better.gates, wires)
            phase, changed = phase + better.phase, True
    return replace(circuit, gates=gates, phase=phase) if changed else circuit


def _blocks(gates: list[Gate], width: int) -> Iterator[list[Gate]]:
    """The gates in a valid order, in longest runs on `width` wires. What fits in none is alone."""
    blocks: dict[int, tuple[tuple[int, ...], list[Gate]]] = {}  # by wire: all its wires, its gates

    def close(qubit: int) -> list[Gate]:
        wires, block = blocks[qubit]
        for wire in wires:
            del blocks[wire]
        return block

    for gate in gates:
        fits = len(gate.qubits) <= width and gate.op is not Op.GADGET and not gate.phase.terms
        own = blocks.get(gate.qubits[0])
        if fits and own is not None and own is blocks.get(gate.qubits[-1]):
            own[1].append(gate)
            continue
        started: list[Gate] = []
        for qubit in gate.qubits:
            if qubit in blocks and fits and len(blocks[qubit][0]) == 1:
                started += close(qubit)
            elif qubit in blocks:
                yield close(qubit)
        if fits:
            blocks |= dict.fromkeys(gate.qubits, (gate.qubits, [*started, gate]))
        else:
            yield [gate]
    for qubit in list(blocks):
        if qubit in blocks:
            yield close(qubit)


def _is_promising(block: list[Gate], width: int, objective: str) -> bool:
    angles = [gate.phase for gate in block if not is_clifford(gate)]
    if len(angles) < 2 or any(angle.terms for angle in angles):
        return False
    if all(angle.eighths >= 0 for angle in angles) and (width == 1 or objective == "t"):
        return False
    if any(abs((4 * angle.constant + 1) % (2 * np.pi) - 1) < _DELICATE for angle in angles):
        return False
    return len(angles) > 3 if width == 1 else sum(len(gate.qubits) == 2 for gate in block) > 1


@lru_cache(maxsize=1024)
def _refitted(gates: tuple[Gate, ...], objective: str) -> Circuit | None:
    block = Circuit.unitary(1 + max(max(gate.qubits) for gate in gates), gates)
    wanted, cost = _matrix(block), Cost.of(block)
    if block.width == 2 and _fewest_cx(wanted) >= cost.twoq:
        return None
    found = _synthesised(wanted)
    if found is None or np.abs(_matrix(found) - wanted).max() > TOLERANCE:
        return None
    # Fewer two-qubit gates is what makes a pair worth its inexact angles, also for depth.
    aim = "t" if objective == "t" else "twoq"
    return found if Cost.of(found).key(aim)[:2] < cost.key(aim)[:2] else None


def _fewest_cx(matrix: Matrix) -> int:
    """By the invariants of Shende, Bullock and Markov (quant-ph/0308045)."""
    special = matrix / np.linalg.det(matrix) ** 0.25
    gamma = special @ _YY @ special.T @ _YY
    trace = np.trace(gamma)
    if abs(trace.imag) > _DELICATE:
        return 3
    if abs(abs(trace) - 4) < _DELICATE:
        return 0
    return 1 if abs(trace) + abs(np.trace(gamma @ gamma) + 4) < _DELICATE else 2


def _synthesised(matrix: Matrix) -> Circuit | None:
    from qiskit.exceptions import QiskitError

    from zetac_passes.interop.importing import from_qiskit

    try:
        return merge_rotations(from_qiskit(_decomposers()[len(matrix)](matrix)))
    except QiskitError:  # it could not diagonalise the matrix
        return None


@cache
def _decomposers() -> dict[int, Any]:
    from qiskit.circuit.library import CXGate
    from qiskit.synthesis import OneQubitEulerDecomposer, TwoQubitBasisDecomposer

    return {
        2: OneQubitEulerDecomposer("ZXZ"),
        4: TwoQubitBasisDecomposer(CXGate(), euler_basis="ZXZ"),
    }


def _matrix(circuit: Circuit) -> Matrix:
    size = 2**circuit.width
    matrix = np.eye(size, dtype=np.complex128) * circuit.phase.exp()
    for op, qubits, phase in circuit.gates:
        matrix = _gate_matrix(op, qubits, phase, size) @ matrix
    return matrix


@lru_cache(maxsize=4096)
def _gate_matrix(op: Op, qubits: tuple[int, ...], phase: Phase, size: int) -> Matrix:
    states = np.arange(size)
    first, last = states >> qubits[0] & 1, states >> qubits[-1] & 1
    identity = np.eye(size, dtype=np.complex128)
    if op is Op.P:
        return identity * np.where(first, phase.exp(), 1)
    if op is Op.CZ:
        return identity * np.where(first & last, -1, 1)
    flipped: Matrix = identity[states ^ (first if op is Op.CX else 1) << qubits[-1]]
    return (flipped + identity * (1 - 2 * first)) * 0.5**0.5 if op is Op.H else flipped
