"""Typing the symbols of the language by their TeX names, as in `\\zeta` then Tab."""

from __future__ import annotations

import re
import unicodedata


def _greek() -> dict[str, str]:
    letters = {}
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ":
        name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        letters[name if letter.islower() else name.capitalize()] = letter
    return letters


SYMBOLS = {
    "zeta": "ζ",
    "xi": "ξ",
    "lambda": "λ",
    "pi": "π",
    "<": "⟨",
    ">": "⟩",
    "langle": "⟨",
    "rangle": "⟩",
    "circ": "∘",
    "otimes": "⊗",
    "to": "→",
    "top": "⊤",
    "hat": "\u0302",
} | _greek()

_TYPED = re.compile(r"\\([A-Za-z]*|[<>])\Z")


def symbols_for(before_cursor: str) -> tuple[int, dict[str, str]]:
    """How many characters to replace, and the symbols they may stand for, by name.

    A whole name gives only its own symbol, so that `\\to` is not held up by `\\top`.
    """
    typed = _TYPED.search(before_cursor)
    if typed is None:
        return 0, {}
    names = [typed[1]] if typed[1] in SYMBOLS else [n for n in SYMBOLS if n.startswith(typed[1])]
    return len(typed[0]), {name: SYMBOLS[name] for name in names}
