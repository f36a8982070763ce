"""A program, and the stages that it goes through: parse, expand, check, lower."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from zetac.checker import typed
from zetac.checker.inference import Checker
from zetac.checker.show import TypeNames
from zetac.collector import collector_paused
from zetac.core import terms as core
from zetac.core.types import Arrow, Copies, Type, Var
from zetac.diagnostics import Diagnostic, ZetaError
from zetac.expansion.errors import NoEntry
from zetac.expansion.evaluator import Evaluator
from zetac.expansion.frames import Frame
from zetac.expansion.modules import Declared, Loader
from zetac.expansion.values import Value, as_term, show_value
from zetac.formats.qasm.code import Code
from zetac.frontend.scopes import unknown_in_templates
from zetac.phrases import did_you_mean
from zetac.source import Source, Span
from zetac.syntax import terms as t
from zetac.syntax.characters import typed_name
from zetac.trampoline import run

if TYPE_CHECKING:
    from zetac_passes.diagram import Diagram


@dataclass(frozen=True)
class Lowered:
    """`parameters` are those still unbound, in order. `labels` name the binders' spiders."""

    diagram: Diagram
    type: str
    warnings: list[Diagnostic]
    parameters: dict[str, Span]
    labels: dict[int, str]


@dataclass(frozen=True)
class Definition:
    """A term has a `type`, a number has a `value`, and a template has `parameters`."""

    name: str
    span: Span
    parameters: tuple[str, ...] = ()
    type: str = ""
    value: str = ""
    remark: str = ""

    def __str__(self) -> str:
        head = self.name + f"[{', '.join(self.parameters)}]" * bool(self.parameters)
        parts = ((" : ", self.type), (" = ", self.value), ("  # ", self.remark))
        return head + "".join(mark + text for mark, text in parts if text)


@dataclass(frozen=True)
class Checked:
    definitions: list[Definition]
    warnings: list[Diagnostic]


@dataclass(frozen=True)
class Assertion:
    span: Span
    equal: bool
    _program: Program = field(repr=False)
    _sides: tuple[typed.Definition, typed.Definition] = field(repr=False)

    def sides(self) -> tuple[Lowered, Lowered]:
        return self._program.lowered(self._sides[0]), self._program.lowered(self._sides[1])


