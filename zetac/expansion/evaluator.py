"""Evaluates each form of the syntax to a number, a tuple or a term of the calculus."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count
from typing import Any

from zetac import limits
from zetac.core import terms as core
from zetac.core.budget import Budget
from zetac.core.numbers import Number, Real
from zetac.core.types import is_closed, narrowest, word_of
from zetac.diagnostics import ZetaError
from zetac.expansion import arithmetic
from zetac.expansion.annotations import read_type
from zetac.expansion.definitions import Definitions
from zetac.expansion.errors import ArgumentCount, WrongKind
from zetac.expansion.frames import Failed, Frame
from zetac.expansion.indexing import select, wires_named
from zetac.expansion.modules import Builtin, Declared
from zetac.expansion.values import (
    Truth,
    Value,
    as_integer,
    as_number,
    as_term,
    as_truth,
    entries,
    is_term,
    length,
    parameters_of,
    tuple_of,
    wrong_kind,
)
from zetac.source import Span
from zetac.syntax import terms as t
from zetac.syntax.errors import MissingDot
from zetac.syntax.operators import COMPARISONS
from zetac.trampoline import Steps


class Evaluator:
    """Only the chosen branch of an `if` is evaluated, and no term is larger than the budget."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.definitions = Definitions(self.evaluate, budget)
        self._most_wires = limits.WIRES.value
        self._serials = count()
        self._numerals: dict[str, Number] = {}
        self._forms: dict[type, Callable[[Any, Frame], Any]] = {
            t.Name: self._name,
            t.Numeral: self._numeral,
            t.Generator: self._generator,
            t.Rotation: self._rotation,
            t.Binder: self._binder,
            t.Let: self._let,
            t.Apply: self._apply,
            t.Tuple: self._tuple,
            t.Comprehension: self._comprehension,
            t.Loop: self._loop,
            t.If: self._if,
            t.Index: self._index,
            t.Chain: self._chain,
            t.Binary: self._binary,
            t.Prefix: self._prefix,
            t.Annotated: self._annotated,
        }

    def evaluate(self, node: t.Term, frame: Frame) -> Steps[Value] | Value:
        budget = self.budget
        budget.left -= 1
        if budget.left < 0:
            budget.run_out(1, node.span)
        value: Steps[Value] | Value = self._forms.get(type(node), _misplaced_type)(node, frame)
        return value

    def _name(self, node: t.Name, frame: Frame) -> Steps[Value] | Value:
        value = frame.locals.get(node.name)
        if value is None:
            return self.definitions.look_up(node, frame)
        if isinstance(value, core.Variable):
            return core.Use(node.span, value, oldest=value.serial)
        if isinstance(value, Failed):
            raise ZetaError(value.diagnostic)
        return value

    def _numeral(self, node: t.Numeral, frame: Frame) -> Value:
        if node.text not in self._numerals:
            self._numerals[node.text] = arithmetic.literal(node.text, node.span)
        return self._numerals[node.text]

    def _phase(self, node: t.Term | None, frame: Frame) -> Steps[Number]:
        return as_number((yield self.evaluate(node, frame)), node.span, "an angle") if node else 0

    def _generator(self, node: t.Generator, frame: Frame) -> Steps[Value]:
        phase = yield self._phase(node.phase, frame)
        legs = (
            as_integer((yield self.evaluate(node.legs, frame)), node.legs.span) if node.legs else 1
        )
        if abs(legs) > self._most_wires:
            raise limits.WIRES.exceeded(node.span)
        return core.Generator(node.span, node.basis, phase, legs)

    def _rotation(self, node: t.Rotation, frame: Frame) -> Steps[Value]:
        phase = yield self._phase(node.phase, frame)
        variable = core.Variable(node.span, None, "", next(self._serials))
        body = core.Use(node.span, variable, oldest=variable.serial)
        return core.Binder(node.span, node.basis, phase, variable, body)

    def _binder(self, node: t.Binder | t.Let, frame: Frame) -> Steps[core.Binder]:
        phase = yield self._phase(node.phase, frame)
        serial = next(self._serials)
        variables: list[core.Variable] = []
        pattern = yield self._pattern(node.pattern, frame, serial, variables)
        shadowed = frame.shadow(node.pattern)
        frame.locals.update((v.name, v) for v in variables if v.name != "_")
        try:
            body = as_term((yield self.evaluate(node.body, frame)), node.body)
        finally:
            frame.restore(shadowed)
        oldest = body.oldest if body.oldest < serial else core.CLOSED
        size = body.size + len(variables)
        return core.Binder(node.span, node.basis, phase, pattern, body, size=size, oldest=oldest)

    def _pattern(
        self, node: t.Pattern, frame: Frame, serial: int, variables: list[core.Variable]
    ) -> Steps[core.Pattern]:
        self.budget.spend(1, node.span)
        annotation = (yield read_type(node.type, frame, self.evaluate)) if node.type else None
        if isinstance(node, t.NamePattern):
            variables.append(core.Variable(node.span, annotation, node.name, serial))
            return variables[-1]
        parts = []
        for part in node.parts:
            parts.append((yield self._pattern(part, frame, serial, variables)))
        return core.TuplePattern(node.span, annotation, parts)

    def _let(self, node: t.Let, frame: Frame) -> Steps[Value]:
        value = yield self.evaluate(node.value, frame)
        if node.basis is None and _is_numeric(value):
            shadowed = frame.shadow(node.pattern)
            try:
                frame.assign(node.pattern, value)
                result: Value = yield self.evaluate(node.body, frame)
            finally:
                frame.restore(shadowed)
            return result
        value, binder = as_term(value, node.value), (yield self._binder(node, frame))
        return self._measured(core.Let(node.span, binder, value), (binder, value))

    def _apply(self, node: t.Apply, frame: Frame) -> Steps[Value]:
        _refuse_missing_dot(node, frame)
        values = yield self._each((node.function, *node.arguments), frame)
        head = values[0]
        if isinstance(head, int | Real) or (isinstance(head, Builtin) and not head.parameters):
            return _juxtaposed(values, node)
        parts = list(map(as_term, values, (node.function, *node.arguments)))
        return self._measured(core.Apply(node.span, parts[0], parts[1:]), parts)

    def _each(self, nodes: Sequence[t.Term], frame: Frame) -> Steps[list[Value]]:
        values = []
        for node in nodes:
            values.append((yield self.evaluate(node, frame)))
        return values

    def _tuple(self, node: t.Tuple, frame: Frame) -> Steps[Value]:
        parts = []
        for part in node.parts:
            parts.append((yield self.evaluate(part, frame)))
        return self._measured(tuple_of(parts, node.span))

    def _comprehension(self, node: t.Comprehension, frame: Frame) -> Steps[Value]:
        parts: list[Value] = []
        yield self._iterate(node.clauses, 0, node.part, frame, parts)
        return self._measured(tuple_of(parts, node.span))

    def _loop(self, node: t.Loop, frame: Frame) -> Steps[Value]:
        values: list[Value] = []
        yield self._iterate([node.clause], 0, node.body, frame, values)
        stages = [as_term(value, node.body) for value in values]
        return self._measured(core.Pipe(node.span, stages), stages)

    def _iterate(
        self, clauses: list[t.Clause], at: int, body: t.Term, frame: Frame, found: list[Value]
    ) -> Steps[None]:
        """Adds to `found` the body's value for each choice that the clauses from `at` on allow."""
        clause, last = clauses[at], at + 1 == len(clauses)
        subject = yield self.evaluate(clause.subject, frame)
        choices: Sequence[Value] | None
        if clause.pattern is None:
            choices = range(as_truth(subject, clause.subject.span))
        elif (choices := entries(subject)) is None:
            advice = f"to count, write `0..{subject}`" if isinstance(subject, int) else ""
            raise wrong_kind("a range or a tuple", subject, clause.subject.span, advice)
        self.budget.spend(length(choices), clause.subject.span)
        shadowed = frame.shadow(clause.pattern) if clause.pattern else {}
        try:
            for choice in choices:
                if clause.pattern:
                    frame.assign(clause.pattern, choice)
                if last:
                    found.append((yield self.evaluate(body, frame)))
                else:
                    yield self._iterate(clauses, at + 1, body, frame, found)
        finally:
            frame.restore(shadowed)

    def _if(self, node: t.If, frame: Frame) -> Steps[Value]:
        holds = as_truth((yield self.evaluate(node.condition, frame)), node.condition.span)
        value: Value = yield self.evaluate(node.then if holds else node.otherwise, frame)
        return value

    def _index(self, node: t.Index, frame: Frame) -> Steps[Value]:
        subject = yield self.evaluate(node.subject, frame)
        if isinstance(subject, Declared | Builtin) and parameters_of(subject):
            value: Value = yield self.definitions.instantiate(subject, node, frame)
            return value
        if len(node.arguments) > 1 and (isinstance(subject, core.Use) or entries(subject)):
            name = node.subject.span.text
            raise ZetaError(
                ArgumentCount(node.span, name, "one index", len(node.arguments), f"{name}[a..b]")
            )
        index = node.arguments[0]
        value = select(subject, (yield self.evaluate(index, frame)), node.span, index.span)
        if isinstance(value, core.Tuple) and value.span is node.span:
            self.budget.spend(len(value.parts) // 4, node.span)
        return value

    def _chain(self, node: t.Chain, frame: Frame) -> Steps[Value]:
        parts = []
        for operand in node.operands:
            parts.append(as_term((yield self.evaluate(operand, frame)), operand))
        if node.operator == "⊗":
            return self._measured(core.Parallel(node.span, parts), parts)
        stages = parts if node.operator == ">>" else parts[::-1]
        return self._measured(core.Pipe(node.span, stages), stages)

    def _binary(self, node: t.Binary, frame: Frame) -> Steps[Value]:
        operator = node.operator
        if operator == "→":
            _misplaced_type(node, frame)
        left = yield self.evaluate(node.left, frame)
        if operator in ("and", "or"):
            if as_truth(left, node.left.span) == (operator == "or"):
                return Truth(operator == "or")
            return Truth(as_truth((yield self.evaluate(node.right, frame)), node.right.span))
        right = yield self.evaluate(node.right, frame)
        if operator == "@":
            function, index = as_term(left, node.left), node.right.span
            wires = wires_named(right, index, self._most_wires)
            self.budget.spend(len(wires) // 4, index)
            size, oldest = function.size + 1, function.oldest
            return core.Placed(node.span, function, wires, index, size=size, oldest=oldest)
        if operator == "..":
            return range(as_integer(left, node.left.span), as_integer(right, node.right.span))
        if operator == "*" and is_term(left):
            advice = "compose with `∘` or `>>`; as an argument, unit is written `⟨⟩`"
            raise wrong_kind("a number before `*`", left, node.left.span, advice)
        if type(left) is not int or type(right) is not int or operator in "/^":
            left, right = as_number(left, node.left.span), as_number(right, node.right.span)
            self.budget.spend(arithmetic.effort(left) + arithmetic.effort(right), node.span)
        elif (bits := left.bit_length() + right.bit_length()) > arithmetic.BITS_A_STEP:
            self.budget.spend(bits // arithmetic.BITS_A_STEP, node.span)
        if operator in COMPARISONS:
            return Truth(arithmetic.compare(operator, left, right, node.span))
        return arithmetic.calculate(operator, left, right, node.span)

    def _prefix(self, node: t.Prefix, frame: Frame) -> Steps[Value]:
        value = yield self.evaluate(node.operand, frame)
        if node.operator == "not":
            return Truth(not as_truth(value, node.operand.span))
        return arithmetic.negated(as_number(value, node.operand.span))

    def _annotated(self, node: t.Annotated, frame: Frame) -> Steps[Value]:
        annotation = yield read_type(node.type, frame, self.evaluate)
        term = as_term((yield self.evaluate(node.term, frame)), node.term)
        return self._measured(core.Annotated(node.span, term, annotation, node.type.span), (term,))

    def _measured(self, term: core.Term, parts: Sequence[core.Term] = ()) -> core.Term:
        for part in parts:
            term.size += part.size
            if part.oldest < term.oldest:
                term.oldest = part.oldest
        if term.size > self.budget.most:
            raise limits.EXPANSION.exceeded(term.span)
        return term


def _is_numeric(value: Value) -> bool:
    return not value.pure if isinstance(value, core.Tuple) else not isinstance(value, core.Term)


def _misplaced_type(node: t.Term, frame: Frame) -> None:
    advice = "a type stands only after `:`, and a function is written `λx. …`"
    raise ZetaError(WrongKind(node.span, advice, "a term or a number", "a type"))


def _refuse_missing_dot(node: t.Apply, frame: Frame) -> None:
    """`ζx ⟨x, x⟩` parses as a state applied to things, but x is then unknown."""
    if isinstance(node.function, t.Generator) and node.function.legs is None:
        first = node.arguments[0]
        names = first.parts if isinstance(first, t.Tuple) else [first]
        # Such a state could take one argument at most: an effect.
        known = frame.knows if len(node.arguments) == 1 else frame.locals.__contains__
        if any(isinstance(name, t.Name) and not known(name.name) for name in names):
            binder = Span(node.span.source, node.function.span.start, first.span.end)
            raise ZetaError(MissingDot(binder, binder.text))


def _juxtaposed(values: list[Value], node: t.Apply) -> Number:
    """Numbers side by side multiply, as in `3π`, and a function takes the one that follows it."""
    pending = list(zip(values, (node.function, *node.arguments), strict=True))[::-1]
    product: Number = 1
    while pending:
        value, written = pending.pop()
        if isinstance(value, Builtin) and not value.parameters and pending:
            argument, written = pending.pop()
            value = _call(value.name, argument, written.span, node.span)
        elif isinstance(value, core.Term) and isinstance(values[0], int | Real):
            as_term(values[0], node.function)
        product = arithmetic.calculate("*", product, as_number(value, written.span), node.span)
    return product


def _call(function: str, argument: Value, at: Span, whole: Span) -> Number:
    if function != "len":
        return arithmetic.evaluate(function, as_number(argument, at), whole)
    if (parts := entries(argument)) is not None:
        return length(parts)
    if not isinstance(argument, core.Use):
        raise wrong_kind("a tuple or a range", argument, at)
    if argument.wires is not None:
        return len(argument.wires)
    variable = argument.variable
    if variable.type is None or not is_closed(word_of(variable.type)):
        advice = f"widths are inferred only later, so annotate it, as in `{variable.name}:4`"
        raise wrong_kind("something of known length", argument, at, advice)
    return narrowest(word_of(variable.type))
