"""Characters as word processors and PDFs hand them over, and what each stands for in ζ."""

from __future__ import annotations

import unicodedata
from functools import cache

LETTER, MARK, HAT = "\x01", "\x02", "\u0302"

_SAME_AS = {
    " ": "\u200b\u2060\ufeff\u200e\u200f",
    "-": "−–‐‑‒﹣˗",
    "⟨": "\u2329\u3008‹❬❮❰⧼˂",
    "⟩": "\u232a\u3009›❭❯❱⧽˃",
    "'": "‘’‚‛′ʼʹ",
    '"': "“”„‟″",
    "*": "∗⁎﹡",
    "/": "∕⁄÷",
    "∘": "◦○⚬￮",
    "⊗": "⨂",
    "→": "⟶➝➔⭢\uf0e0",
    "⊤": "⟙",
    ":": "∶",
    "\\": "∖⧵",
    "≤": "⩽",
    "≥": "⩾",
}
_FOLDED = {other: usual for usual, others in _SAME_AS.items() for other in others}

_ADVICE = {
    "×·⋅•": "type `*` to multiply, `⊗` or `&` for side by side, or `∘` or `<<` to compose",
    "°º": "type `∘` or `<<` to compose; angles are in radians, so 90° is `π/2`",
    "«《⟪": "type `<<` to compose, or `⟨` or `(` to open a tuple",
    "»》⟫": "type `>>` to compose, or `⟩` or `)` to close a tuple",
    "—―": "type `-` for minus, or `#` to start a comment",
    "…‥": "type `..` for a range",
    "ˆ∧": "type `^` for a phase or a power, `and` in a condition; a rotation is `ζ̂^α` or `P[α]`",
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ": "type a power or a phase with `^`, as in `2^3` or `ζ^π`",
    "₀₁₂₃₄₅₆₇₈₉₊₋": "type a generator's wires with `_`, as in `ζ_2` or `ζ_-2`",
    "½⅓⅔¼¾⅛": "type a fraction with `/`, as in `1/2`",
    "†": "type `adj[F]` for the adjoint of F",
    "√": "type `sqrt(…)`",
    "∞": "every number must be finite",
    "≡≈": "type `==`",
    "⇒↦⊸": "type `→` or `->` in a type, and `.` after a binder's variable",
    "|": "a state is written `zero`, `one`, `plus` or `minus`, and `⟨one, zero⟩` is a pair",
    ";": "items need no separator; type `>>` to put functions in sequence",
    "!¬": "type `not`, or `!=` for unequal",
    "`´'": "type `'` after a name for a prime, or before one for a type variable",
    '"': 'close the path with `"` on the same line',
    "\u00ad": "delete it: it is invisible, and left by a word processor",
    "\ufffd": "save the file as UTF-8: a character was lost when it was last converted",
    HAT: "a hat belongs right after `ζ` or `ξ`",
}
_ADVICE_FOR = {character: advice for group, advice in _ADVICE.items() for character in group}


def folded(text: str) -> str:
    """The usual form of each character that has only one reading. Offsets stay as they are."""
    return text if text.isascii() else text.translate({ord(c): _usual(c) for c in set(text)})


def classified(text: str) -> str:
    """Folded text with LETTER for what may start a name, and MARK for what may continue one.

    ASCII stands for itself.
    """
    return text.translate({ord(c): _class(c) for c in set(text)})


def normal_name(name: str) -> str:
    """One spelling for a name, however its accents and ligatures were stored."""
    if name.isascii():
        return name
    letters = (unicodedata.normalize("NFKC", c) if "ﬀ" <= c <= "ﬆ" else c for c in name)
    return unicodedata.normalize("NFC", "".join(letters))


def typed_name(text: str) -> str:
    """The name that a caller means by what they typed or pasted, as after `-D`."""
    return normal_name(folded(text)).replace(" ", "")


def advice_for(character: str) -> str:
    if unicodedata.category(character) == "Cc":
        return "a ζ program is text: is this a binary file?"
    return _ADVICE_FOR.get(_usual(character), "delete it, or put `#` before it to make a comment")


@cache
def _usual(character: str) -> str:
    tag, _, code = unicodedata.decomposition(character).partition(" ")
    if tag in ("<font>", "<wide>"):
        character = chr(int(code, 16))
    return _FOLDED.get(character, character)


@cache
def _class(character: str) -> str:
    if character in (LETTER, MARK):
        return "\0"
    if character.isascii() or character in "ζξλπˆºⁿ" + HAT + "\u0338":
        return character
    category = unicodedata.category(character)
    if category[0] == "L" or category == "Nl":
        return LETTER
    continues = category in ("Mn", "Mc", "Nd") or character in "₀₁₂₃₄₅₆₇₈₉\u200c\u200d"
    return MARK if continues else character
