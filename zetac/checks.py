"""Equivalence, assertions and verification, on inputs as users give them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar

from zetac.bindings import Values
from zetac.diagnostics import Diagnostic
from zetac.formats.qasm.header import declared_shape
from zetac.inputs import CircuitInput, GraphInput, Input, blaming
from zetac.source import Source
from zetac_passes.verdict import Verdict

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

    from zetac.compiled import Compiled
    from zetac.frontend import Assertion
    from zetac_passes.circuit import Circuit
    from zetac_passes.diagram import Diagram


@dataclass(frozen=True)
class FalseAssertion(Diagnostic):
    title = "the assertion is false: {reason}"
    decided: ClassVar[bool] = True
    reason: str


@dataclass(frozen=True)
class UndecidedAssertion(FalseAssertion):
    title = "the assertion could not be decided: {reason}"
    help = "try it on fewer wires, or split it into smaller steps"
    decided = False


def compare_inputs(first: Input, second: Input) -> Verdict:
    from zetac_passes.equivalence.circuits import compare_circuits
    from zetac_passes.equivalence.decide import equal_up_to_scalar

    if isinstance(first, CircuitInput) and isinstance(second, CircuitInput):
        with blaming(Source("", f"{first.source.name} or {second.source.name}")):
            return compare_circuits(first.circuit, second.circuit, equal_up_to_scalar)
    a, b = _map(first, second), _map(second, first)
    if _shape(a) == _shape(b):
        return equal_up_to_scalar(a, b)
    differ = _types_differ(first.type, second.type)
    if widened := first.fitted(_shape(b)):
        verdict = equal_up_to_scalar(widened, b)
    elif widened := second.fitted(_shape(a)):
        verdict = equal_up_to_scalar(a, widened)
    else:
        return differ
    if verdict == "no":
        return Verdict("no", f"{differ.reason}; at the same width, {verdict.reason}")
    return verdict


def failed_assertions(assertions: Iterable[Assertion]) -> list[FalseAssertion]:
    failures: list[FalseAssertion] = []
    for assertion in assertions:
        from zetac_passes.equivalence.decide import equal_up_to_scalar

        left, right = assertion.sides()
        if _shape(left.diagram) != _shape(right.diagram):
            verdict = _types_differ(left.type, right.type)
        else:
            verdict = equal_up_to_scalar(left.diagram, right.diagram)
        if verdict == "unknown":
            failures.append(UndecidedAssertion(assertion.span, verdict.reason))
        elif bool(verdict) != assertion.equal:
            reason = "the two sides are equal" if verdict else verdict.reason
            failures.append(FalseAssertion(assertion.span, reason))
    return failures


def tally(assertions: int, failures: int) -> str:
    return f"assertions: {assertions - failures} of {assertions} hold"


def verify(compiled: Compiled) -> Verdict:
    """Reads the finished QuantumCircuit back, so that the last step is checked too."""
    from zetac_passes.equivalence.circuits import compare_circuits
    from zetac_passes.equivalence.decide import equal_with_phase

    origin = compiled._origin
    if isinstance(origin, CircuitInput):
        return compare_circuits(
            compiled.circuit, origin.circuit, equal_with_phase, same_readout=True
        )
    block = _block(compiled.circuit, compiled.inputs, compiled.outputs)
    return equal_with_phase(block, origin.diagram())


def block_of(compiled: Compiled, values: Values | None = None) -> Input:
    """The map that a compiled circuit applies, as an input in its own right."""
    source = Source("", compiled.name)
    if compiled.inputs == compiled.outputs == compiled.circuit.num_qubits:
        return CircuitInput(source, values or {}, compiled.circuit)
    block = _block(compiled.circuit, compiled.inputs, compiled.outputs)
    return GraphInput(source, values or {}, block.to_diagram())


def _block(circuit: QuantumCircuit, inputs: int, outputs: int) -> Circuit:
    from zetac_passes.interop.importing import from_qiskit

    return replace(from_qiskit(circuit), inputs=inputs, outputs=outputs)


def _map(origin: Input, other: Input) -> Diagram | Circuit:
    """A file that zetac wrote for a map of the other's shape stands for its block."""
    if not isinstance(origin, CircuitInput):
        return origin.diagram()
    shape = _shape(other.diagram())
    if declared_shape(origin.source) == shape and max(shape) <= origin.unitary.width:
        return replace(origin.unitary, inputs=shape[0], outputs=shape[1])
    return origin.unitary


def _shape(subject: Diagram | Circuit) -> tuple[int, int]:
    inputs, outputs = (
        side if isinstance(side, int) else len(side) for side in (subject.inputs, subject.outputs)
    )
    return inputs, outputs


def _types_differ(first: str, second: str) -> Verdict:
    return Verdict("no", f"their types differ: {first} and {second}")
