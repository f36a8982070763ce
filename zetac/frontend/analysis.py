"""What an editor asks about a file. It types and never lowers, and one fault hides no other."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from zetac.checker.inference import Checker
from zetac.checker.show import TypeNames
from zetac.collector import collector_paused
from zetac.core.blame import in_prelude
from zetac.core.budget import Budget
from zetac.core.types import Type
from zetac.diagnostics import Diagnostic, Note, ZetaError
from zetac.expansion.definitions import Unparsed
from zetac.expansion.evaluator import Evaluator
from zetac.expansion.modules import Builtin, Clash, Declared, Entry, Loader, span_of
from zetac.expansion.values import parameters_of
from zetac.frontend.program import Definition, Program
from zetac.frontend.scopes import locate, unknown_in_templates
from zetac.source import Source, Span
from zetac.syntax import terms as t
from zetac.syntax.lexer import tokenise

T = TypeVar("T")

# An editor cannot wait for a huge expansion: so many steps for one item, and for the whole file.
_STEPS_AN_ITEM, _STEPS_A_FILE = 150_000, 450_000
_BUILTIN_DETAILS = {
    "H": "H : 'a → 'a",
    "G": "G[α] : 'a → ⊤  # the phase gadget",
    "adj": "adj[F]  # the adjoint",
    "ctrl": "ctrl[F]  # F, controlled by a new first wire",
}


@dataclass(frozen=True)
class TooLargeToCheck(Diagnostic):
    severity = "warning"
    title = "this is too large to check while editing, or its recursion never ends"
    help = "`zetac check` checks it in full"


class Name(NamedTuple):
    """`kind` is variable, definition, template, number, parameter or function."""

    name: str
    kind: str
    detail: str


class _Impatient(Exception):
    pass


class _Patience(Budget):
    """Gives up early, unless one step shows that the real limit would be passed too."""

    def run_out(self, steps: int, span: Span | None) -> None:
        if steps > self.most:
            super().run_out(steps, span)
        raise _Impatient


@collector_paused()
def analyse(source: Source | t.File, open_files: Mapping[Path, str] | None = None) -> Analysis:
    """Never raises. An import reads `open_files` before the disk."""
    return Analysis(source, open_files)


class Analysis:
    """A definition is typed only once an answer needs it."""

    def __init__(self, source: Source | t.File, open_files: Mapping[Path, str] | None) -> None:
        self._faults: list[Diagnostic] = []
        self._seen: list[tuple[Span, Type]] = []
        self._patience = patience = _Patience()
        self._spent = 0
        loader, checker = Loader(self._faults, open_files), Checker(patience, self._seen)
        self._program = Program(source, loader, checker, Evaluator(patience))
        self._module = self._program.module
        self._described: dict[Entry, Definition] = {}

    @cached_property
    @collector_paused()
    def definitions(self) -> list[Definition]:
        return [self._describe(entry) for entry in self._program.declared()]

    @cached_property
    @collector_paused()
    def diagnostics(self) -> list[Diagnostic]:
        """All lie in this file: one in an import is shown where it is imported."""
        program, module = self._program, self._module
        for entry in program.declared():
            self._describe(entry)
        for item in module.file.items:
            if isinstance(item, t.Assertion):
                self._attempt(partial(program.assertion, item), item.span, self._faults)
        found = [*self._faults, *program.checker.warnings.values(), *unknown_in_templates(module)]
        return _distinct(found, module.file.source)

    @collector_paused()
    def hover(self, offset: int) -> tuple[Span, str] | None:
        """The name or generator at an offset, and a line about it."""
        node, local, entry = self._resolve(offset)
        if not isinstance(node, t.Name | t.NamePattern | t.Generator):
            return None
        types = self._types_at(node.span)
        if entry is not None:
            detail = self._name(node.span.text, entry).detail
            here = f"here: {types}" if types and f": {types}" not in detail else ""
            return node.span, "\n".join(filter(None, (detail, here)))
        if not (types or local):
            return None
        remark = f"  # {local[1]}" if local and local[1] else ""
        return node.span, node.span.text + f" : {types}" * bool(types) + remark

    def definition(self, offset: int) -> Span | None:
        node, local, entry = self._resolve(offset)
        if isinstance(node, t.Import) and node in self._module.targets:
            return Span(self._module.targets[node], 0, 0)
        return local[0] if local else span_of(entry) if entry else None

    @collector_paused()
    def names(self, offset: int) -> list[Name]:
        """Those in scope, the innermost first."""
        item = self._item_at(offset)
        found = {n: self._name(n, entry) for n, entry in reversed(self._module.visible().items())}
        if isinstance(item, t.Definition) and item.body is None:
            scope = {name: "" for name in _names_before(item, offset) if name not in found}
        else:
            scope = {n: v.role for n, v in locate(item, offset)[1].items()} if item else {}
        inner = [Name(name, "variable", role) for name, role in scope.items() if name != "_"]
        return [*reversed(inner), *(name for name in found.values() if name.name not in scope)]

    def _item_at(self, offset: int) -> t.Item | None:
        source = self._module.file.source
        items = (item for item in reversed(self._module.file.items) if item.span.source is source)
        return next((item for item in items if item.span.start <= offset), None)

    def _resolve(self, offset: int) -> tuple[t.Node | None, tuple[Span, str] | None, Entry | None]:
        """The node at an offset, and what it names: a binder with its role, or an entry."""
        item = self._item_at(offset)
        node, scope = locate(item, offset) if item else (None, {})
        if node is None or not node.span.start <= offset <= node.span.end or not node.span.text:
            return None, None, None
        if isinstance(node, t.NamePattern):
            return node, (node.span, ""), None
        if not isinstance(node, t.Name):
            return node, None, None
        if node.name in scope:
            return node, scope[node.name][1:], None
        return node, None, self._module.find(node.name)

    def _types_at(self, span: Span) -> str:
        """A template's body has a type for each use."""
        item = self._item_at(span.start)
        entry = self._module.own.get(item.name.name) if isinstance(item, t.Definition) else None
        if isinstance(entry, Declared) and not parameters_of(entry):
            self._describe(entry)
        else:
            _ = self.diagnostics  # types every use of a template, and the assertions
        types = [type for at, type in self._seen if at == span][:50]
        try:
            shown = list(dict.fromkeys(TypeNames()(type) for type in types))
        except ZetaError:
            return ""
        return ", or ".join(shown[:3]) + ", …" * (len(shown) > 3)

    def _name(self, name: str, entry: Entry) -> Name:
        if isinstance(entry, Builtin):
            kind = "template" if entry.parameters else "definition" if name == "H" else "function"
            return Name(name, kind, _BUILTIN_DETAILS.get(name, f"{name}(x)"))
        if isinstance(entry, Clash):
            return Name(name, "definition", f"{name}  # defined by more than one import")
        if not isinstance(entry, Declared):
            return Name(name, "definition", f"{name}  # the circuit in {entry.item.path}")
        found = _of_prelude(entry) if in_prelude(entry.item.span) else self._describe(entry)
        found = replace(found, name=name)
        kind = "template" if found.parameters else "number" if found.value else "definition"
        return Name(name, "parameter" if isinstance(entry.item, t.Parameter) else kind, str(found))

    def _describe(self, entry: Declared) -> Definition:
        if entry not in self._described:
            name, faults = entry.item.name, self._faults if entry.module is self._module else []
            found = self._attempt(lambda: self._program.describe(entry), name.span, faults)
            self._described[entry] = found or Definition(name.name, name.span)
        return self._described[entry]

    def _attempt(self, work: Callable[[], T], span: Span, faults: list[Diagnostic]) -> T | None:
        allowed = _STEPS_AN_ITEM // (100 if self._spent > _STEPS_A_FILE else 1)
        self._patience.left = allowed
        try:
            return work()
        except _Impatient:
            faults.append(TooLargeToCheck(span))
        except ZetaError as error:
            if not isinstance(error.diagnostic, Unparsed):
                faults.append(_brought_to(error.diagnostic, span))
        finally:
            self._spent += allowed - max(self._patience.left, 0)
        return None


