"""Small pieces of wording that messages, comments and labels share."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

_UNPRINTABLE = ("Cc", "Cf", "Cs", "Cn", "Zl", "Zp")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + "s" * (count != 1)


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A hint that names the closest of `known`, or nothing if none is close."""
    by_folded = {candidate.casefold(): candidate for candidate in sorted(known)}
    close = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.65)
    return f"did you mean `{by_folded[close[0]]}`?" if close else ""


def character_name(character: str) -> str:
    """With its code, since it may look just like another, or like nothing."""
    code = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    visible = unicodedata.category(character)[0] not in "CMZ"
    return f"`{character}` ({code})" if visible else code


def printable(text: str) -> str:
    """One line, with `?` for whatever a terminal, XML or TeX would refuse or act on."""
    return "".join("?" if unicodedata.category(c) in _UNPRINTABLE else c for c in text)
