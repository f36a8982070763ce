"""Turning the moves that a search found into a circuit, signs and global phase included."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable

from zetac_passes.circuit import Circuit, Gate, Op, inverse
from zetac_passes.pauli.frame import Frame, Pauli, is_clifford, is_negative
from zetac_passes.pauli.rotations import Rotations
from zetac_passes.pauli.stabiliser import clifford_phase
from zetac_passes.phase import HALF_PI, PI

Move = tuple[int, int, int, int]
"""(a, p, b, q): apply letter q to qubit b where letter p on qubit a is -1. X is 1, Z 2 and Y 3."""


def replay(picture: Rotations, waits_for: list[int], moves: Iterable[Move]) -> Circuit:
    """The picture's unitary, with one two-qubit gate for each move."""
    builder = _Builder(picture, waits_for)
    for move in moves:
        builder.play(*move)
    return builder.finish()


class _Builder:
    """An *axis* is a Pauli string at the start of the circuit, unsigned, as x | z << width.

    Moves name letters as if no one-qubit gate were ever applied. `axes` follows that view.
    """

    def __init__(self, picture: Rotations, waits_for: list[int]) -> None:
        self.picture, self.waits_for = picture, waits_for
        self.frame = Frame(picture.width)
        self.gates: list[Gate] = []
        self.phase = picture.phase
        ends = zip(map(self._axis, self.frame.xs), map(self._axis, self.frame.zs), strict=True)
        self.axes = [[0, x, z, x ^ z] for x, z in ends]
        self.left = (1 << len(picture.rotations)) - 1
        self.queues: dict[int, deque[int]] = {}
        for number, (x, z, _) in enumerate(picture.rotations):
            self.queues.setdefault(self._axis((x, z, 0)), deque()).append(number)
        self.exposed: list[dict[int, deque[int]]] = [{} for _ in self.axes]
        self._rotate(range(picture.width))

    def play(self, a: int, p: int, b: int, q: int) -> None:
        control, target = self.axes[a][p], self.axes[b][q]
        if self._axis(self.frame.xs[a]) == control or self._axis(self.frame.zs[b]) == target:
            a, p, control, b, q, target = b, q, target, a, p, control
        self._turn_to_z(a, control)
        if self._axis(self.frame.xs[b]) == target:
            self._add(Gate(Op.CX, (a, b)))
        elif self._axis(self.frame.zs[b]) == target:
            self._add(Gate(Op.CZ, (a, b)))
        else:
            self._add(Gate(Op.P, (b,), HALF_PI))
            self._add(Gate(Op.CX, (a, b)))
        for qubit, kept, other in ((a, p, target), (b, q, control)):
            for letter in (1, 2, 3):
                if letter != kept:
                    self.axes[qubit][letter] ^= other
        self._rotate((a, b))

    def finish(self) -> Circuit:
        wanted = self.picture.frame
        for qubit, (x, z) in enumerate(zip(wanted.xs, wanted.zs, strict=True)):
            self._turn_to_z(qubit, self._axis(z))
            if self.frame.zs[qubit] != z:
                self._add(Gate(Op.X, (qubit,)))
            if self._axis(self.frame.xs[qubit]) != self._axis(x):
                self._add(Gate(Op.P, (qubit,), HALF_PI))
            if self.frame.xs[qubit] != x:
                self._add(Gate(Op.P, (qubit,), PI))
        if self.left or (self.frame.xs, self.frame.zs) != (wanted.xs, wanted.zs):
            raise AssertionError("the moves do not complete the circuit")
        loop = self.picture.clifford + inverse([gate for gate in self.gates if is_clifford(gate)])
        phase = self.phase + clifford_phase(self.picture.width, loop)
        return Circuit.unitary(self.picture.width, self.gates, phase)

    def _rotate(self, changed: Iterable[int]) -> None:
        """Apply every rotation whose axis is on a wire and whose turn has come."""
        for qubit in changed:
            axes = self.axes[qubit]
            self.exposed[qubit] = {
                axis: self.queues[axis] for axis in axes if self.queues.get(axis)
            }
        # Only a rotation on a changed wire can start a cascade.
        while ready := self._ready(changed):
            for qubit, axis in ready:
                angle = self.picture.rotations[number := self.queues[axis].popleft()].phase
                self.left ^= 1 << number
                self._turn_to_z(qubit, axis)
                if is_negative(self.frame.zs[qubit]):
                    self.phase, angle = self.phase + angle, -angle
                self.gates.append(Gate(Op.P, (qubit,), angle))
            changed = range(self.picture.width)

    def _ready(self, qubits: Iterable[int]) -> list[tuple[int, int]]:
        return [
            (qubit, axis)
            for qubit in qubits
            for axis, queue in self.exposed[qubit].items()
            if queue and not self.waits_for[queue[0]] & self.left
        ]

    def _turn_to_z(self, qubit: int, axis: int) -> None:
        if self._axis(self.frame.zs[qubit]) != axis:
            if self._axis(self.frame.xs[qubit]) != axis:
                self._add(Gate(Op.P, (qubit,), HALF_PI))
            self._add(Gate(Op.H, (qubit,)))

    def _add(self, gate: Gate) -> None:
        self.frame.apply(gate)
        self.gates.append(gate)

    def _axis(self, pauli: Pauli) -> int:
        return pauli[0] | pauli[1] << self.picture.width
