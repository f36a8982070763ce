"""The size of a circuit, and its rank under an objective."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from zetac_passes.circuit import Circuit


class Cost(NamedTuple):
    twoq: int
    t: int  # non-Clifford rotations
    depth: int
    gates: int

    @staticmethod
    def of(circuit: Circuit) -> Cost:
        gates = circuit.without_gadgets().gates
        layers = [0] * circuit.width
        twoq = t = 0
        for _, qubits, phase in gates:
            if len(qubits) == 2:
                a, b = qubits
                layers[a] = layers[b] = max(layers[a], layers[b]) + 1
                twoq += 1
            else:
                layers[qubits[0]] += 1
                t += phase.eighths & 1
        return Cost(twoq, t, max(layers, default=0), len(gates))

    def key(self, objective: str) -> tuple[int, ...]:
        """Lower is better. The first entry is the objective's own cost, and the rest break ties."""
        if objective == "t":
            return self.t, self.twoq, self.gates, self.depth
        if objective == "depth":
            return self.depth, self.twoq, self.t, self.gates
        return self.twoq, self.t, self.gates, self.depth


def cheapest(circuits: Iterable[Circuit], objective: str) -> Circuit:
    """The first of the best."""
    return min(circuits, key=lambda circuit: Cost.of(circuit).key(objective))
