"""Between the front end's offsets and an editor's positions, which count code units."""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate

from lsprotocol import types

from zetac.source import Source, Span


class Positions:
    """`encoding` is the one agreed with the editor: "utf-8", "utf-16" or "utf-32"."""

    def __init__(self, encoding: str) -> None:
        self._encoding = encoding

    def offset(self, source: Source, position: types.Position) -> int:
        """A position past the end of its line, or of the text, stands for that end."""
        if position.line >= len(source.line_starts):
            return len(source.text)
        ends = list(accumulate(map(self.units, source.line_text(position.line + 1))))
        return source.line_starts[position.line] + bisect_right(ends, position.character)

    def position(self, source: Source, offset: int) -> types.Position:
        line, column = source.position(min(offset, len(source.text)))
        return types.Position(line - 1, self.units(source.line_text(line)[: column - 1]))

    def range(self, span: Span) -> types.Range:
        return types.Range(*(self.position(span.source, end) for end in (span.start, span.end)))

    def units(self, text: str) -> int:
        if self._encoding == "utf-32":
            return len(text)
        if self._encoding == "utf-8":
            return len(text.encode("utf-8", "surrogatepass"))
        return len(text.encode("utf-16-le", "surrogatepass")) // 2
