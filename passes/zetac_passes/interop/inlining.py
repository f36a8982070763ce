"""Any Qiskit circuit as standard gates and what cannot be opened. No gate is trusted by name."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    CircuitInstruction,
)
from qiskit.circuit.library import GlobalPhaseGate, PermutationGate
from qiskit.quantum_info import Clifford
from qiskit.synthesis import synth_permutation_basic

from zetac_passes.interop.angles import balanced_sum


class Leaf(NamedTuple):
    """An instruction, and where it acts in the outermost circuit. Its own bits mean nothing."""

    instruction: CircuitInstruction
    qubits: tuple[int, ...]
    clbits: tuple[int, ...] = ()

    def placed_in(self, circuit: QuantumCircuit) -> CircuitInstruction:
        return self.instruction.replace(
            qubits=[circuit.qubits[q] for q in self.qubits],
            clbits=[circuit.clbits[c] for c in self.clbits],
        )


def leaves(circuit: QuantumCircuit) -> Iterator[Leaf]:
    """The instructions in order, definitions opened, and each global phase as a gate."""
    stack = [_placed(circuit, range(circuit.num_qubits), range(circuit.num_clbits))]
    while stack:
        for leaf in stack[-1]:
            if not leaf.instruction.is_standard_gate():
                body = _definition(leaf.instruction.operation)
                if body is not None:
                    stack.append(_placed(body, leaf.qubits, leaf.clbits))
                    break
            yield leaf
        else:
            stack.pop()


def inlined(circuit: QuantumCircuit) -> QuantumCircuit:
    """The same circuit with every definition opened, inside control flow too."""
    result = circuit.copy_empty_like()
    result.global_phase = 0
    phases: list[Any] = []
    for leaf in leaves(circuit):
        if leaf.instruction.is_standard_gate() and not leaf.qubits:
            phases += leaf.instruction.params
        else:
            result._append(with_inlined_blocks(leaf.placed_in(result)))
    result.global_phase = balanced_sum(phases or [0.0])
    return result


def with_inlined_blocks(instruction: CircuitInstruction) -> CircuitInstruction:
    if not instruction.is_control_flow():
        return instruction
    operation = instruction.operation
    return instruction.replace(operation=operation.replace_blocks(map(inlined, operation.blocks)))


def _placed(body: QuantumCircuit, qubits: Sequence[int], clbits: Sequence[int]) -> Iterator[Leaf]:
    qubit_at = dict(zip(body.qubits, qubits, strict=True)).__getitem__
    clbit_at = dict(zip(body.clbits, clbits, strict=True)).__getitem__
    phase = body.global_phase
    if not isinstance(phase, float) or phase:
        yield Leaf(CircuitInstruction(GlobalPhaseGate(phase)), ())
    for instruction in body.data:
        yield Leaf(
            instruction,
            tuple(map(qubit_at, instruction.qubits)),
            tuple(map(clbit_at, instruction.clbits)),
        )


def _definition(operation: Any) -> QuantumCircuit | None:
    if isinstance(operation, AnnotatedOperation):
        return _modified(operation)
    if isinstance(operation, Clifford):
        return operation.to_circuit()
    if isinstance(operation, PermutationGate):
        return synth_permutation_basic(operation.pattern)
    return getattr(operation, "definition", None)


def _modified(operation: AnnotatedOperation) -> QuantumCircuit:
    raise NotImplementedError
