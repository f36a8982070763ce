"""OpenQASM 3 through Qiskit's importer, corrected where it misreads and held to the limits.

As it comes, the importer binds a gate's parameters in alphabetical order, controls a file's own
gate as the standard gate of that name, and expands every definition at once.
"""

from __future__ import annotations

import math
import re
from bisect import bisect_right
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from openqasm3 import ast
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import (
    AnnotatedOperation,
    ControlModifier,
    Gate,
    InverseModifier,
    Parameter,
    PowerModifier,
    Qubit,
)
from qiskit.circuit.library import GlobalPhaseGate
from qiskit.exceptions import QiskitError
from qiskit_qasm3_import import types
from qiskit_qasm3_import.converter import ConvertVisitor
from qiskit_qasm3_import.data import Scope, Symbol
from qiskit_qasm3_import.exceptions import ConversionError
from qiskit_qasm3_import.state import GateScope, LocalScope, State

from zetac.diagnostics import Caution, Diagnostic, Note, ZetaError, fault
from zetac.formats.qasm.code import Code
from zetac.formats.qasm.loaded import Loaded, too_deep
from zetac.formats.qasm.parser3 import statements
from zetac.formats.qasm.values3 import Values
from zetac.limits import EXPANSION, TEMPLATE_DEPTH, WIRES
from zetac.phrases import counted, did_you_mean
from zetac.source import Span
from zetac_passes.interop.angles import Symbols, keep_parameters

# About what a control multiplies a gate's size by, and what interpreting a statement costs.
_CONTROL_COST = 16
_STATEMENT_COST = 10
_UNSUPPORTED = {
    "SubroutineDefinition": "`def` is not supported; write it as a `gate`",
    "ClassicalAssignment": "classical assignment is not supported",
    "SwitchStatement": "`switch` is not supported; write it with `if`",
    "ExpressionStatement": "this is not a gate call, or it has no qubits",
}


def load(code: Code, warnings: list[Diagnostic]) -> Loaded:
    converter = _Converter(code, warnings)
    nodes = statements(code)
    state, starts = State(), []
    for node in nodes:
        starts.append(len(state.circuit))
        try:
            converter.visit(node, state)
        except RecursionError:
            raise too_deep(converter.place(node)) from None
    keep_parameters(state.circuit, sorted(state.all_parameters, key=lambda p: p.name))
    return Loaded(state.circuit, lambda k: converter.place(nodes[bisect_right(starts, k) - 1]))


@dataclass(frozen=True)
class _Template:
    name: str
    body: QuantumCircuit
    parameters: list[Parameter]


class _DefinedGate(Gate):  # type: ignore[misc]
    """A gate of the file's own, whose body is bound only when it is opened."""

    def __init__(self, template: _Template, *params: Any) -> None:
        super().__init__(template.name, template.body.num_qubits, list(params))
        self._template = template

    def _define(self) -> None:
        values = dict(zip(self._template.parameters, self.params, strict=True))
        self.definition = self._template.body.assign_parameters(values, strict=False)


