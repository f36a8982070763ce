"""One circuit followed by the other's inverse, which cancels from the middle if they are equal."""

from __future__ import annotations

from dataclasses import replace

from zetac_passes.circuit import Circuit, Gate, inverse
from zetac_passes.diagram import Diagram
from zetac_passes.equivalence.standard import Standard
from zetac_passes.pauli.merge import merge_rotations
from zetac_passes.zx.simplify import simplify

_MOST_MERGING = 3_000_000  # gates visited, over all rounds
_REDUCTION_ROUNDS = 4


def mitre(first: Circuit, second: Circuit, standard: Standard) -> Circuit:
    """The inverse of `second` after `first`, with rotations merged and nothing post-selected."""
    width = max(first.width, second.width)
    gates = first.gates + inverse(second.gates)
    circuit = Circuit(width, gates, first.phase - second.phase, first.inputs, width)
    for _ in range(_MOST_MERGING // (len(gates) + 1) + 1):
        # Dust left by one layer keeps the next from merging.
        circuit = merge_rotations(circuit)
        swept = [Gate(op, qubits, standard.swept(phase)) for op, qubits, phase in circuit.gates]
        if swept == circuit.gates:
            break
        circuit = replace(circuit, gates=swept)
    return circuit


def reduced(diagram: Diagram, standard: Standard) -> Diagram:
    """The diagram after PyZX's rewrites, and without dust."""
    for _ in range(_REDUCTION_ROUNDS):
        diagram = simplify(diagram)
        swept = [standard.swept(phase) for phase in diagram.phases]
        if swept == diagram.phases:
            break
        diagram = replace(diagram, phases=swept)
    return diagram
