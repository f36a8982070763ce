"""Text to tokens. Both spellings of a symbol give one token, whose text is the Unicode one."""

from __future__ import annotations

import re
from dataclasses import dataclass

from zetac import limits
from zetac.source import Source, Span
from zetac.syntax.characters import HAT, LETTER, MARK, classified, folded, normal_name

CLOSER = {"(": ")", "⟨": "⟩", "[": "]", "{": "}"}
ITEM_STARTS = frozenset(("DEF", "_PARAM", "_IMPORT", "ASSERT"))

_SPELLINGS = {
    "BASIS": "ζ=zeta ξ=xi",
    "HATTED": f"ζ{HAT} ξ{HAT}",
    "LAMBDA": "λ=\\",
    "NUMBER": "π=pi",
    "TOP": "⊤",
    "OPERATOR": ">>=≫ ∘=<<=≪ ⊗=& →=-> @ .. + - * / // % ^=**",
    "RELATION": "< > and or",
    "OPEN": "( ⟨",
    "CLOSE": ") ⟩ }",
    "BRACE": "{",
    "LSQUARE": "[",
    "RSQUARE": "]",
    "_COMMA": ",",
    "_COLON": ":",
    "_DOT": ".",
    "NAME": "_",
    **{word.upper(): word for word in ("def", "assert", "let", "if", "for", "not")},
    **{f"_{word.upper()}": word for word in ("param", "import", "in", "then", "else", "do")},
}
_FIXED = {
    spelling: (kind, symbol.split("=")[0])
    for kind, symbols in _SPELLINGS.items()
    for symbol in symbols.split()
    for spelling in symbol.split("=")
}
_FIXED |= {"=": ("EQUALS", "="), "==": ("RELATION", "==")}
_FIXED |= dict.fromkeys(("!=", "≠", "=\u0338"), ("RELATION", "!="))
_FIXED |= dict.fromkeys(("<=", "≤"), ("RELATION", "<="))
_FIXED |= dict.fromkeys((">=", "≥"), ("RELATION", ">="))
KEYWORDS = tuple(word for word in _FIXED if word.isascii() and word.isalpha())

_SKIP = r"(?:\s+|#[^\n\r]*)*+"
_FIRST, _LATER = f"[A-Za-z{LETTER}]", f"A-Za-z0-9'{LETTER}{MARK}{HAT}"
_SYMBOLS = sorted((s for s in _FIXED if s not in KEYWORDS), key=len, reverse=True)
_BASIS = rf"(?:[ζξ]|(?:zeta|xi)(?![{_LATER}_]))"


def _pattern(name: str) -> re.Pattern[str]:
    return re.compile(
        rf"{_SKIP}(?:(?P<NAME>{name})"
        r"|(?P<NUMBER>[0-9]+(?:\.[0-9]+|\.(?=[\]),]))?(?:[eE][-+]?[0-9]+)?)"
        r"|(?P<DUAL>\^\s*(?:\*|\{\s*\*\s*\}))"
        rf"|(?P<EQUALS_IN>=\s*_\s*(?:{_BASIS}|\{{\s*{_BASIS}\s*\}}))"
        rf"|(?P<SYMBOL>{'|'.join(map(re.escape, _SYMBOLS))})"
        rf"|(?P<TYPE_VARIABLE>'{_FIRST}[{_LATER}_]*)"
        r'|(?P<STRING>"[^"\n]*")'
        r"|(?P<STRAY>.)|\Z)"
    )


_TOKEN = _pattern(rf"(?:zeta|xi)(?=_)|{_FIRST}[{_LATER}_]*")
_IN_SCRIPT = _pattern(rf"{_FIRST}[{_LATER}]*")
_FRACTION = re.compile(r"\.[0-9]+(?:[eE][-+]?[0-9]+)?")

ENDS_OPERAND = frozenset(
    (
        "NAME",
        "NUMBER",
        "BASIS",
        "HATTED",
        "UNIT",
        "CLOSE",
        "RSQUARE",
        "TYPE_VARIABLE",
        "TOP",
        "DUAL",
    )
)
_FOLLOWS_OPERAND = ITEM_STARTS | {
    *("CLOSE", "RSQUARE", "RELATION", "_COMMA", "_COLON", "_IN", "_THEN", "_ELSE", "_DO", "$END")
}
# Reading a token takes as long as this many steps of expansion, and counts against the same limit.
_STEPS_A_TOKEN = 2
_PLAIN = frozenset(("NAME", "NUMBER", "_COMMA"))


@dataclass(eq=False, slots=True)
class Token:
    """`type` names a terminal of the grammar. A bracket's `partner` is its match's index, or -1."""

    type: str
    text: str
    span: Span
    partner: int = -1


def tokenise(source: Source) -> list[Token]:
    """Every token, then `$END`. A character that fits nowhere is a STRAY, and ends its line."""
    limits.FILE_SIZE.check(len(source.text))
    return _Lexer(source).tokens()


