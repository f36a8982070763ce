"""Text with a name, and places in it."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple


@dataclass(frozen=True, eq=False)
class Source:
    """Lines end in "\\n" alone. Imports are found beside `path`, or in the working directory."""

    text: str = field(repr=False)
    name: str = "<source>"
    path: Path | None = None

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.text.split("\n")[:-1])]

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, counted in characters from 1."""
        line = bisect_right(self.line_starts, offset)
        return line, offset - self.line_starts[line - 1] + 1

    def line_text(self, line: int) -> str:
        start = self.line_starts[line - 1]
        end = self.text.find("\n", start)
        return self.text[start : None if end < 0 else end]

    def span_at(self, line: int, column: int) -> Span:
        """The character at a line and column, or the nearest place that exists."""
        line = min(max(line, 1), len(self.line_starts))
        start = self.line_starts[line - 1] + min(max(column - 1, 0), len(self.line_text(line)))
        return Span(self, start, start + 1)


class Span(NamedTuple):
    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    @property
    def column(self) -> int:
        return self.source.position(self.start)[1]

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"


NOWHERE = Span(Source("", "<value>"), 0, 0)  # of what was computed, and not written