class Program:
    """A parsed file with its imports. Each definition is expanded and typed when first needed."""

    def __init__(
        self, source: Source | t.File, loader: Loader, checker: Checker, evaluator: Evaluator
    ) -> None:
        self.module = loader.load(source)
        self._loader = loader
        self.parameters: dict[str, Span] = {}
        self.checker, self.evaluator = checker, evaluator
        self._assertions: list[Assertion] | None = None

    @property
    def files(self) -> list[Path]:
        """Those that it imports, and those that they include."""
        files = list(self._loader.files)
        for circuit in self._loader.circuits:
            with suppress(ZetaError):  # which is reported if the circuit is used
                files += Code(circuit).included
        return list(dict.fromkeys(files))

    @collector_paused()
    def lower(
        self, entry: str = "main", fuse: bool = True, shape: tuple[int, int] | None = None
    ) -> Lowered:
        """A generic program takes the `shape`, its numbers of inputs and outputs, if it can."""
        term = self.term(entry)
        program = self.checker.program(term)
        self._check_definitions()
        if shape is not None:
            program = self._fitted(term, Arrow(Copies(shape[0]), Copies(shape[1]))) or program
        return self.lowered(program, fuse)

    def term(self, entry: str = "main") -> core.Term:
        """The expanded term of a definition."""
        entry = entry if entry in self.module.own else typed_name(entry)
        found = self.module.own.get(entry) or self.module.imported.get(entry)
        if found is None:
            raise ZetaError(self._no_entry(entry))
        span = Span(self.module.file.source, 0, 0)
        if isinstance(found, Declared) and isinstance(found.item, t.Definition):
            span = (found.item.body or found.item).span
            if found.item.parameters:
                span = found.item.name.span
        name = t.Name(span, entry)
        return as_term(self._value(name), name)

    @collector_paused()
    def check(self) -> Checked:
        """Types everything, and lowers nothing."""
        definitions = [self.describe(entry) for entry in self.declared()]
        self.assertions()
        warnings = [*self.checker.warnings.values(), *unknown_in_templates(self.module)]
        return Checked(definitions, warnings)

    @collector_paused()
    def assertions(self) -> list[Assertion]:
        if self._assertions is None:
            items = [item for item in self.module.file.items if isinstance(item, t.Assertion)]
            self._assertions = list(map(self.assertion, items))
        return list(self._assertions)

    def assertion(self, item: t.Assertion) -> Assertion:
        """The two sides take the same type if they can, so that `id` has the width it needs."""
        terms = [as_term(self._value(side), side) for side in (item.left, item.right)]
        left, right = (core.Reference(term.span, core.Unit(term)) for term in terms)
        apart = self.checker.program(left), self.checker.program(right)
        common = Var()
        both = [core.Annotated(side.span, side, common, side.span) for side in (left, right)]
        try:
            pair = self.checker.program(core.Tuple(item.span, both, True))
        except ZetaError:
            return Assertion(item.span, item.equal, self, apart)
        return Assertion(item.span, item.equal, self, pair.halves())

    def describe(self, entry: Declared) -> Definition:
        item = entry.item
        name, span = item.name.name, item.name.span
        if isinstance(item, t.Parameter):
            value = run(self.evaluator.definitions.use(entry, span))
            length = (str(len(value.parts)),) if isinstance(value, core.Tuple) else ()
            return Definition(name, span, length, "angle")
        if item.parameters:
            return Definition(name, span, tuple(parameter.name for parameter in item.parameters))
        value = run(self.evaluator.definitions.use(entry, span))
        if not isinstance(value, core.Reference):
            return Definition(name, span, value=show_value(value))
        show = TypeNames()
        type = show(run(self.checker.definition(value.unit)).scheme.type)
        remark = "or wider" * show.widened
        if name == "main" and (narrowest := TypeNames()(self.checker.program(value).scheme.type)):
            type, remark = narrowest, f"in general {type}" * (narrowest != type and not remark)
        return Definition(name, span, type=type, remark=remark)

    @collector_paused()
    def lowered(self, program: typed.Definition, fuse: bool = True) -> Lowered:
        from zetac.lowering.lowering import Lowering

        lowering = Lowering(fuse)
        diagram, labels = lowering.program(program)
        warnings = list((lowering.warnings | self.checker.warnings).values())
        warnings.sort(key=lambda warning: warning.span.start if warning.span else 0)
        type = TypeNames()(program.scheme.type)
        return Lowered(diagram, type, warnings, dict(self.parameters), labels)

    def _check_definitions(self) -> None:
        """A fault in any definition is a fault of the file, though the entry may not use it."""
        for entry in self.declared():
            if isinstance(value := self._value(entry.item.name), core.Reference):
                run(self.checker.definition(value.unit))

    def declared(self) -> list[Declared]:
        """The file's own definitions and parameters, in order."""
        entries = self.module.own.values()
        return [e for e in entries if isinstance(e, Declared) and e.module is self.module]

    def _value(self, term: t.Term) -> Value:
        value: Value = run(self.evaluator.evaluate(term, Frame(self.module)))
        return value

    def _fitted(self, term: core.Term, type: Type) -> typed.Definition | None:
        try:
            return self.checker.program(core.Annotated(term.span, term, type, term.span))
        except ZetaError:
            return None

    def _no_entry(self, entry: str) -> Diagnostic:
        source, names = self.module.file.source, list(self.module.own)
        advice = did_you_mean(entry, names)
        if not names:
            advice = "write a term, such as `ζx. ⟨x, x⟩`, or `def main = …`"
        elif not advice:
            advice = f"add `def {entry} = …`, or name another with `--entry {names[-1]}`"
        return NoEntry(None, advice, source.name, entry)
