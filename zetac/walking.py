"""The instructions of a circuit, those inside control flow included."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qiskit import QuantumCircuit
    from qiskit.circuit import CircuitInstruction


def walk(
    circuit: QuantumCircuit, places: Sequence[int] | None = None
) -> Iterator[tuple[CircuitInstruction, tuple[int, ...]]]:
    """Each instruction, with the qubits of the outermost circuit that it acts on."""
    outer = range(circuit.num_qubits) if places is None else places
    place = dict(zip(circuit.qubits, outer, strict=True)).__getitem__
    for step in circuit.data:
        qubits = tuple(map(place, step.qubits))
        yield step, qubits
        if step.is_control_flow():
            for block in step.operation.blocks:
                yield from walk(block, qubits)


def two_qubit_gates(circuit: QuantumCircuit) -> int:
    return sum(len(qubits) == 2 and step.is_standard_gate() for step, qubits in walk(circuit))
