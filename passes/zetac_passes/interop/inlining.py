"""Any Qiskit circuit as standard gates and what cannot be opened. No gate is trusted by name."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    Barrier,
    CircuitInstruction,
    ControlModifier,
    InverseModifier,
)
from qiskit.circuit import Gate as QiskitGate
from qiskit.circuit.library import GlobalPhaseGate, PermutationGate, PhaseGate, UnitaryGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford, Operator

from zetac_passes.errors import DiagramError
from zetac_passes.interop.angles import add_global_phase, keep_parameters
from zetac_passes.interop.unitaries import synthesised

Opener = Callable[[Any], "QuantumCircuit | None"]

_WIDEST_ROOT = 8


class Leaf(NamedTuple):
    """An instruction, and where it acts in the outermost circuit. Its own bits mean nothing."""

    instruction: CircuitInstruction
    qubits: tuple[int, ...]
    clbits: tuple[int, ...] = ()

    def placed_in(self, circuit: QuantumCircuit) -> CircuitInstruction:
        instruction = self.instruction
        # Binding in place would reach into the circuit that the operation came from.
        if not instruction.is_standard_gate() and instruction.is_parameterized():
            instruction = instruction.replace(operation=instruction.operation.copy())
        return instruction.replace(
            qubits=[circuit.qubits[q] for q in self.qubits],
            clbits=[circuit.clbits[c] for c in self.clbits],
        )


def definition(operation: Any) -> QuantumCircuit | None:
    """A circuit equal to an operation that is no standard gate, or None if it is opaque."""
    if isinstance(operation, AnnotatedOperation):
        return _modified(operation)
    if isinstance(operation, UnitaryGate):
        return synthesised(operation.to_matrix())
    if isinstance(operation, Clifford):
        return operation.to_circuit()
    if isinstance(operation, PermutationGate):
        from qiskit.synthesis import synth_permutation_basic

        return synth_permutation_basic(operation.pattern)
    try:
        body = getattr(operation, "definition", None)
        if body is None and isinstance(operation, QiskitGate) and hasattr(operation, "__array__"):
            return synthesised(operation.to_matrix())
    except (QiskitError, TypeError):
        if not operation.is_parameterized():
            raise
        return None  # It has no circuit until its parameters are bound.
    return body


def leaves(circuit: QuantumCircuit, opener: Opener = definition) -> Iterator[Leaf]:
    """The instructions in order, definitions opened, and each global phase as a gate."""
    return opened(placed(circuit, range(circuit.num_qubits), range(circuit.num_clbits)), opener)


def opened(outermost: Iterable[Leaf], opener: Opener = definition) -> Iterator[Leaf]:
    stack = [iter(outermost)]
    while stack:
        for leaf in stack[-1]:
            if not leaf.instruction.is_standard_gate():
                body = opener(leaf.instruction.operation)
                if body is not None:
                    stack.append(placed(body, leaf.qubits, leaf.clbits))
                    break
            yield leaf
        else:
            stack.pop()


def placed(body: QuantumCircuit, qubits: Sequence[int], clbits: Sequence[int]) -> Iterator[Leaf]:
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


def inlined(circuit: QuantumCircuit) -> QuantumCircuit:
    """The same circuit with every definition opened, inside control flow too."""
    return assembled(circuit, leaves(circuit))


def assembled(model: QuantumCircuit, parts: Iterable[Leaf]) -> QuantumCircuit:
    """A circuit with the bits and parameters of `model`, made of `parts`."""
    result = model.copy_empty_like()
    result.global_phase = 0
    phases: list[Any] = []
    for leaf in parts:
        if leaf.instruction.is_standard_gate() and not leaf.qubits:
            phases += leaf.instruction.params
        else:
            result._append(with_inlined_blocks(leaf.placed_in(result)))
    add_global_phase(result, phases)
    keep_parameters(result, model.parameters)
    return result


def with_inlined_blocks(instruction: CircuitInstruction) -> CircuitInstruction:
    if not instruction.is_control_flow():
        return instruction
    operation = instruction.operation
    blocks = [inlined(block) for block in operation.blocks]
    return instruction.replace(operation=operation.replace_blocks(blocks))


def _modified(operation: AnnotatedOperation) -> QuantumCircuit | None:
    """Controls commute with inverses and powers, so they are applied last, and all at once."""
    base, modifiers = operation.base_op, list(operation.modifiers)
    while isinstance(base, AnnotatedOperation):
        base, modifiers = base.base_op, [*base.modifiers, *modifiers]
    body = QuantumCircuit(base.num_qubits)
    body._append(CircuitInstruction(base, body.qubits))
    controls = state = 0
    for modifier in modifiers:
        body = inlined(body)
        if not all(i.is_standard_gate() or isinstance(i.operation, Barrier) for i in body.data):
            return None
        if isinstance(modifier, ControlModifier):
            controls += modifier.num_ctrl_qubits
            state = state << modifier.num_ctrl_qubits | modifier.ctrl_state
        else:
            body = _power(body, -1 if isinstance(modifier, InverseModifier) else modifier.power)
    return _controlled(inlined(body), controls, state) if controls else body


def _power(body: QuantumCircuit, exponent: float) -> QuantumCircuit:
    result = QuantumCircuit(body.num_qubits)
    if float(exponent).is_integer():
        step = body.inverse() if exponent < 0 else body
        for _ in range(abs(int(exponent)) if step.data else 0):
            result.compose(step, inplace=True, copy=False)
        result.global_phase = step.global_phase * abs(exponent)
    elif len(body.data) == 1 and body.global_phase == 0 and _has_own_power(body.data[0].operation):
        result.append(body.data[0].operation.power(exponent), body.data[0].qubits)
    elif body.parameters or body.num_qubits > _WIDEST_ROOT:
        raise DiagramError(
            f"a fractional power needs a gate on at most {_WIDEST_ROOT} qubits, with no parameter"
        )
    else:
        return synthesised(Operator(body).power(exponent, assume_unitary=True).data)
    return result


def _has_own_power(operation: Any) -> bool:
    """Rotations and phase gates scale their angle, which is exact and works on parameters."""
    return isinstance(operation, QiskitGate) and type(operation).power is not QiskitGate.power


def _controlled(body: QuantumCircuit, controls: int, state: int) -> QuantumCircuit:
    result = QuantumCircuit(controls + body.num_qubits)
    switches = list(range(controls))
    open_controls = [q for q in switches if not state >> q & 1]
    for qubit in open_controls:
        result.x(qubit)
    for instruction, qubits, _ in placed(body, range(controls, result.num_qubits), ()):
        gate = instruction.operation
        if isinstance(gate, Barrier):
            result.append(gate, qubits)
        elif qubits:
            result.append(gate.control(controls, annotated=False), [*switches, *qubits])
        elif controls > 1:
            result.append(PhaseGate(*gate.params).control(controls - 1, annotated=False), switches)
        else:
            result.p(*gate.params, 0)
    for qubit in open_controls:
        result.x(qubit)
    return result
