"""Shares a qubit along a chain, each copy made from the last, in place of a star.

Extraction copies a shared variable from one qubit to all the others, which on a device costs a
swap for nearly every copy. Copies agree in the basis they were made in, so any of them will do
as the source of the next. The block is unchanged, phase included, since ancillas start in |0⟩.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction
from qiskit.circuit.library import HGate, SGate, XGate, ZGate
from qiskit.quantum_info import Operator

_X, _Z = XGate().to_matrix(), ZGate().to_matrix()
# Each gate acts only where both of these are -1, so an equal observable may stand in for either.
_AXES = {"cx": (_Z, _X), "cz": (_Z, _Z)}
_ROTATIONS = {"rz": _Z, "rx": _X}


def _turns() -> list[tuple[list[Any], Any]]:
    """Gates, with their matrix, that take each of ±X, ±Y and ±Z to Z."""
    words = [[], [HGate()], [SGate(), HGate()]]
    found = []
    for word in words + [[*word, XGate()] for word in words]:
        matrix = np.eye(2)
        for gate in word:
            matrix = Operator(gate).data @ matrix
        found.append((word, matrix.conj().T @ _Z @ matrix))
    return found


_TURNS = _turns()


def chained(circuit: QuantumCircuit, inputs: int) -> QuantumCircuit | None:
    """None if there is no star to undo."""
    tracker = _Tracker(circuit, inputs)
    for step in circuit.data:
        tracker.add(step)
    return tracker.result if tracker.changed else None


class _Tracker:
    def __init__(self, circuit: QuantumCircuit, inputs: int) -> None:
        self.result = circuit.copy_empty_like()
        self.changed = False
        # An observable of each qubit: +1 if the qubit is unentangled, else equal across its family.
        self._observable: dict[Any, Any] = dict.fromkeys(circuit.qubits[inputs:], _Z)
        self._family: dict[Any, dict[Any, None]] = {}  # in the order of joining

    def add(self, step: CircuitInstruction) -> None:
        standard = step.is_standard_gate()
        if standard and step.name in _AXES:
            self._add_pair(step)
            return
        self.result._append(step)
        for qubit in step.qubits:
            if not standard or len(step.qubits) > 1:
                self._keep_if_along(qubit, None)
            elif step.is_parameterized():
                self._keep_if_along(qubit, _ROTATIONS.get(step.name))
            elif qubit in self._observable:
                gate = step.matrix
                self._observable[qubit] = gate @ self._observable[qubit] @ gate.conj().T

    def _add_pair(self, step: CircuitInstruction) -> None:
        sides = list(zip(step.qubits, _AXES[step.name], strict=True))
        for (copy, copy_axis), (source, axis) in (sides[::-1], sides):
            if self._is_blank(copy, copy_axis):
                self._add_copy(step, source, axis, copy)
                return
        self.result._append(step)
        for qubit, axis in sides:
            self._keep_if_along(qubit, axis)

    def _add_copy(self, step: CircuitInstruction, source: Any, axis: Any, copy: Any) -> None:
        self._keep_if_along(source, axis)
        if source not in self._family:
            self._observable[source], self._family[source] = axis, {source: None}
        family = self._family[source]
        sign = 1 if _same(self._observable[source], axis) else -1
        last = next(reversed(family))
        turn = None if last == source else _turn(sign * self._observable[last], axis)
        if turn is None:
            self.result._append(step)
        else:
            self.changed = True
            moved = step.replace(qubits=[last if q == source else q for q in step.qubits])
            there = [CircuitInstruction(gate, [last]) for gate in turn]
            back = [CircuitInstruction(gate.inverse(), [last]) for gate in reversed(turn)]
            for part in (*there, moved, *back):
                self.result._append(part)
        self._observable[copy] = sign * self._observable[copy]
        self._family[copy] = family
        family[copy] = None

    def _is_blank(self, qubit: Any, axis: Any) -> bool:
        """Whether it is unentangled, in a state that a flip about `axis` makes orthogonal."""
        known = None if qubit in self._family else self._observable.get(qubit)
        return known is not None and _same(axis @ known, -known @ axis)

    def _keep_if_along(self, qubit: Any, axis: Any) -> None:
        known = self._observable.get(qubit)
        if known is not None and (axis is None or not _same(axis @ known, known @ axis)):
            del self._observable[qubit]
            self._family.pop(qubit, {}).pop(qubit, None)


def _turn(observable: Any, axis: Any) -> list[Any] | None:
    """Gates that take `observable` to `axis`, if it is a Pauli operator."""
    if _same(observable, axis):
        return []
    word = next((word for word, start in _TURNS if _same(start, observable)), None)
    return None if word is None else word + [HGate()] * (axis is _X)


def _same(a: Any, b: Any) -> bool:
    return bool(np.abs(a - b).max() < 1e-13)
