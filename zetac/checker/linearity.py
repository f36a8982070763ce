"""Each wire of a linear variable is used once. A shared wire that is not used is post-selected."""

from __future__ import annotations

from zetac.checker.errors import NeverUsed, PostSelects, UsedTwice
from zetac.checker.reasons import at_site
from zetac.checker.typed import Slot, Use
from zetac.core.types import is_closed, narrowest, word_of
from zetac.diagnostics import Diagnostic, Note, ZetaError
from zetac.syntax.terms import Basis


def check_uses(slot: Slot) -> Diagnostic | None:
    """Raises if a linear variable is misused. Returns the warning, if any, for a shared one."""
    uses = slot.uses
    if len(uses) == 1 and uses[0].wires is None:
        return None
    word = word_of(slot.type)
    if not word:
        return None
    if slot.basis is not None:
        known = is_closed(word) or not uses
        return post_selection(slot, unused_wires(slot, narrowest(word))) if known else None
    first_use: dict[int, Use] = {}
    for use in uses:
        for wire in range(narrowest(word)) if use.wires is None else use.wires:
            if (first := first_use.setdefault(wire, use)) is not use:
                whole = narrowest(word) == 1 or (first.wires is None and use.wires is None)
                subject = _subject(slot, [] if whole else [wire])
                notes = (Note(first.span),) * (first.span != use.span)
                twice = UsedTwice(use.span, subject, *_binders(slot, ""), notes=notes)
                raise ZetaError(at_site(twice, use.site))
    if unused := unused_wires(slot, narrowest(word)):
        raise ZetaError(at_site(never_used(slot, unused), slot.site))
    return None


def never_used(slot: Slot, wires: list[int]) -> Diagnostic:
    return NeverUsed(slot.span, _subject(slot, wires if slot.uses else []), *_binders(slot, "_"))


def unused_wires(slot: Slot, width: int) -> list[int]:
    used: set[int] = set()
    for use in slot.uses:
        if use.wires is None:
            return []
        used.update(use.wires)
    return [wire for wire in range(width) if wire not in used]


def post_selection(slot: Slot, wires: list[int]) -> Diagnostic | None:
    if not wires or slot.name.endswith("_"):
        return None
    state = "⟨+|" if slot.basis is Basis.Z else "⟨0|"
    return PostSelects(slot.span, _subject(slot, wires if slot.uses else []), state, slot.name)


def _subject(slot: Slot, wires: list[int]) -> str:
    if not wires:
        return f"`{slot.name}`"
    run = next((k for k, wire in enumerate(wires) if wire != wires[0] + k), len(wires))
    return f"`{slot.name}[{wires[0]}{f'..{wires[0] + run}' * (run > 1)}]`"


def _binders(slot: Slot, suffix: str) -> tuple[str, str]:
    """How it is bound, and the two ways to share it."""
    name = slot.name.removesuffix(suffix) + suffix
    if slot.in_let:
        return "a linear `let`", "`let ζ` or `let ξ`"
    return "λ", f"`ζ{name}` or `ξ{name}`"
