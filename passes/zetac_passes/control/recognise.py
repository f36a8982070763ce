"""Reading CX and phase gates as phases on products of qubits, so that a Toffoli is one step."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from functools import reduce
from itertools import combinations
from operator import xor

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.control.steps import Step, steps_of
from zetac_passes.gf2 import ones
from zetac_passes.phase import HALF_PI, Phase

_WIDEST = 6
_LONGEST_LOOP = 200


def recognised(circuit: Circuit, is_pinned: Callable[[Gate], bool]) -> list[Step]:
    """The circuit's gates, with the same matrix. A pinned gate is left as it is."""
    steps = []
    for gate in _Loops(circuit, is_pinned).as_gadgets():
        if gate.op is Op.GADGET and _may_be_product(gate) and not is_pinned(gate):
            for size in range(1, len(gate.qubits) + 1):
                phase = gate.phase * (-2) ** (size - 1)
                steps += [Step(qubits, phase) for qubits in combinations(sorted(gate.qubits), size)]
        else:
            steps += steps_of(Circuit.unitary(circuit.width, [gate]).without_gadgets().gates)
    return steps


def _may_be_product(gadget: Gate) -> bool:
    """A wide gadget by an arbitrary angle is more likely a term of a Hamiltonian."""
    return len(gadget.qubits) <= (_WIDEST if gadget.phase.is_exact else 3)


class _Loops:
    """Finds stretches of CX and diagonal gates whose CX's come to nothing."""

    def __init__(self, circuit: Circuit, is_pinned: Callable[[Gate], bool]) -> None:
        self.gates = circuit.gates
        self.is_pinned = is_pinned
        self.replaced: dict[int, list[Gate]] = {}
        self.places: list[list[int]] = [[] for _ in range(circuit.width)]
        for place, gate in enumerate(self.gates):
            for qubit in gate.qubits:
                self.places[qubit].append(place)

    def as_gadgets(self) -> list[Gate]:
        for place, gate in enumerate(self.gates):
            if gate.op is Op.CX and place not in self.replaced:
                self._follow(place)
        return [
            g for place, gate in enumerate(self.gates) for g in self.replaced.get(place, [gate])
        ]

    def _follow(self, place: int) -> None:
        parities: dict[int, int] = {}
        terms: list[Gate] = []
        members: list[int] = []
        while place < len(self.gates) and len(members) < _LONGEST_LOOP:
            op, qubits, phase = gate = self.gates[place]
            if op in (Op.H, Op.X) or place in self.replaced or self.is_pinned(gate):
                return
            held = [parities.setdefault(q, 1 << q) for q in qubits]
            total = reduce(xor, held)
            if op is Op.CX:
                parities[qubits[1]] = total
            elif op is Op.CZ:
                terms += [*(_on(parity, HALF_PI) for parity in held), _on(total, -HALF_PI)]
            else:
                terms.append(_on(total, phase))
            members.append(place)
            if len(parities) > _WIDEST:
                return
            if all(parity == 1 << q for q, parity in parities.items()):
                self.replaced |= {member: [] for member in members} | {place: terms}
                return
            place = min(self._next(qubit, place) for qubit in parities)

    def _next(self, qubit: int, place: int) -> int:
        places = self.places[qubit]
        index = bisect_right(places, place)
        return places[index] if index < len(places) else len(self.gates)


def _on(parity: int, phase: Phase) -> Gate:
    return Gate(Op.GADGET if parity & (parity - 1) else Op.P, tuple(ones(parity)), phase)
