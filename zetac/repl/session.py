"""The definitions that a REPL or a notebook has seen, and the programs made from them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from zetac.bindings import Values
from zetac.checks import failed_assertions, tally
from zetac.diagnostics import Diagnostic, ZetaError
from zetac.frontend import Checked, Definition, Program, load
from zetac.inputs import ProgramInput
from zetac.source import Source
from zetac.syntax import terms as t
from zetac.syntax.parser import parse

# A bare term is checked under a name that no program can write, so that it hides nothing.
TERM = "the term"


@dataclass(frozen=True)
class Entry(ProgramInput):
    """What was just typed, with the earlier items that it needs."""

    items: Sequence[t.Item] = ()

    @property
    def file(self) -> t.File:
        return t.File(self.source, list(self.items))

    @cached_property
    def program(self) -> Program:
        return load(self.file, self.values)

    def described(self) -> Definition:
        return next(found for found in self.program.check().definitions if found.name == self.entry)


@dataclass(frozen=True)
class Accepted:
    """`lines` describes the new definitions, and `failures` are the assertions that do not hold."""

    lines: list[str]
    warnings: list[Diagnostic]
    failures: Sequence[Diagnostic]


class Session:
    """A name means its latest definition, even within older ones."""

    def __init__(self) -> None:
        self._items: dict[str, t.Item] = {}

    @property
    def items(self) -> list[t.Item]:
        return list(self._items.values())

    def entry(self, file: t.File, name: str = "main", values: Values | None = None) -> Entry:
        """The program that `file` makes here. The session does not change."""
        items = file.items
        if file.bare and name == "main":
            (term,) = items
            assert isinstance(term, t.Definition)
            items, name = [replace(term, name=t.Name(term.name.span, TERM))], TERM
        needed = self._needed(items, [name, *(values or {})])
        return Entry(file.source, dict(values or {}), name, [*needed, *items])

    def accept(self, file: t.File, values: Values | None = None) -> Accepted:
        """Checks the items and keeps them. After an error the session is as it was."""
        program = self.entry(file, TERM, values).program
        checked = program.check()
        failures = failed_assertions(program.assertions())
        for item in file.items:
            if not isinstance(item, t.Assertion):
                self._items.pop(_key(item), None)
                self._items[_key(item)] = item
        names = {_key(item) for item in file.items if not isinstance(item, t.Assertion)}
        lines = [str(found) for found in checked.definitions if found.name in names]
        if total := len(program.assertions()):
            lines.append(tally(total, len(failures)))
        return Accepted(lines, _own_warnings(checked, file.source), failures)

    def forget(self) -> None:
        self._items.clear()

    def _needed(self, items: list[t.Item], more: list[str]) -> list[t.Item]:
        """Only these are checked again, so that a stale definition is in nobody's way."""
        hidden = {_key(item) for item in items if not isinstance(item, t.Assertion)}
        wanted = [name.partition("[")[0] for name in more]
        wanted += [name for item in items for name in _mentions(item)]
        wanted += [k for k in self._items if k.startswith('"')]
        reached = set()
        while wanted:
            name = wanted.pop()
            if name in self._items and name not in hidden and name not in reached:
                reached.add(name)
                wanted += _mentions(self._items[name])
        return [item for name, item in self._items.items() if name in reached]


def _own_warnings(checked: Checked, source: Source) -> list[Diagnostic]:
    """Those about earlier definitions were shown when they were made."""
    return [w for w in checked.warnings if w.span is None or w.span.source is source]


def is_unfinished(text: str) -> bool:
    """Whether `text` does not parse, but more text could mend it."""

    def fault_in(candidate: str) -> int:
        try:
            parse(Source(candidate))
        except ZetaError as error:
            return error.diagnostic.span.start if error.diagnostic.span else 0
        return -1

    # The parser gets as far as a stray character only if all before it was acceptable.
    return fault_in(text) >= 0 and fault_in(text + "\n$") > len(text)


def _key(item: t.Item) -> str:
    """A later item with the same key replaces this one."""
    assert not isinstance(item, t.Assertion)
    if item.name is not None:
        return item.name.name
    assert isinstance(item, t.Import)
    folder = item.span.source.path
    return f'"{(folder.parent / item.path) if folder else item.path}"'


def _mentions(item: t.Item) -> Iterator[str]:
    stack: list[t.Node] = [item]
    while stack:
        node = stack.pop()
        if isinstance(node, t.Name):
            yield node.name
        stack += node.children()
