"""Opens the gates of a circuit that Qiskit has read, and blames a statement for each fault."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import Gate, ParameterExpression
from qiskit.exceptions import QiskitError

from zetac.diagnostics import ZetaError, fault, located
from zetac.limits import EXPANSION, FORMULA_SIZE
from zetac.source import Span
from zetac_passes.interop.angles import is_finite
from zetac_passes.interop.inlining import Leaf, assembled, definition, leaves, opened, placed


class Loaded(NamedTuple):
    """A circuit as Qiskit read it, and the statement that gave each of its instructions."""

    circuit: QuantumCircuit
    statement: Callable[[int], Span]

    def inlined(self) -> QuantumCircuit:
        return assembled(self.circuit, _Expander(self).leaves())


def too_deep(span: Span | None) -> ZetaError:
    return fault(
        "the nesting here is deeper than Qiskit's OpenQASM reader can follow",
        "write it with fewer brackets and shorter expressions",
        span,
    )


def is_too_long(angle: Any) -> bool:
    """An angle that uses another twice is twice as long, so a few lines can make a huge one."""
    return isinstance(angle, ParameterExpression) and len(str(angle)) > FORMULA_SIZE.value


class _Expander:
    def __init__(self, loaded: Loaded) -> None:
        self._loaded = loaded
        self._bodies: dict[tuple[Any, ...], QuantumCircuit | None] = {}
        self._work_left = EXPANSION.value

    def leaves(self) -> Iterator[Leaf]:
        circuit = self._loaded.circuit
        outermost = placed(circuit, range(circuit.num_qubits), range(circuit.num_clbits))
        first = 0 if circuit.global_phase == 0 and isinstance(circuit.global_phase, float) else -1
        for index, outer in enumerate(outermost, first):
            try:
                for leaf in opened([outer], self._body):
                    self._check(leaf)
                    if self._work_left < 0:
                        raise EXPANSION.exceeded()
                    yield leaf
            except ZetaError as error:
                raise located(error, self._loaded.statement(index)) from None
            except RecursionError:
                raise too_deep(self._loaded.statement(index)) from None
            except (ArithmeticError, QiskitError, TypeError, ValueError) as error:
                reason = getattr(error, "message", str(error))
                span = self._loaded.statement(index)
                raise fault(f"cannot work out this gate: {reason}", span=span) from None

    def _check(self, leaf: Leaf) -> None:
        self._work_left -= 1
        if leaf.instruction.is_control_flow():
            for block in leaf.instruction.operation.blocks:
                for inner in leaves(block, self._body):
                    self._check(inner)
            return
        for angle in leaf.instruction.params:
            if not is_finite(angle):
                raise ValueError(f"an angle must be a finite number, not {angle}")

    def _body(self, operation: Any) -> QuantumCircuit | None:
        """Within one file a name means one gate, so each definition is built once."""
        params = operation.params
        if any(map(is_too_long, params)):
            raise FORMULA_SIZE.exceeded()
        if _is_delay(operation):
            wait = QuantumCircuit(1)
            wait.delay(int(params[0]), 0)
            return wait
        is_own = isinstance(operation, Gate) and type(operation).__name__ == "_DefinedGate"
        if not is_own or not all(isinstance(value, float | int) for value in params):
            return definition(operation)
        key = (operation.name, *params)
        if key not in self._bodies:
            if len(self._bodies) > 10_000:
                self._bodies.clear()
            self._bodies[key] = definition(operation)
        return self._bodies[key]


def _is_delay(operation: Any) -> bool:
    """`opaque delay(t) q;` is how Qiskit writes a delay in version 2.

    Its own way to read that back shifts every gate that is declared later on to the wrong body.
    """
    shape = type(operation), operation.name, operation.num_qubits, len(operation.params)
    return shape == (Gate, "delay", 1, 1) and float(operation.params[0]).is_integer()
