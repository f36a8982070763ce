"""Typed terms to the trees that the rules rewrite, with a fresh copy for each use of a definition.

The matrix is kept up to a phase, and inside `ctrl` exactly.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, partial

from zetac.checker import typed
from zetac.checker.concrete import Widths
from zetac.core import terms as core
from zetac.core.numbers import Number, Real, real, to_phase
from zetac.equations import tree, words
from zetac.equations.gates import FOLDED, FOLDED_IN_CONTROL
from zetac.equations.tree import Term
from zetac.syntax.terms import Basis
from zetac.trampoline import Steps, run
from zetac_passes.phase import HALF_PI, PI, ZERO, Phase

# The prelude's name for the phase that tells RZ from P.
_PHASE_ONLY = "phased_"


@dataclass(frozen=True)
class _Scope:
    """One copy of a definition. `hidden` are the prelude's names that the result may not use."""

    hidden: Collection[str]
    widths: Widths = field(default_factory=Widths)
    angle: Number | None = None
    keep_phase: bool = False
    variables: dict[typed.Slot, tree.Variable] = field(default_factory=dict)

    def number(self, number: Number) -> Number:
        """With the value of the prelude template's angle put in."""
        if isinstance(number, int) or self.angle is None or not number.terms:
            return number
        ((_, coefficient),) = number.terms
        value = real(self.angle).scaled(coefficient)
        return Real(number.ratio + value.ratio, number.pi + value.pi, value.terms)

    def phase(self, phase: Phase) -> Phase:
        if self.angle is None or not phase.terms:
            return phase
        return to_phase(self.number(tree.as_number(phase)))


def read(program: typed.Definition, hidden: Collection[str] = ()) -> tree.Enclosing:
    """The root of a tree for the program."""
    return tree.Enclosing(run(_term(program.body, _Scope(hidden))))


def _term(term: typed.Term, scope: _Scope) -> Steps[Term] | Term:
    match term:
        case typed.Use(slot, wires):
            variable = scope.variables[slot]
            if wires is None:
                return tree.used(variable)
            return tree.Use(variable, wires.start, len(wires)) if wires else tree.Unit()
        case typed.Generator(basis, phase, legs):
            return tree.generator(basis, scope.phase(phase), legs)
        case typed.Hadamard(wires):
            return _hadamard(scope.widths.width(wires), scope.hidden)
        case typed.Gadget(phase, wires):
            return _gadget(scope.phase(phase), scope.widths.width(wires), scope.hidden)
        case typed.Instance():
            return _instance(term, scope)
        case typed.Binder():
            return _binder(term, scope)
        case typed.Pipe():
            return _pipe(term, scope)
        case core.Circuit():
            return _circuit(term, scope)
    return _compound(term, scope)


def _compound(term: typed.Term, scope: _Scope) -> Steps[Term]:
    if isinstance(term, typed.Adjoint):
        return tree.Adjoint((yield _term(term.body, scope)))
    if isinstance(term, typed.Control):
        return tree.Control((yield _term(term.body, replace(scope, keep_phase=True))))
    assert isinstance(term, typed.Apply | typed.Tuple | typed.Parallel)
    parts = []
    for part in term.arguments if isinstance(term, typed.Apply) else term.parts:
        parts.append((yield _term(part, scope)))
    if isinstance(term, typed.Tuple):
        return tree.tuple_of(parts)
    if isinstance(term, typed.Parallel):
        return _side_by_side(parts, [scope.widths.runs(type) for type in term.inputs])
    function: Term = yield _term(term.function, scope)
    for argument in parts:
        function = tree.applied(function, argument)
    return function


def _binder(term: typed.Binder, scope: _Scope) -> Steps[Term]:
    for slot in term.slots:
        scope.variables[slot] = tree.Variable(slot.name, scope.widths.runs(slot.type))
    body: Term = yield _term(term.body, scope)
    for slot in reversed(term.slots):
        body = tree.abstracted(slot.basis, scope.phase(term.phase), scope.variables.pop(slot), body)
    return body


def _pipe(term: typed.Pipe, scope: _Scope) -> Steps[Term]:
    word = inputs = scope.widths.runs(term.inputs)
    stages = []
    for written in term.stages:
        if isinstance(written, typed.Placed):
            stage = _placed((yield _term(written.function, scope)), written.wires, word)
        elif scope.keep_phase or _prelude_name(written) != _PHASE_ONLY:
            stage = yield _term(written, scope)
        else:
            continue
        stages.append(stage)
        word = words.after(stage.word, words.width(word))
    return stages[0] if len(stages) == 1 else tree.composed(stages, inputs)