@cache
def _of_prelude(entry: Declared) -> Definition:
    empty = Program(Source(""), Loader(), Checker(Budget()), Evaluator(Budget()))
    return empty.describe(entry)


def _brought_to(diagnostic: Diagnostic, fallback: Span | None) -> Diagnostic:
    """A fault in another file moves to the place in this one that led to it."""
    home, span = fallback.source if fallback else None, diagnostic.span
    if span is not None and span.source is home:
        return diagnostic
    places = (note.span for note in diagnostic.notes if note.span and note.span.source is home)
    notes = (Note(span, "the fault is here"),) if span else ()
    return replace(diagnostic, span=next(places, fallback), notes=notes)


def _distinct(diagnostics: list[Diagnostic], source: Source) -> list[Diagnostic]:
    """One for each place, in order. Warnings about other files are left to those files."""
    found: dict[int, Diagnostic] = {}
    for diagnostic in diagnostics:
        if diagnostic.severity == "error" or (diagnostic.span and diagnostic.span.source is source):
            here = _brought_to(diagnostic, Span(source, 0, 0))
            found.setdefault(here.span.start if here.span else 0, here)
    return [found[start] for start in sorted(found)]


def _names_before(item: t.Definition, offset: int) -> list[str]:
    """In text that does not parse, any name already typed may be a variable."""
    text = item.span.source.text[item.name.span.end : offset]
    tokens = tokenise(Source(text))
    return [token.text for token in tokens if token.type == "NAME" and token.span.end < len(text)]
