"""Reorder commuting gates for depth."""

from __future__ import annotations

import heapq
from dataclasses import replace

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.cost import cheapest
from zetac_passes.polish.gadgets import gather_gadgets


def schedule(circuit: Circuit) -> Circuit:
    """The same gates and matrix, in an order that is no deeper."""
    orders = [circuit, *_orders(circuit)]
    # ZZ rotations commute where their CXs do not. A wider gadget would come back on other pairs.
    gathered = gather_gadgets(circuit, most_legs=2)
    if len(gathered.gates) < len(circuit.gates):
        orders += [order.without_gadgets() for order in _orders(gathered)]
    return cheapest(orders, "depth")


def _orders(circuit: Circuit) -> list[Circuit]:
    forwards = _layered(circuit)
    backwards = _layered(forwards.adjoint()).adjoint()
    return [forwards, backwards, _layered(backwards)]


def _layered(circuit: Circuit) -> Circuit:
    """Fill one layer after another, taking first the gates with the longest way still to go."""
    runs = _Runs(circuit)
    urgency = runs.ways_to_go()
    ready = [(-urgency[k], k) for k in runs.first()]
    order: list[int] = []
    while ready:
        heapq.heapify(ready)
        busy: set[int] = set()
        waiting = []
        # A long run on one wire would otherwise be looked through once for each of its gates.
        for _ in range(min(len(ready), 8 * circuit.width)):
            entry = heapq.heappop(ready)
            qubits = circuit.gates[entry[1]].qubits
            if busy.isdisjoint(qubits):
                busy.update(qubits)
                order.append(entry[1])
                waiting += [(-urgency[k], k) for k in runs.finish(entry[1])]
            else:
                waiting.append(entry)
        ready += waiting
    return replace(circuit, gates=[circuit.gates[k] for k in order])


def _basis(gate: Gate, qubit: int) -> Op:
    """Gates of one basis on a wire commute there."""
    if gate.op is Op.CX:
        return Op.X if qubit == gate.qubits[1] else Op.P
    return gate.op if gate.op in (Op.H, Op.X) else Op.P


class _Runs:
    """Each wire's gates, in runs of one basis. A gate waits for the whole run before its own."""

    def __init__(self, circuit: Circuit) -> None:
        self.members: list[list[int]] = []
        self.following: dict[int, int] = {}
        self.runs_of: list[list[int]] = []
        self.blocked: list[int] = []
        current: dict[int, tuple[Op, int, bool]] = {}  # basis, run, whether another came before
        for k, gate in enumerate(circuit.gates):
            for q in gate.qubits:
                basis = _basis(gate, q)
                if q not in current or current[q][0] is not basis:
                    if q in current:
                        self.following[current[q][1]] = len(self.members)
                    current[q] = basis, len(self.members), q in current
                    self.members.append([])
                self.members[current[q][1]].append(k)
            self.runs_of.append([current[q][1] for q in gate.qubits])
            self.blocked.append(sum(current[q][2] for q in gate.qubits))
        self.left = [len(members) for members in self.members]

    def first(self) -> list[int]:
        return [k for k, blocked in enumerate(self.blocked) if not blocked]

    def finish(self, gate: int) -> list[int]:
        """Returns the gates that this one was the last to hold up."""
        freed = []
        for run in self.runs_of[gate]:
            self.left[run] -= 1
            if not self.left[run] and run in self.following:
                for k in self.members[self.following[run]]:
                    self.blocked[k] -= 1
                    if not self.blocked[k]:
                        freed.append(k)
        return freed

    def ways_to_go(self) -> list[int]:
        """For each gate, about how many layers must follow it."""
        of_run: dict[int, int] = {}
        ways = [0] * len(self.runs_of)
        for k in reversed(range(len(ways))):
            ways[k] = max(of_run.get(self.following.get(run, -1), 0) for run in self.runs_of[k])
            for run in self.runs_of[k]:
                of_run[run] = max(of_run.get(run, 0), ways[k]) + 1
        return ways
