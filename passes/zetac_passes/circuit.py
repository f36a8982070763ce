"""Circuits over a few gates with exact phases: what extraction builds and polishing rewrites."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

from zetac_passes.diagram import Diagram, Kind, Mark
from zetac_passes.phase import PI, ZERO, Phase
from zetac_passes.scalar import Scalar


class Op(IntEnum):
    H = 0
    X = 1
    P = 2  # diag(1, e^{i·phase})
    CX = 3  # qubits are (control, target)
    CZ = 4
    GADGET = 5  # e^{i·phase} where the parity of two or more qubits is odd


class Gate(NamedTuple):
    op: Op
    qubits: tuple[int, ...]
    phase: Phase = ZERO


@dataclass(frozen=True)
class Circuit:
    """e^{i·phase} times the gates, first to last.

    Qubits from `inputs` on start in |0⟩, and qubits from `outputs` on are post-selected on 0. The
    map that this leaves is the circuit's *block*.
    """

    width: int
    gates: list[Gate]
    phase: Phase
    inputs: int
    outputs: int

    @staticmethod
    def unitary(width: int, gates: Iterable[Gate], phase: Phase = ZERO) -> Circuit:
        return Circuit(width, list(gates), phase, width, width)

    def adjoint(self) -> Circuit:
        return Circuit(self.width, inverse(self.gates), -self.phase, self.outputs, self.inputs)

    def without_gadgets(self) -> Circuit:
        return replace(self, gates=list(_ladders(self.gates)))

    def to_diagram(self) -> Diagram:
        """The block, scalar included."""
        return _Tracer(self).diagram


def inverse(gates: list[Gate]) -> list[Gate]:
    return [Gate(g.op, g.qubits, -g.phase) if g.phase else g for g in reversed(gates)]


def relabelled(gates: Iterable[Gate], place: Mapping[int, int] | Sequence[int]) -> list[Gate]:
    """The gates, each with qubit q moved to `place[q]`."""
    new = place.__getitem__
    return [Gate(op, tuple(map(new, qubits)), phase) for op, qubits, phase in gates]


def _ladders(gates: Iterable[Gate]) -> Iterator[Gate]:
    for gate in gates:
        if gate.op is Op.GADGET:
            *controls, target = gate.qubits
            ladder = [Gate(Op.CX, (control, target)) for control in controls]
            yield from (*ladder, Gate(Op.P, (target,), gate.phase), *reversed(ladder))
        else:
            yield gate


class _Tracer:
    """Draws a circuit as a diagram, fusing neighbours of one colour along each wire."""

    def __init__(self, circuit: Circuit) -> None:
        self.diagram = diagram = Diagram()
        self.ends = [
            diagram.add_vertex(Kind.BOUNDARY if q < circuit.inputs else Kind.X)
            for q in range(circuit.width)
        ]
        self.hadamard = [False] * circuit.width
        diagram.inputs = self.ends[: circuit.inputs]
        diagram.states = [Mark(v) for v in self.ends[circuit.inputs :]]
        root_twos = sum(map(self._apply, circuit.gates))
        for q in range(circuit.outputs):
            diagram.outputs.append(self._extend(q, Kind.BOUNDARY))
        for q in range(circuit.outputs, circuit.width):
            diagram.effects.append(Mark(self._spider(q, Kind.X)))
        # A one-legged X spider is √2·|0⟩.
        root_twos -= len(diagram.states) + len(diagram.effects)
        diagram.scalar = Scalar(circuit.phase, root_twos / 2)

    def _apply(self, gate: Gate) -> int:
        """Returns the power of √2 by which the new spiders fall short of the gate."""
        op, qubits, phase = gate
        diagram = self.diagram
        if op is Op.H:
            self.hadamard[qubits[0]] ^= True
        elif op is Op.P:
            diagram.phases[self._spider(qubits[0], Kind.Z)] += phase
        elif op is Op.X:
            diagram.phases[self._spider(qubits[0], Kind.X)] += PI
        elif op is Op.GADGET:
            legs = [self._spider(q, Kind.Z) for q in qubits]
            hub = diagram.add_vertex(Kind.X)
            for leg in (*legs, diagram.add_vertex(Kind.Z, phase)):
                diagram.add_edge(leg, hub)
        else:
            control = self._spider(qubits[0], Kind.Z)
            target = self._spider(qubits[1], Kind.X if op is Op.CX else Kind.Z)
            diagram.add_edge(control, target, op is Op.CZ)
        return len(qubits) - 1

    def _spider(self, qubit: int, kind: Kind) -> int:
        end = self.ends[qubit]
        if self.diagram.kinds[end] is kind and not self.hadamard[qubit]:
            return end
        return self._extend(qubit, kind)

    def _extend(self, qubit: int, kind: Kind) -> int:
        vertex = self.diagram.add_vertex(kind)
        self.diagram.add_edge(self.ends[qubit], vertex, self.hadamard[qubit])
        self.ends[qubit], self.hadamard[qubit] = vertex, False
        return vertex
