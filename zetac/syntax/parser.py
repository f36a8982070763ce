"""Tokens to terms, an item at a time, so that a fault in one item spares the others."""

from __future__ import annotations

from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from lark import Lark, UnexpectedToken
from lark.lexer import Lexer

from zetac import limits
from zetac.diagnostics import Diagnostic, ZetaError
from zetac.source import Source
from zetac.syntax import terms as t
from zetac.syntax.builder import Builder
from zetac.syntax.errors import TermAmongItems, Unexpected
from zetac.syntax.explanation import explain
from zetac.syntax.lexer import ITEM_STARTS, Token, tokenise

# The most that a bracket or a binder leaves on the parser's stack while its inside is read.
_STATES_A_LEVEL = 10


def parse(source: Source) -> t.File:
    """Raises ZetaError at the first fault."""
    return _parse(source, None)


def parse_leniently(source: Source) -> tuple[t.File, list[Diagnostic]]:
    """The items that parse, and the faults. A broken `def` stays, with no body."""
    faults: list[Diagnostic] = []
    try:
        return _parse(source, faults), faults
    except ZetaError as error:
        return t.File(source, []), [error.diagnostic]


def parse_term(source: Source) -> t.Term:
    tokens = tokenise(source)
    if tokens[0].type in ITEM_STARTS:
        raise ZetaError(Unexpected(tokens[0].span, "a term", f"`{tokens[0].text}`"))
    (main,) = _items(tokens, 0, len(tokens) - 1)
    assert isinstance(main, t.Definition) and main.body
    return main.body


def _parse(source: Source, faults: list[Diagnostic] | None) -> t.File:
    tokens = tokenise(source)
    starts = [at for at, token in enumerate(tokens) if token.type in ITEM_STARTS]
    bare = tokens[0].type not in ITEM_STARTS and len(tokens) > 1
    items: list[t.Item] = []
    for start, stop in pairwise([0] * bare + starts + [len(tokens) - 1]):
        try:
            found = _items(tokens, start, stop)
            if bare and starts and start == 0:
                raise ZetaError(TermAmongItems(found[0].span))
            items += found
        except ZetaError as error:
            if faults is None:
                raise
            faults.append(error.diagnostic)
            items += _remains(tokens[start:stop])
    return t.File(source, items, bare and not starts)


def _items(tokens: list[Token], start: int, stop: int) -> list[t.Item]:
    state = lalr().parse_interactive("").parser_state
    feed: Any = state.feed_token
    at, deepest = start, _STATES_A_LEVEL * (limits.NESTING.value + 1)
    try:
        for at in range(start, stop):
            feed(tokens[at])
            if len(state.state_stack) > deepest:
                raise limits.NESTING.exceeded(tokens[at].span)
        at = stop
        items: list[t.Item] = feed(Token("$END", "", tokens[stop].span), True)
    except UnexpectedToken as error:
        raise ZetaError(explain(tokens, start, at, set(error.expected))) from None
    return items


def _remains(tokens: list[Token]) -> list[t.Item]:
    if len(tokens) < 2 or (tokens[0].type, tokens[1].type) != ("DEF", "NAME"):
        return []
    span = tokens[0].span._replace(end=tokens[-1].span.end)
    return [t.Definition(span, t.Name(tokens[1].span, tokens[1].text), [], None, None)]


class _FedByHand(Lexer):
    """Lark wants a lexer, though `_items` hands it the tokens."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, *arguments: Any) -> Any:
        return iter(())


@cache
def lalr(strict: bool = False) -> Lark:
    """Built in each process: that is quick, and Lark's cache would unpickle a shared file."""
    grammar = Path(__file__).with_name("grammar.lark").read_text("utf-8")
    builder: Any = Builder()
    return Lark(grammar, parser="lalr", lexer=_FedByHand, transformer=builder, strict=strict)