def _placed(function: Term, wires: Collection[int], register: words.Word) -> Term:
    if not wires:
        return tree.Pair(function, tree.identity(register))
    return tree.Placed(function, tuple(wires), words.width(register))


def _side_by_side(parts: list[Term], inputs: list[words.Word]) -> Term:
    """Gates become stages with `@`, which keeps a circuit a pipeline."""
    sides = list(zip(parts, inputs, strict=True))
    if all(words.is_register(word) and part.word == (-word[0], *word) for part, word in sides):
        register, stages, start = (sum(size for (size,) in inputs),), [], 0
        for part, (size,) in sides:
            stages.append(_placed(part, range(start, start + size), register))
            start += size
        return tree.composed(stages, register)
    variables = [tree.Variable("x", word) for word in inputs]
    calls = [tree.applied(part, tree.used(x)) for part, x in zip(parts, variables, strict=True)]
    body = tree.tuple_of(calls)
    for variable in reversed(variables):
        body = tree.abstracted(None, ZERO, variable, body)
    return body


def _instance(term: typed.Instance, scope: _Scope) -> Steps[Term]:
    angle = None if term.angle is None else scope.number(term.angle)
    inner = _Scope(scope.hidden, scope.widths.within(term), angle, scope.keep_phase)
    name, definition = _prelude_name(term), term.definition
    is_folded = name in FOLDED or (scope.keep_phase and name in FOLDED_IN_CONTROL)
    if is_folded and name not in scope.hidden:
        word = inner.widths.runs(definition.scheme.type)
        if word:
            argument = word[1] if name == "qft" else angle
            return tree.Gate(name, argument, word, partial(_definition, definition.body, inner))
    body: Term = yield _term(definition.body, inner)
    return body


def _definition(body: typed.Term, scope: _Scope, gate: tree.Gate) -> Term:
    return run(_term(body, replace(scope, angle=gate.argument)))


def _prelude_name(term: typed.Term) -> str:
    if isinstance(term, typed.Instance) and term.definition.unit.from_prelude:
        return term.definition.unit.name
    return ""


def _hadamard(wires: int, hidden: Collection[str]) -> Term:
    if not wires:
        return tree.Unit()
    if "H" not in hidden:
        return tree.Hadamard(wires)
    turns = [tree.rotation(basis, HALF_PI, (wires,)) for basis in (Basis.Z, Basis.X, Basis.Z)]
    return _with_phase(tree.composed(turns, (wires,)), Phase(Fraction(-wires, 4)))


def _gadget(phase: Phase, wires: int, hidden: Collection[str]) -> Term:
    gate = tree.Gate("G", tree.as_number(phase), words.qubits(-wires), _gadget_definition)
    return gate if wires and "G" not in hidden else _gadget_definition(gate)


def _gadget_definition(gate: tree.Gate) -> Term:
    leaf = tree.Generator(Basis.Z, to_phase(gate.argument or 0), 1)
    return tree.Apply(tree.generator(Basis.X, ZERO, -gate.width - 1), leaf)


def _with_phase(term: Term, phase: Phase) -> Term:
    """The term times e^{i·phase}, which is the scalar `ζ^phase_-1 ξ^π`."""
    if not phase:
        return term
    factor = tree.Apply(tree.generator(Basis.Z, phase, -1), tree.Generator(Basis.X, PI, 1))
    return tree.Pair(factor, term)


def _circuit(imported: core.Circuit, scope: _Scope) -> Term:
    """Gate for gate, so that the result needs no other file."""
    from zetac.formats.qasm.reader import read_qasm
    from zetac_passes.circuit import Op
    from zetac_passes.interop.importing import from_qiskit

    circuit = from_qiskit(read_qasm(imported.source)).without_gadgets()
    register, stages = words.qubits(circuit.width), []
    for op, qubits, phase in circuit.gates:
        if op is Op.H:
            gate = _hadamard(1, scope.hidden)
        elif op in (Op.CX, Op.CZ):
            gate = run(_term(_prelude_gate("CNOT" if op is Op.CX else "CZ"), _Scope(scope.hidden)))
        else:
            gate = tree.rotation(*((Basis.X, PI) if op is Op.X else (Basis.Z, phase)), (1,))
        stages.append(_placed(gate, qubits, register))
    return _with_phase(tree.composed(stages, register), circuit.phase if scope.keep_phase else ZERO)


@cache
def _prelude_gate(name: str) -> typed.Term:
    from zetac.frontend import load
    from zetac.source import Source

    program = load(Source(name))
    return program.checker.program(program.term()).body
