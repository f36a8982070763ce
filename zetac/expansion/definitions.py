"""Uses of definitions and templates. Each is expanded once for each list of closed arguments."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

from zetac import limits
from zetac.core import terms as core
from zetac.core.blame import in_prelude, used_at
from zetac.core.budget import Budget
from zetac.core.numbers import Number, Real, symbol
from zetac.diagnostics import Diagnostic, Note, ZetaError, located
from zetac.expansion.annotations import read_type
from zetac.expansion.errors import AmbiguousName, ArgumentCount, Circular, NotClosed
from zetac.expansion.frames import Failed, Frame, free_variables
from zetac.expansion.modules import Builtin, Clash, Declared, Entry, ImportedCircuit, span_of
from zetac.expansion.values import (
    Template,
    Value,
    as_integer,
    as_number,
    as_term,
    is_term,
    name_of,
    parameters_of,
    show_value,
    tuple_of,
    wrong_kind,
)
from zetac.phrases import counted
from zetac.source import Span
from zetac.syntax import terms as t
from zetac.trampoline import Steps

_FORMAL = symbol(core.FORMAL_ANGLE)
_IN_PROGRESS = object()
# What one more instance of a template costs, in steps of the budget.
_INSTANCE_STEPS = 25


class Unparsed(Diagnostic):
    """The use of something whose own fault has been reported. Only an editor meets it."""

    title = "this depends on an item that has an error"


class Definitions:
    """`overrides` replaces a numeric definition, and `bound` gives parameters their values."""

    def __init__(self, evaluate: Callable[[t.Term, Frame], Any], budget: Budget) -> None:
        self.overrides: dict[Entry, Value] = {}
        self.bound: dict[str, Number] = {}
        self._evaluate = evaluate
        self._budget = budget
        self._known: dict[Hashable, Any] = {}
        self._any_angle: dict[Template, core.Unit | None] = {}
        self._depth, self._most_depth = 0, limits.TEMPLATE_DEPTH.value

    def look_up(self, name: t.Name, frame: Frame) -> Steps[Value] | Value:
        entry = frame.module.find(name.name)
        if entry is None:
            raise ZetaError(Unparsed(name.span) if frame.module.incomplete else frame.unknown(name))
        if isinstance(entry, Clash):
            notes = tuple(Note(span_of(e), "defined here") for e in (entry.first, entry.second))
            raise ZetaError(AmbiguousName(name.span, name.name, notes=notes))
        return self.use(entry, name.span)

    def use(self, entry: Declared | ImportedCircuit | Builtin, span: Span) -> Steps[Value] | Value:
        known = self._known.get(entry)
        if known is None or known is _IN_PROGRESS:
            return self._first_use(entry, span)
        return _reference(known, span)

    def _first_use(self, entry: Declared | ImportedCircuit | Builtin, span: Span) -> Steps[Value]:
        value: Value
        if entry in self.overrides:
            value = self.overrides[entry]
        elif isinstance(entry, ImportedCircuit):
            value = _circuit(entry)
        elif isinstance(entry, Builtin):
            value = core.Hadamard(span) if entry.name == "H" else entry
        elif parameters_of(entry):
            value = entry
        else:
            value = yield self._guarded(entry, entry, (), span)
        name, is_ours = (
            ("", False) if isinstance(entry, ImportedCircuit) else (name_of(entry), _is_ours(entry))
        )
        self._known[entry] = _stored(value, name, "", is_ours)
        return _reference(self._known[entry], span)

    def _guarded(
        self, key: Hashable, entry: Declared, arguments: Sequence[Value | Failed], span: Span
    ) -> Steps[Value]:
        if self._known.get(key) is _IN_PROGRESS:
            name = _label(entry, arguments) if arguments else name_of(entry)
            raise ZetaError(Circular(span, name))
        self._known[key] = _IN_PROGRESS
        try:
            value: Value = yield self._body(entry, arguments, span)
        except ZetaError as error:
            raise located(error, entry.item.span) from None
        finally:
            del self._known[key]
        return value

    def _body(
        self, entry: Declared, arguments: Sequence[Value | Failed], span: Span
    ) -> Steps[Value]:
        item = entry.item
        frame = Frame(entry.module, dict(zip(parameters_of(entry), arguments, strict=True)))
        if isinstance(item, t.Parameter):
            return (yield from self._parameter(item, frame))
        if item.body is None:
            raise ZetaError(Unparsed(span))
        annotation = (yield read_type(item.type, frame, self._evaluate)) if item.type else None
        value: Value = yield self._evaluate(item.body, frame)
        if item.type is None or annotation is None:
            return value
        term = as_term(value, item.body)
        size, oldest = term.size, term.oldest
        return core.Annotated(
            item.body.span, term, annotation, item.type.span, size=size, oldest=oldest
        )

    def _parameter(self, item: t.Parameter, frame: Frame) -> Steps[Value]:
        names = yield from self.parameter_names(item, frame)
        values = [self.bound[name] if name in self.bound else symbol(name) for name in names]
        return tuple_of(values, item.span) if item.length else values[0]

    def parameter_names(self, item: t.Parameter, frame: Frame) -> Steps[list[str]]:
        if item.length is None:
            return [item.name.name]
        length = as_integer((yield self._evaluate(item.length, frame)), item.length.span)
        if length < 0:
            raise wrong_kind("a length", length, item.length.span)
        self._budget.spend(4 * length, item.length.span)
        return [f"{item.name.name}[{k}]" for k in range(length)]

    def instantiate(self, template: Template, use: t.Index, frame: Frame) -> Steps[Value]:
        _check_count(template, use)
        arguments: list[Value | Failed] = []
        for node in use.arguments:
            try:
                arguments.append(_shared((yield self._evaluate(node, frame))))
            except ZetaError as error:
                if isinstance(template, Builtin) or isinstance(error.diagnostic, limits.OverLimit):
                    raise
                arguments.append(Failed(error.diagnostic))
        key = (template, *map(_key, arguments))
        known = self._known.get(key)
        if known is not None and known is not _IN_PROGRESS:
            return _reference(known, use.span)
        if len(arguments) == 1 and isinstance(angle := arguments[0], int | Real):
            if template not in self._any_angle:
                yield self._try_any_angle(template, use)
            if unit := self._any_angle[template]:
                return core.Reference(use.span, unit, angle)
        self._budget.spend(_INSTANCE_STEPS, use.span)
        value: Value = yield self._expand(key, template, arguments, use)
        label = _label(template, arguments)
        if any(isinstance(a, core.Term) and a.oldest != core.CLOSED for a in arguments):
            if (
                not isinstance(value, core.Term)
                or isinstance(value, core.Use)
                or not is_term(value)
            ):
                return value
            return core.Inlined(use.span, value, label, size=value.size + 1, oldest=value.oldest)
        is_ours = _is_ours(template) and not any(isinstance(a, core.Term) for a in arguments)
        self._known[key] = _stored(value, name_of(template), label, is_ours)
        return _reference(self._known[key], use.span)

    def _try_any_angle(self, template: Template, use: t.Index) -> Steps[None]:
        """If one of our templates expands with a symbol, that expansion serves for every angle."""
        self._any_angle[template] = None
        if _is_ours(template):
            try:
                value = yield self._expand((template, _FORMAL), template, [_FORMAL], use)
            except ZetaError:
                return
            self._any_angle[template] = core.Unit(value, "", True, name_of(template))

    def _expand(
        self, key: Hashable, template: Template, arguments: list[Value | Failed], use: t.Index
    ) -> Steps[Value]:
        if isinstance(template, Builtin):
            assert not isinstance(arguments[0], Failed)
            return _builtin(template.name, arguments[0], use)
        if self._depth >= self._most_depth:
            raise limits.TEMPLATE_DEPTH.exceeded(use.span)
        self._depth += 1
        try:
            value: Value = yield self._guarded(key, template, arguments, use.span)
        except ZetaError as error:
            if error.diagnostic.span is use.span and isinstance(error.diagnostic, Circular):
                raise
            label = _label(template, arguments)
            raise ZetaError(used_at(error.diagnostic, use.span, label)) from None
        finally:
            self._depth -= 1
        return value


def _is_ours(template: Template) -> bool:
    return isinstance(template, Builtin) or in_prelude(template.item.span)


def _check_count(template: Template, use: t.Index) -> None:
    parameters, name = parameters_of(template), name_of(template)
    if len(parameters) != len(use.arguments):
        wanted = counted(len(parameters), "argument")
        form = f"{name}[{', '.join(parameters)}]"
        raise ZetaError(ArgumentCount(use.span, name, wanted, len(use.arguments), form))


def _builtin(name: str, argument: Value, use: t.Index) -> core.Term:
    written = use.arguments[0]
    if name == "G":
        return core.Gadget(use.span, as_number(argument, written.span, "an angle"))
    body = as_term(argument, written)
    if body.oldest != core.CLOSED:
        free = next(free_variables(body))
        raise ZetaError(NotClosed(free.span, name, free.variable.name))
    return (core.Adjoint if name == "adj" else core.Control)(use.span, body, size=body.size + 1)


def _circuit(entry: ImportedCircuit) -> core.Term:
    from zetac.formats.qasm.width import declared_qubits

    span = entry.item.span
    try:
        return core.Circuit(span, entry.source, declared_qubits(entry.source), span)
    except ZetaError as error:
        raise ZetaError(replace(error.diagnostic, notes=(Note(span, "imported here"),))) from None


def _shared(argument: Value) -> Value:
    """A closed term becomes a unit, so that its copies are typed once."""
    if not isinstance(argument, core.Term) or isinstance(argument, core.Reference | core.Tuple):
        return argument
    if argument.oldest != core.CLOSED:
        return argument
    return _reference(core.Unit(argument), argument.span)


def _stored(value: Value, name: str, label: str, from_prelude: bool) -> core.Unit | Value:
    if isinstance(value, core.Term) and is_term(value):
        return core.Unit(value, label, from_prelude, name)
    return value


def _reference(known: core.Unit | Value, span: Span) -> Value:
    if not isinstance(known, core.Unit):
        return known
    is_gate = known.from_prelude and not known.label
    return core.Reference(span, known, size=1 if is_gate else known.body.size)


def _key(argument: Value | Failed) -> Hashable:
    if isinstance(argument, core.Reference):
        return argument.unit, argument.angle
    return (argument.start, argument.stop) if isinstance(argument, range) else argument


def _label(template: Template, arguments: Sequence[Value | Failed]) -> str:
    shown = ("…" if isinstance(a, Failed) else show_value(a, 1) for a in arguments)
    return f"{name_of(template)}[{', '.join(shown)}]"
