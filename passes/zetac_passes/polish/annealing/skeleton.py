"""A circuit with its one-qubit Clifford gates forgotten.

Each wire has, at each time, three *axes*: its X, Y and Z pulled back to the start of the circuit.
One-qubit Cliffords only permute them. So a CX or CZ is two wires and an axis of each, and a
rotation is an axis, which may be applied wherever a wire has it. An axis is named by a *label*, a
random linear hash of its Pauli string, so one word holds it however wide the circuit is.
"""

from __future__ import annotations

import random
from collections.abc import Iterable
from dataclasses import replace

from zetac_passes.circuit import Circuit, Gate, Op, inverse
from zetac_passes.pauli.frame import Frame, Pauli, is_clifford
from zetac_passes.pauli.merge import merge_rotations
from zetac_passes.pauli.stabiliser import clifford_phase
from zetac_passes.phase import HALF_PI, PI, Phase
from zetac_passes.polish.annealing.kernel import GATE

Row = tuple[int, int, int, int, int]
"""Two wires, a label for each, and GATE; or a wire and a label twice, and a rotation's number."""

_LABEL_BITS = 62
_LABEL = (1 << _LABEL_BITS) - 1


class Skeleton:
    def __init__(self, circuit: Circuit) -> None:
        self.circuit = merge_rotations(circuit.without_gadgets())
        self.rows: list[Row] = []
        self.follows: list[list[int]] = []  # for each rotation, the last it does not commute with
        self._rotations: list[tuple[Pauli, Phase]] = []
        self._ancestors: list[int] = []
        self._end = _Tracker(circuit.width)
        self.planes = list(zip(self._end.xs, self._end.zs, strict=True))
        for gate in self.circuit.gates:
            self._read(gate)

    def _read(self, gate: Gate) -> None:
        tracker, a, b = self._end, gate.qubits[0], gate.qubits[-1]
        label = tracker.zs[a] & _LABEL
        if not is_clifford(gate):
            number = len(self._rotations)
            self.rows.append((a, a, label, label, number))
            self._rotations.append((tracker.frame.zs[a], gate.phase))
            # Above its label, an axis lists the rotations so far that it anticommutes with.
            self._order(number, tracker.zs[a] >> _LABEL_BITS)
            tracker.xs[a] |= 1 << _LABEL_BITS + number
            return
        if a != b:
            other = (tracker.xs if gate.op is Op.CX else tracker.zs)[b]
            self.rows.append((a, b, label, other & _LABEL, GATE))
        tracker.apply(gate)

    def _order(self, number: int, clashes: int) -> None:
        ancestors, follows = 1 << number, []
        while clashes := clashes & ~ancestors:
            follows.append(clashes.bit_length() - 1)
            ancestors |= self._ancestors[follows[-1]]
        self._ancestors.append(ancestors)
        self.follows.append(follows)

    def idle_labels(self) -> list[list[int]]:
        """At the start and at the end, the Z of each wire that is |0⟩ there, and 0 for the rest."""
        first = [z if q >= self.circuit.inputs else 0 for q, (_, z) in enumerate(self.planes)]
        last = [z & _LABEL if q >= self.circuit.outputs else 0 for q, z in enumerate(self._end.zs)]
        return [first, last]

    def rebuilt(self, rows: Iterable[Row]) -> Circuit:
        """The same unitary from other rows. Labels only guide this: it is checked exactly."""
        tracker, gates, phase = _Tracker(self.circuit.width), [], self.circuit.phase
        placed: set[int] = set()
        for a, b, p, q, number in rows:
            if number == GATE:
                gates += tracker.entangle(a, b, p, q)
                continue
            gates += tracker.turn_to_z(a, p)
            (*string, sign), angle = self._rotations[number]
            *found, found_sign = tracker.frame.zs[a]
            if found != string or number in placed or not placed.issuperset(self.follows[number]):
                raise AssertionError("a rotation is out of place")
            placed.add(number)
            if found_sign != sign:
                phase, angle = phase + angle, -angle
            gates.append(Gate(Op.P, (a,), angle))
        for wire in range(self.circuit.width):
            gates += tracker.align(wire, self._end)
        ends = [(t.frame.xs, t.frame.zs) for t in (tracker, self._end)]
        if ends[0] != ends[1] or len(placed) != len(self._rotations):
            raise AssertionError("the rows are another unitary")
        phase += clifford_phase(self.circuit.width, self._end.gates + inverse(tracker.gates))
        return replace(self.circuit, gates=gates, phase=phase)


class _Tracker:
    """The labels and exact strings of each wire's X and Z, after the Clifford `gates`."""

    def __init__(self, width: int) -> None:
        bits = random.Random(0).getrandbits
        self.xs = [bits(_LABEL_BITS) for _ in range(width)]
        self.zs = [bits(_LABEL_BITS) for _ in range(width)]
        self.frame = Frame(width)
        self.gates: list[Gate] = []

    def apply(self, gate: Gate) -> Gate:
        xs, zs, a, b = self.xs, self.zs, gate.qubits[0], gate.qubits[-1]
        if gate.op is Op.CX:
            xs[a], zs[b] = xs[a] ^ xs[b], zs[a] ^ zs[b]
        elif gate.op is Op.CZ:
            xs[a], xs[b] = xs[a] ^ zs[b], xs[b] ^ zs[a]
        elif gate.op is Op.H:
            xs[a], zs[a] = zs[a], xs[a]
        elif gate.phase.eighths & 2:
            xs[a] ^= zs[a]
        self.frame.apply(gate)
        self.gates.append(gate)
        return gate

    def _turn_from_y(self, wire: int, label: int) -> list[Gate]:
        is_y = label == self.xs[wire] ^ self.zs[wire]
        return [self.apply(Gate(Op.P, (wire,), HALF_PI))] if is_y else []

    def turn_to_z(self, wire: int, label: int) -> list[Gate]:
        gates = self._turn_from_y(wire, label)
        return gates if label == self.zs[wire] else [*gates, self.apply(Gate(Op.H, (wire,)))]

    def entangle(self, a: int, b: int, p: int, q: int) -> list[Gate]:
        if q == self.zs[b]:
            a, b, p, q = b, a, q, p
        gates = self.turn_to_z(a, p) + self._turn_from_y(b, q)
        return [*gates, self.apply(Gate(Op.CZ if q == self.zs[b] else Op.CX, (a, b)))]

    def align(self, wire: int, goal: _Tracker) -> list[Gate]:
        """The one-qubit gates that give this wire the goal's X and Z, signs included."""
        gates = self.turn_to_z(wire, goal.zs[wire] & _LABEL)
        gates += self._turn_from_y(wire, goal.xs[wire] & _LABEL)
        if self.frame.xs[wire] != goal.frame.xs[wire]:
            gates.append(self.apply(Gate(Op.P, (wire,), PI)))
        if self.frame.zs[wire] != goal.frame.zs[wire]:
            gates.append(self.apply(Gate(Op.X, (wire,))))
        return gates
