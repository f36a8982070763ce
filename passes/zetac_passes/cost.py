"""The size of a circuit, and its rank under an objective."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from zetac_passes.circuit import Circuit, Op


class Cost(NamedTuple):
    twoq: int
    t: int  # non-Clifford rotations
    depth: int
    gates: int

    @staticmethod
    def of(circuit: Circuit) -> Cost:
        """Gates count as they are exported: H·P·H is one RX, and P(3π/4) is S and T."""
        layers = [0] * circuit.width
        folded = [0] * circuit.width  # how much of an RX each wire has just seen
        twoq = t = singles = 0
        for op, qubits, phase in circuit.without_gadgets().gates:
            a = qubits[0]
            if len(qubits) == 2:
                b = qubits[1]
                layers[a] = layers[b] = max(layers[a], layers[b]) + 1
                folded[a] = folded[b] = 0
                twoq += 1
                continue
            if op is Op.H:
                size, folded[a] = (-1, 0) if folded[a] == 2 else (1, 1)
            else:
                size = 2 if phase.eighths in (3, 5) else 1
                folded[a] = 2 if folded[a] == 1 and phase.eighths < 0 else 0
                t += phase.eighths & 1
            layers[a] += size
            singles += size
        return Cost(twoq, t, max(layers, default=0), twoq + singles)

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


def twoq_count(circuit: Circuit) -> int:
    """`Cost.twoq`, in a fraction of the time."""
    return sum((len(qubits) - 1) * (2 if op is Op.GADGET else 1) for op, qubits, _ in circuit.gates)