class _Lexer:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = folded(source.text)
        self.classes = classified(self.text)
        self.found: list[Token] = []
        self.open: list[int] = []
        self.unpaired: dict[str, list[tuple[int, Token]]] = {"FOR": [], "IF": []}
        self.bases: list[int] = []
        self.most_nesting = limits.NESTING.value
        # Within a generator's scripts: "between" them, "awaiting" one, or just after a "name".
        self.scripts = ""

    def tokens(self) -> list[Token]:
        source, text, classes, found = self.source, self.text, self.classes, self.found
        position, previous = 0, Token("", "", Span(source, 0, 0))
        most_tokens = limits.EXPANSION.value // _STEPS_A_TOKEN
        while True:
            match = (_IN_SCRIPT if self.scripts == "awaiting" else _TOKEN).match(classes, position)
            assert match
            if (kind := match.lastgroup) is None:
                break
            start, position = match.span(kind)
            word = text[start:position]
            if word in _FIXED:
                kind, word = _FIXED[word]
            elif kind == "NUMBER" and word[-1] == ".":
                word += "0"
            elif kind == "NAME" and not word.isascii():
                word = normal_name(word)
            token = Token(kind, word, Span(source, start, position))
            if kind not in _PLAIN or self.scripts or previous.type in ("STRING", "OPERATOR"):
                self._place(token, previous)
                position = token.span.end if token.type != "STRAY" else self._line_end(start)
            found.append(previous := token)
            if len(found) > most_tokens:
                raise limits.EXPANSION.exceeded(token.span)
        end = Token("$END", "", Span(source, previous.span.end, previous.span.end))
        self._place(end, previous)
        found.append(end)
        self._mark_binders()
        return found

    def _line_end(self, position: int) -> int:
        end = self.text.find("\n", position)
        return len(self.text) if end < 0 else end

    def _place(self, token: Token, previous: Token) -> None:
        """Settles what a token is from what stands before it."""
        is_infix = token.type == "OPERATOR" and token.text != "-"
        if previous.text == "*" and (is_infix or token.type in _FOLLOWS_OPERAND):
            previous.type = "UNIT"
        follows_operand = previous.type in ENDS_OPERAND
        if token.type == "_DOT" and not follows_operand:
            self._read_fraction(token)
        if self.scripts:
            self._place_in_scripts(token)
        kind = token.type
        if kind == "OPERATOR":
            if not follows_operand:
                token.type = {"-": "NEGATE", "*": "UNIT"}.get(token.text, kind)
        elif kind in ("OPEN", "LSQUARE", "SCRIPT_OPEN", "SCRIPT_INDEX"):
            self.open.append(len(self.found))
            if len(self.open) > self.most_nesting:
                raise limits.NESTING.exceeded(token.span)
        elif kind in ("CLOSE", "RSQUARE"):
            self._close(token)
        elif kind in ("BASIS", "HATTED"):
            self.scripts = "between"
            if kind == "BASIS" and previous.type != "LET":
                self.bases.append(len(self.found))
        elif kind in ("FOR", "IF", "_DO", "_THEN"):
            self._pair(token, follows_operand)
        elif kind in ITEM_STARTS:
            self.open.clear()
        elif token.text == "as" and previous.type == "STRING":
            token.type = "_AS"

    def _read_fraction(self, dot: Token) -> None:
        if match := _FRACTION.match(self.text, dot.span.start):
            dot.type, dot.text = "NUMBER", "0" + match[0]
            dot.span = dot.span._replace(end=match.end())

    def _place_in_scripts(self, token: Token) -> None:
        state, self.scripts = self.scripts, ""
        if state == "awaiting":
            if token.text == "-":
                self.scripts = state
            elif token.text in ("(", "{"):
                token.type = "SCRIPT_OPEN"
            elif token.type in ("NAME", "NUMBER"):
                self.scripts = "name" if token.type == "NAME" else "between"
        elif token.text == "^" or (token.text == "_" and not self._is_wildcard(token)):
            token.type, self.scripts = "SCRIPT", "awaiting"
        elif token.text == "[" and state == "name":
            token.type = "SCRIPT_INDEX"

    def _is_wildcard(self, underscore: Token) -> bool:
        following = _TOKEN.match(self.classes, underscore.span.end)
        return bool(following and following["SYMBOL"] in (".", ":", "="))

    def _close(self, token: Token) -> None:
        if not self.open:
            return
        token.partner = self.open.pop()
        opener = self.found[token.partner]
        opener.partner = len(self.found)
        if CLOSER[opener.text] != token.text:
            token.type = "MISMATCHED"
        elif opener.type.startswith("SCRIPT"):
            self.scripts = "between"

    def _pair(self, token: Token, follows_operand: bool) -> None:
        """After an operand, `for` and `if` are a comprehension's unless `do` or `then` follows."""
        bracket = self.open[-1] if self.open else -1
        if token.type in self.unpaired:
            self.unpaired[token.type].append((bracket, token))
            if follows_operand and self.open:
                token.type = "EACH" if token.type == "FOR" else "WHERE"
            return
        kind = "FOR" if token.type == "_DO" else "IF"
        waiting = self.unpaired[kind]
        while waiting and waiting[-1][0] > bracket:
            waiting.pop()
        if waiting and waiting[-1][0] == bracket:
            waiting.pop()[1].type = kind

    def _mark_binders(self) -> None:
        """A ζ or ξ binds if its scripts are followed by a pattern and then `.` or `:`."""
        found = self.found
        for basis in self.bases:
            at = basis + 1
            while found[at].type in ("SCRIPT", "NEGATE"):
                while found[at].type in ("SCRIPT", "NEGATE"):
                    at += 1
                at = self._after(at)
                if found[at].type == "SCRIPT_INDEX":
                    at = self._after(at)
                if found[at].type != "SCRIPT":
                    break
            is_pattern = found[at].type in ("NAME", "OPEN")
            if is_pattern and found[self._after(at)].type in ("_DOT", "_COLON"):
                found[basis].type = "BINDS"

    def _after(self, at: int) -> int:
        """The index past a token, or past the brackets that it opens."""
        return min(max(at, self.found[at].partner) + 1, len(self.found) - 1)
