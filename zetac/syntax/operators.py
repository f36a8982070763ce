"""How tightly each operator binds. The parser and the printer both read this one table."""

from __future__ import annotations

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
CHAINED = (">>", "∘", "⊗")
RIGHT_ASSOCIATIVE = ("→", "^")

_LOOSEST_FIRST = (
    ("or",),
    ("and",),
    ("not",),
    COMPARISONS,
    ("binder",),
    ("→",),
    (">>", "∘"),
    ("⊗",),
    ("@",),
    ("..",),
    ("+", "-"),
    ("*", "/", "//", "%"),
    ("negate",),
    ("^",),
    ("apply",),
    ("atom",),
)
LEVEL = {name: level for level, names in enumerate(_LOOSEST_FIRST) for name in names}
