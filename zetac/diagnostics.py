"""Errors and warnings as data, and their text."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, NamedTuple

from zetac.phrases import printable
from zetac.source import Span

_CLIP = 100


class Note(NamedTuple):
    """A second place that bears on a fault. With no text it is only underlined."""

    span: Span | None
    text: str = ""


@dataclass(frozen=True)
class Diagnostic:
    """A subclass adds the facts as fields, and words them in `title` and `help`."""

    title: ClassVar[str]
    help: ClassVar[str] = ""
    severity: ClassVar[str] = "error"

    span: Span | None
    notes: tuple[Note, ...] = field(default=(), kw_only=True)

    @property
    def message(self) -> str:
        return self.title.format_map(self._facts())

    @property
    def hint(self) -> str:
        return self.help.format_map(self._facts())

    def _facts(self) -> dict[str, object]:
        return {fact.name: getattr(self, fact.name) for fact in fields(self)}

    def render(self) -> str:
        place = f"{self.span}: " if self.span else ""
        lines = [f"{place}{self.severity}: {self.message}"]
        if self.span:
            lines += _excerpt(self.span, [n.span for n in self.notes if n.span and not n.text])
        lines += [
            f"note: {n.span}: {n.text}" if n.span else f"note: {n.text}"
            for n in self.notes
            if n.text
        ]
        if self.hint:
            lines.append(f"help: {self.hint}")
        return "\n".join(printable(part) for line in lines for part in line.split("\n"))


@dataclass(frozen=True)
class Advised(Diagnostic):
    """An error whose hint depends on more than its facts."""

    help = "{advice}"
    advice: str


@dataclass(frozen=True)
class Fault(Diagnostic):
    """An error with no facts beyond its words."""

    title = "{text}"
    help = "{advice}"
    text: str
    advice: str = ""


@dataclass(frozen=True)
class Caution(Fault):
    """A warning with no facts beyond its words."""

    severity = "warning"


class ZetaError(Exception):
    """A fault in the user's input. `line` and `column` count from 1, or are None."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic

    @property
    def line(self) -> int | None:
        return self.diagnostic.span.line if self.diagnostic.span else None

    @property
    def column(self) -> int | None:
        return self.diagnostic.span.column if self.diagnostic.span else None

    def __str__(self) -> str:
        return self.diagnostic.render()

    def _render_traceback_(self) -> list[Any]:
        """IPython shows this in place of a traceback."""
        return str(self).split("\n")


def fault(text: str, advice: str = "", span: Span | None = None) -> ZetaError:
    return ZetaError(Fault(span, text, advice))


def located(error: ZetaError, span: Span) -> ZetaError:
    """The error, at `span` if it has no place of its own, as a limit deep in a walk has not."""
    return error if error.diagnostic.span else ZetaError(replace(error.diagnostic, span=span))


def _excerpt(main: Span, others: list[Span]) -> list[str]:
    """The source lines that the spans start on, with ^ under `main` and - under the others."""
    marked = [(span, "-") for span in others if span.source is main.source] + [(main, "^")]
    numbers = sorted({span.line for span, _ in marked})
    gutter = len(str(numbers[-1]))
    lines = []
    for number in numbers:
        here = [(span, mark) for span, mark in marked if span.line == number]
        text = main.source.line_text(number).replace("\t", " ")
        start = max(0, here[-1][0].column - _CLIP // 2) if len(text) > _CLIP else 0
        shown = text[start : start + _CLIP]
        marks = [" "] * (len(shown) + 1)
        for span, mark in here:
            first = span.column - 1 - start
            stop = max(first + 1, min(first + span.end - span.start, len(shown)))
            for at in range(max(first, 0), min(stop, len(marks))):
                marks[at] = mark
        under = "".join(m * _cells(c) for m, c in zip(marks, shown + " ", strict=True))
        before, after = "…" * (start > 0), "…" * (start + _CLIP < len(text))
        lines.append(f"{number:>{gutter}} | {before}{shown}{after}".rstrip())
        lines.append(f"{'':>{gutter}} | {' ' * len(before)}{under}".rstrip())
    return lines


def _cells(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
