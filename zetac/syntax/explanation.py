"""Words a syntax error, from the token that did not fit and the tokens that would have."""

from __future__ import annotations

from zetac.diagnostics import Diagnostic, Note
from zetac.phrases import character_name
from zetac.syntax.characters import advice_for
from zetac.syntax.errors import MissingDot, StrayCharacter, Unclosed, Unexpected, WrongCloser
from zetac.syntax.lexer import CLOSER, ENDS_OPERAND, ITEM_STARTS, KEYWORDS, Token

_WANTED = {
    "_DOT": "`.`",
    "EQUALS": "`=`",
    "_IN": "`in`",
    "_THEN": "`then`",
    "_ELSE": "`else`",
    "_DO": "`do`",
    "STRING": "a path in double quotes",
}
_PARTNERS = {
    "LET": ("EQUALS", "_IN"),
    "IF": ("_THEN", "_ELSE"),
    "FOR": ("_IN", "_DO"),
    "EACH": ("_IN",),
    "LAMBDA": ("_DOT",),
    "BINDS": ("_DOT",),
    "DEF": ("EQUALS",),
}


def explain(tokens: list[Token], start: int, at: int, expected: set[str]) -> Diagnostic:
    """`tokens[at]` does not fit in the item that begins at `start`."""
    token = tokens[at]
    if token.type == "STRAY":
        character = token.span.text
        return StrayCharacter(token.span, character_name(character), advice_for(character))
    if token.type == "MISMATCHED":
        opener = tokens[token.partner]
        notes = (Note(opener.span),)
        return WrongCloser(token.span, opener.text, CLOSER[opener.text], token.text, notes=notes)
    ended = token.type == "$END" or (token.type in ITEM_STARTS and at > start)
    owner, owed = _innermost(tokens, start, at)
    complete = at > start and tokens[at - 1].type in ENDS_OPERAND
    if complete and owner and owed == "_DOT":
        binder = owner.span._replace(end=_pattern_end(tokens, owner, at))
        return MissingDot(binder, binder.text)
    if complete and ended and owner and owner.text in CLOSER:
        return Unclosed(owner.span, owner.text, CLOSER[owner.text])
    found = "the end of the file" if token.type == "$END" else f"`{token.span.text[:40]}`"
    wanted = _wanted(expected, owner, owed if complete else "", tokens[start])
    advice = _advice_after(token, expected) if complete else _advice_before(token, expected)
    # The fault lies with the item that stops short, not with the one that follows it.
    span = tokens[at - 1].span if ended and at > start else token.span
    return Unexpected(span, wanted, found, advice)


def _innermost(tokens: list[Token], start: int, at: int) -> tuple[Token | None, str]:
    """The last bracket or keyword that is still waiting, and the terminal that it waits for."""
    waiting: list[tuple[Token, str]] = []
    for token in tokens[start:at]:
        kind = "EQUALS" if token.type == "EQUALS_IN" else token.type
        if token.text in CLOSER:
            waiting.append((token, "RSQUARE" if token.text == "[" else "CLOSE"))
        elif kind in _PARTNERS:
            waiting += [(token, partner) for partner in reversed(_PARTNERS[kind])]
        elif waiting and waiting[-1][1] == kind:
            waiting.pop()
    return waiting[-1] if waiting else (None, "")


def _pattern_end(tokens: list[Token], binder: Token, at: int) -> int:
    """Where the dot most likely belongs: after the variable, and after a one-token type."""
    first = tokens.index(binder) + 1
    colon = next((k for k in range(first, at) if tokens[k].type == "_COLON"), None)
    if colon is None:
        return tokens[at - 1].span.end
    last = tokens[first].partner if tokens[first].partner > colon else colon + 1
    return tokens[min(last, at - 1)].span.end


def _wanted(expected: set[str], owner: Token | None, owed: str, keyword: Token) -> str:
    if "STRING" in expected:
        return _WANTED["STRING"]
    if owed in _WANTED:
        return _WANTED[owed]
    if owed and owner:
        closer = f"`{CLOSER[owner.text]}`"
        return closer if owner.type == "SCRIPT_OPEN" else f"`,` or {closer}"
    if "SCRIPT_OPEN" in expected:
        return "a script: a name, a number, or anything in `( )` or `{ }`"
    if "NAME" in expected and "OPERATOR" not in expected:
        return "a term" if "NUMBER" in expected else "a pattern" if "OPEN" in expected else "a name"
    if keyword.type == "ASSERT":
        return "one `==` or `!=` in the assertion"
    return "an operator or the next item"


def _advice_after(token: Token, expected: set[str]) -> str:
    """For a token that follows a whole operand or name."""
    if token.type in ("CLOSE", "RSQUARE") and token.partner < 0:
        return "no bracket is open here"
    if token.type == "EQUALS":
        return "start a definition with `def`, and compare with `==`"
    if token.type == "_DOT":
        return "a binder takes one pattern before its dot: write `ζx. ζy. …` or `ζ⟨x, y⟩. …`"
    if token.type in ("NAME", "OPEN") and expected >= {"LSQUARE", "EQUALS"}:
        return "write a template as `def f[n] = …`, and a function as `def f = λx. …`"
    return _advice_before(token, expected)


def _advice_before(token: Token, expected: set[str]) -> str:
    """For a token that stands where a term or a name should."""
    word = token.span.text
    if token.text == "<":
        return "a tuple is written `⟨a, b⟩` or `(a, b)`"
    if token.type == "BRACE":
        return "braces only enclose a script, as in `ζ^{π/2}`; group terms with `( )`"
    if token.text in ("/", "//"):
        return "a comment starts with `#`"
    if token.text in tuple("ζξλπ") and word not in KEYWORDS and "NUMBER" not in expected:
        return f"`{word}` is never part of a name"
    if word in KEYWORDS and "NAME" in expected and "NUMBER" not in expected:
        return f"`{word}` is a keyword, so choose another name"
    return ""