class _Converter(ConvertVisitor):  # type: ignore[misc]
    def __init__(self, code: Code, warnings: list[Diagnostic]) -> None:
        super().__init__()
        self._code = code
        self._warnings = warnings
        self._statement: Any = None
        self._gates: dict[str, tuple[int, int]] = {}  # work when expanded, and depth
        self._work = self._depth = 0  # of the program, or of the gate being defined
        self._most_work = EXPANSION.value

    def place(self, node: Any) -> Span:
        span = node.span or self._statement.span
        return self._code.span_at(span.start_line, span.start_column)

    def visit(self, node: Any, context: Any = None) -> Any:
        self._statement = node
        try:
            return super().visit(node, context)
        except ConversionError as error:
            raise self._worded(error.message, node, context) from None
        except AttributeError:
            # The importer takes the kind of each part of a statement on trust.
            raise fault("this is not supported here", span=self.place(node)) from None
        except IndexError:
            raise fault("an index is out of range", span=self.place(node)) from None
        except (ArithmeticError, QiskitError, TypeError, ValueError) as error:
            reason = getattr(error, "message", str(error))
            raise fault(f"cannot work this out: {reason}", span=self.place(node)) from None

    def _worded(self, message: str, node: Any, context: Any) -> ZetaError:
        place = re.match(r"(\d+),(\d+): ", message)
        span = self._code.span_at(int(place[1]), int(place[2])) if place else self.place(node)
        text = re.sub(r"'([^' ]+)'", r"`\1`", message[place.end() if place else 0 :]).rstrip(".")
        advice = ""
        if unknown := re.match(r"gate `(\w+)` is not defined|Undefined symbol `(\w+)`", text):
            known = [symbol.name for symbol in context.symbol_table.globals()]
            if unknown[1] and "cx" not in known:
                advice = 'the standard gates need `include "stdgates.inc";`'
            advice = advice or did_you_mean(unknown[1] or unknown[2], known)
        elif taken := re.match(r"(?i)symbol `(\w+)` already inserted", text):
            gates = [s.name for s in context.symbol_table.globals() if type(s.type) is types.Gate]
            text = f"`{taken[1]}` is already defined" + ", as a gate" * (taken[1] in gates)
            advice = "choose another name"
        return fault(text[:1].lower() + text[1:], advice, span)

    def generic_visit(self, node: Any, context: Any = None) -> None:
        kind = type(node).__name__
        raise ConversionError(
            _UNSUPPORTED.get(kind, f"a statement of kind {kind} is not supported")
        )

    def _spend(self, work: int, node: Any, context: Any) -> None:
        self._work = min(self._work + work, self._most_work + 1)
        # A gate that would be too large is harmless until it is used.
        if self._work > self._most_work and context.scope is not Scope.GATE:
            raise EXPANSION.exceeded(self.place(node))

    def _resolve_generic(self, node: Any, context: Any, strict: bool) -> Any:
        truncated = (lambda *_: None) if strict else self._warn_of_division
        return Values(context, self.place, truncated).resolve(node)

    def _warn_of_division(self, node: Any, quotient: int) -> None:
        span = self.place(node)
        if all(warning.span != span for warning in self._warnings[-20:]):
            text = f"OpenQASM 3 divides integers as integers, so this quotient is {quotient}"
            self._warnings.append(Caution(span, text, "write 1.0/2 for a half, or pi/2"))

    def _resolve_angle(self, node: Any, context: Any) -> Any:
        angle = super()._resolve_angle(node, context)
        return float(angle) if isinstance(angle, int | float) else angle

    def _resolve_qarg(self, node: Any, context: Any) -> Any:
        qubits = super()._resolve_qarg(node, context)
        if not isinstance(qubits, Qubit):
            self._spend(len(qubits), node, context)
        return qubits

    def _resolve_condition(self, node: Any, context: Any) -> Any:
        """Adds `c[0] == 1`, and comparisons with a constant expression."""
        if isinstance(node, ast.BinaryExpression) and node.op.name in ("==", "!="):
            sides = [
                (side, *self._resolve_generic(side, context, True)) for side in (node.lhs, node.rhs)
            ]
            (bits, _, kind), (_, value, _) = sorted(
                sides, key=lambda side: isinstance(side[1], int)
            )
            if isinstance(kind, types.Bit) and isinstance(value, int) and value in (0, 1):
                bit = self._resolve_carg(bits, context)
                return bit, bool(value) == (node.op.name == "==")
        target, wanted = super()._resolve_condition(node, context)
        self._spend(getattr(target, "size", 0), node, context)
        if wanted < 0 or getattr(target, "size", 1) == 0:
            raise ConversionError("a condition compares one or more bits with 0 or more", node)
        return target, wanted

    def _apply_gate_modifier(self, modifier: Any, gate: Any, context: Any) -> Any:
        word, argument = modifier.modifier.name, modifier.argument
        if word == "inv":
            return AnnotatedOperation(gate, InverseModifier())
        if word == "pow":
            return AnnotatedOperation(gate, PowerModifier(self._exponent(argument, context)))
        count = 1 if argument is None else self._resolve_constant_int(argument, context)
        if count < 1:
            raise ConversionError("the number of controls must be at least 1", modifier)
        WIRES.check(count, self.place(modifier))
        return AnnotatedOperation(gate, ControlModifier(count, 0 if word == "negctrl" else None))

    def _exponent(self, node: Any, context: Any) -> float:
        exponent = self._resolve_angle(node, context)
        if not isinstance(exponent, float) or not math.isfinite(exponent):
            raise ConversionError("the exponent of 'pow' must be a finite constant", node)
        return exponent

    def visit_QuantumGate(self, node: Any, context: Any) -> Any:
        symbol = context.symbol_table.get(node.name.name, node)
        if symbol is None or not isinstance(symbol.type, types.Gate):
            return super().visit_QuantumGate(node, context)  # which says what is wrong
        wanted = 3 if symbol.name == "U" else symbol.type.n_classical
        if len(node.arguments) != wanted:
            found = len(node.arguments)
            raise ConversionError(f"'{symbol.name}' takes {counted(wanted, 'angle')}, not {found}")
        gate = symbol.data(*(self._resolve_angle(angle, context) for angle in node.arguments))
        work, depth = self._gates.get(symbol.name, (1, 0))
        self._depth = max(self._depth, depth)
        return self._apply(gate, work, node, context)

    def visit_QuantumPhase(self, node: Any, context: Any) -> Any:
        gate = GlobalPhaseGate(self._resolve_angle(node.argument, context))
        return self._apply(gate, 1, node, context)

    def _apply(self, gate: Any, work: int, node: Any, context: Any) -> Any:
        name, width = gate.name, gate.num_qubits
        for modifier in reversed(node.modifiers):
            gate = self._apply_gate_modifier(modifier, gate, context)
            work *= max(1, round(abs(getattr(gate.modifiers[-1], "power", 1))))
        work *= max(1, _CONTROL_COST * (gate.num_qubits - width))
        operands = [self._resolve_qarg(operand, context) for operand in node.qubits]
        if not gate.num_qubits:
            operands = []
        elif len(operands) != gate.num_qubits:
            wanted = counted(gate.num_qubits, "qubit")
            raise ConversionError(f"'{name}' here takes {wanted}, not {len(operands)}")
        rows = list(self._broadcast_gate(operands, node)) if operands else [()]
        # The size of the file bounds plain calls, but not what a register spreads one into.
        self._spend(work * len(rows) + _STATEMENT_COST * (len(rows) - 1), node, context)
        for qubits in rows:
            context.circuit.append(gate, qubits)
        return context

    def visit_QuantumGateDefinition(self, node: Any, context: Any) -> Any:
        name, outer_work = node.name.name, self._work
        # No identifier has a dot, so these never clash with the parameters of a caller.
        parameters = [Parameter(f"{name}.{formal.name}") for formal in node.arguments]
        self._work, self._depth = 1, 0
        with GateScope(context) as inner:
            inner.circuit = QuantumCircuit(len(node.qubits))
            for formal, parameter in zip(node.arguments, parameters, strict=True):
                _bind(inner, formal, parameter, types.Angle())
            for formal, qubit in zip(node.qubits, inner.circuit.qubits, strict=True):
                _bind(inner, formal, qubit, types.Qubit())
            for statement in node.body:
                self.visit(statement, inner)
        TEMPLATE_DEPTH.check(self._depth + 1, self.place(node))
        self._gates[name], self._work = (self._work, self._depth + 1), outer_work
        builder = partial(_DefinedGate, _Template(name, inner.circuit, parameters))
        return self._define_gate(name, builder, len(parameters), len(node.qubits), node, context)

    def visit_Include(self, node: Any, context: Any) -> Any:
        if "cx" not in context.symbol_table or node.filename == "stdgates.inc":
            super().visit_Include(replace(node, filename="stdgates.inc"), context)
        if node.filename == "qelib1.inc":
            for old in qasm2.LEGACY_CUSTOM_INSTRUCTIONS:
                if old.name in ("cu1", "cu3"):
                    shape = old.num_params, old.num_qubits
                    self._define_gate(old.name, old.constructor, *shape, node, context)
        return context

    def visit_IODeclaration(self, node: Any, context: Any) -> Any:
        """The importer's parameter has a random identity, which would show in QPY."""
        super().visit_IODeclaration(node, context)
        symbol = context.symbol_table.get(node.identifier.name, node)
        context.all_parameters.remove(symbol.data)
        symbol.data = Symbols().parameter(symbol.name)
        context.all_parameters.add(symbol.data)
        return context

    def visit_QubitDeclaration(self, node: Any, context: Any) -> Any:
        self._check_width(node, node.size, context.circuit.num_qubits, context)
        return super().visit_QubitDeclaration(node, context)

    def visit_ClassicalDeclaration(self, node: Any, context: Any) -> Any:
        if isinstance(node.type, ast.BitType):
            self._check_width(node, node.type.size, context.circuit.num_clbits, context)
            return super().visit_ClassicalDeclaration(node, context)
        # With no assignment in the language, a variable with a value is a constant.
        return self.visit_ConstantDeclaration(node, context)

    def _check_width(self, node: Any, size: Any, declared: int, context: Any) -> None:
        count = 1 if size is None else self._resolve_constant_int(size, context)
        WIRES.check(declared + count, self.place(node))

    def visit_ConstantDeclaration(self, node: Any, context: Any) -> Any:
        given = node.init_expression
        whole = isinstance(node.type, ast.IntType | ast.UintType)
        real = isinstance(node.type, ast.FloatType) or node.type == ast.AngleType(None)
        if given is None or not (whole or real):
            raise ConversionError("a variable must be bits, or a number that is given its value")
        if whole:
            value = self._resolve_constant_int(given, context)
            _bind(context, node.identifier, value, types.Int(const=True))
        else:
            angle = self._resolve_angle(given, context)
            _bind(context, node.identifier, angle, types.Float(const=isinstance(angle, float)))
        return context

    def visit_ForInLoop(self, node: Any, context: Any) -> Any:
        """Unrolls the loop, so that its variable can index a register and its gates can merge."""
        values, kind = self._resolve_generic(node.set_declaration, context, strict=True)
        if isinstance(kind, types.Range) and None not in (values.start, values.stop):
            values = range(values.start, values.stop, 1 if values.step is None else values.step)
            turns = max(0, (values.stop - values.start) // values.step)
        elif isinstance(kind, types.Sequence):
            turns = len(values)
        else:
            return super().visit_ForInLoop(node, context)
        if _may_leave(node.block):
            try:
                return super().visit_ForInLoop(node, context)
            except ZetaError as error:
                note = Note(self.place(node), "a loop with `break` or `continue` is not unrolled")
                raise ZetaError(replace(error.diagnostic, notes=(note,))) from None
        self._spend(turns * _STATEMENT_COST * (1 + len(node.block)), node, context)
        if self._work > self._most_work:
            raise EXPANSION.exceeded(self.place(node))
        for value in values:
            with LocalScope(context) as inner:
                if isinstance(node.type, ast.FloatType | ast.AngleType):
                    _bind(inner, node.identifier, float(value), types.Float(const=True))
                else:
                    _bind(inner, node.identifier, value, types.Int(const=True))
                for statement in node.block:
                    self.visit(statement, inner)
        return context

    def visit_BranchingStatement(self, node: Any, context: Any) -> Any:
        """Chooses the branch now if the condition is a constant."""
        try:
            value, kind = self._resolve_generic(node.condition, context, strict=True)
        except ConversionError:
            kind = None
        if not isinstance(kind, types.Bool):
            return super().visit_BranchingStatement(node, context)
        with LocalScope(context) as inner:
            for statement in node.if_block if value else node.else_block:
                self.visit(statement, inner)
        return context


def _bind(context: Any, identifier: Any, value: Any, kind: Any) -> None:
    context.symbol_table.insert(Symbol(identifier.name, value, kind, context.scope, identifier))


def _may_leave(block: list[Any]) -> bool:
    return any(
        isinstance(node, ast.BreakStatement | ast.ContinueStatement)
        or (
            isinstance(node, ast.BranchingStatement) and _may_leave(node.if_block + node.else_block)
        )
        for node in block
    )
