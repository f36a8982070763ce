"""Parses a changing text, and spares the parser the items that an edit left alone."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from zetac.diagnostics import Diagnostic
from zetac.source import Source, Span
from zetac.syntax import terms as t
from zetac.syntax.parser import parse_leniently

# No string or comment spans lines, so these always start an item.
_ITEM_START = re.compile(r"^(?:def|param|import|assert)(?= )", re.MULTILINE)


@dataclass(frozen=True)
class _Piece:
    """The parse of some whole items, and where each node lies in their text."""

    items: list[t.Item]
    faults: list[Diagnostic]
    places: list[tuple[t.Node, int, int]]

    @staticmethod
    def of(text: str, next_keyword: str) -> _Piece:
        # With the keyword that follows, an item that stops short gets the same words as in place.
        file, faults = parse_leniently(Source(text + next_keyword))
        nodes: list[t.Node] = list(file.items)
        for node in nodes:
            nodes += node.children()
        faults = [
            f for f in faults if f.span is None or f.span.start < len(text) or not next_keyword
        ]
        return _Piece(file.items, faults, [(n, n.span.start, n.span.end) for n in nodes])

    def move_to(self, source: Source, offset: int) -> list[Diagnostic]:
        """Moves the nodes themselves, and returns the faults as they stand there."""

        def moved(span: Span | None) -> Span | None:
            return span and Span(source, span.start + offset, span.end + offset)

        for node, start, end in self.places:
            node.span = Span(source, start + offset, end + offset)
        return [
            replace(
                f, span=moved(f.span), notes=tuple(n._replace(span=moved(n.span)) for n in f.notes)
            )
            for f in self.faults
        ]


class Reparser:
    """A result shares nodes with the one before, which is no longer valid."""

    def __init__(self) -> None:
        self._pieces: dict[tuple[str, str], list[_Piece]] = {}

    def parse(self, source: Source) -> tuple[t.File, list[Diagnostic]]:
        """What `parse_leniently` would give."""
        text = source.text
        keywords = {match.start(): match[0] for match in _ITEM_START.finditer(text)}
        # The first piece takes in whatever comes before the first item.
        starts = [0, *list(keywords)[1:]]
        if len(starts) == 1:
            return parse_leniently(source)
        old, self._pieces = self._pieces, {}
        items: list[t.Item] = []
        faults: list[Diagnostic] = []
        for start, stop in pairwise([*starts, len(text)]):
            key = text[start:stop], keywords.get(stop, "")
            piece = old[key].pop() if old.get(key) else _Piece.of(*key)
            self._pieces.setdefault(key, []).append(piece)
            faults += piece.move_to(source, start)
            items += piece.items
        return t.File(source, items), faults
