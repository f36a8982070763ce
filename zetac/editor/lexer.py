"""A Pygments lexer. It only colours, so unlike the parser it accepts any text."""

from __future__ import annotations

from typing import Any, ClassVar

from pygments.lexer import RegexLexer, bygroups, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Whitespace

KEYWORDS = (
    *("def", "param", "import", "as", "assert"),
    *("let", "in", "if", "then", "else", "for", "do", "and", "or", "not"),
)
BUILTINS = (
    *("zero", "one", "plus", "minus", "id", "H", "X", "Y", "Z", "S", "Sdg", "T", "Tdg"),
    *("P", "RX", "RY", "RZ", "CNOT", "CZ", "SWAP", "CP", "CCZ", "CCX", "qft", "L", "LH", "G"),
    *("switch_z", "switch_x", "repeat", "adj", "ctrl"),
    *("sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "exp", "log", "len"),
)

# ζ, ξ, λ and π are never part of a name.
_FIRST = r"[^\W\d_ζξλπ]"
_LATER = r"(?:[^\Wζξλπ]|['\u0300-\u036f])"
_END = f"(?!{_LATER})"
NAME = f"{_FIRST}{_LATER}*"


class ZetaLexer(RegexLexer):  # type: ignore[misc]
    """For programs of the ζ-calculus."""

    name = "Zeta"
    aliases: ClassVar[list[str]] = ["zeta"]
    filenames: ClassVar[list[str]] = ["*.zeta"]
    mimetypes: ClassVar[list[str]] = ["text/x-zeta"]

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            (r"\s+", Whitespace),
            (r"#.*", Comment.Single),
            (r'"[^"\n]*"?', String),
            (rf"(def)(\s+)({NAME})", bygroups(Keyword, Whitespace, Name.Function)),
            (rf"[ζξ]\u0302?|[λ\\]|(?:zeta|xi)(?:\u0302|(?=_)|{_END})", Keyword.Declaration),
            (rf"π|pi{_END}", Name.Constant),
            (words(KEYWORDS, suffix=_END), Keyword),
            (words(BUILTINS, suffix=_END), Name.Builtin),
            (rf"'{NAME}|⊤", Keyword.Type),
            (r"\d+(?:\.\d+)?(?:[eE][-+]?\d+)?", Number),
            (NAME, Name),
            (r"\.\.|[-+*/%^_@&=!<>∘⊗→]", Operator),
            (r"[()\[\]{}⟨⟩,.:]", Punctuation),
        ]
    }
