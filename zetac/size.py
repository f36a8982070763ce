"""The gate counts of an emitted circuit."""

from __future__ import annotations

import math
from collections import Counter
from typing import TYPE_CHECKING, Any, NamedTuple

from zetac.walking import walk

if TYPE_CHECKING:
    from qiskit import QuantumCircuit


class Size(NamedTuple):
    qubits: int
    twoq: int
    t: int  # non-Clifford rotations
    gadgets: int
    depth: int

    @staticmethod
    def of(circuit: QuantumCircuit) -> Size:
        counts = _count(circuit)
        return Size(
            circuit.num_qubits, counts["twoq"], counts["t"], counts["gadgets"], circuit.depth()
        )


def _count(circuit: QuantumCircuit) -> Counter[str]:
    counts: Counter[str] = Counter()
    for step, qubits in walk(circuit):
        if step.is_standard_gate():
            counts["twoq"] += len(qubits) == 2
            counts["t"] += (step.name in ("t", "tdg")) + sum(map(_is_non_clifford, step.params))
        elif "gadget" in step.name and step.operation.definition is not None:
            counts["gadgets"] += 1
            counts["t"] += _count(step.operation.definition)["t"]
    return counts


def _is_non_clifford(angle: Any) -> bool:
    if getattr(angle, "parameters", None):
        return True
    quarter_turns = float(angle) / (math.pi / 2)
    return abs(quarter_turns - round(quarter_turns)) > 1e-15 * abs(quarter_turns)
