"""Places a fault where the user can act: outside the prelude, with the uses that led there."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from pathlib import Path

from zetac.diagnostics import Diagnostic, Note
from zetac.source import Source, Span

_FIRST_NOTES = 4
_OMITTED = Note(None, "… and so on, through more uses")


@cache
def prelude_source() -> Source:
    path = Path(__file__).parent.with_name("prelude.zeta")
    return Source(path.read_text("utf-8"), "<prelude>", path)


def in_prelude(span: Span | None) -> bool:
    return span is not None and span.source is prelude_source()


def used_at(diagnostic: Diagnostic, use: Span, label: str, copied: bool = False) -> Diagnostic:
    """The diagnostic, which arose within a template, as seen from one of its uses.

    A fault in an argument needs no note, unless it comes of how the argument was `copied`.
    """
    if in_prelude(diagnostic.span):
        where = Note(None, f"in the prelude's `{label}`")
        return replace(diagnostic, span=use, notes=() if in_prelude(use) else (where,))
    if in_prelude(use) or (_contains(use, diagnostic.span) and not copied):
        return diagnostic
    notes = (*diagnostic.notes, Note(use, f"in `{label}`, used here"))
    if len(notes) > _FIRST_NOTES + 2:
        notes = (*notes[:_FIRST_NOTES], _OMITTED, notes[-1])
    return replace(diagnostic, notes=notes)


def _contains(outer: Span, inner: Span | None) -> bool:
    if inner is None or inner.source is not outer.source:
        return False
    return outer.start < inner.start and inner.end <= outer.end
