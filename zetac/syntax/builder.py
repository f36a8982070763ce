"""Builds terms as the parser reduces. Each method is named for a rule of grammar.lark."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from zetac import limits
from zetac.diagnostics import Note, ZetaError
from zetac.source import Span
from zetac.syntax import terms as t
from zetac.syntax.errors import BadScript, Unexpected
from zetac.syntax.lexer import Token
from zetac.syntax.operators import CHAINED, COMPARISONS, LEVEL, RIGHT_ASSOCIATIVE

Children = list[Any]
Scripts = dict[str, t.Term]

_SURELY_SHALLOW = 16  # spares most chains a look at the environment


def _across(first: Token | t.Node, last: Token | t.Node) -> Span:
    return Span(first.span.source, first.span.start, last.span.end)


def _name(token: Token) -> t.Name:
    return t.Name(token.span, token.text)


def _basis(token: Token) -> t.Basis:
    return t.Basis.Z if "ζ" in token.text or "zeta" in token.text else t.Basis.X


def _phase_only(scripts: Scripts, owner: str) -> t.Term | None:
    if "_" in scripts:
        raise ZetaError(BadScript(scripts["_"].span, f"{owner} takes a phase, but no `_` script"))
    return scripts.get("^")


def _with_scripts(head: Token, scripts: Scripts) -> Span:
    return head.span._replace(
        end=max((s.span.end for s in scripts.values()), default=head.span.end)
    )


class Builder:
    def definition(self, children: Children) -> list[t.Item]:
        keyword, name, parameters, annotation, _, body = children
        span = _across(keyword, body)
        return [t.Definition(span, _name(name), parameters or [], annotation, body)]

    def bare(self, children: Children) -> list[t.Item]:
        span = children[0].span
        name = t.Name(span._replace(end=span.start), "main")
        return [t.Definition(span, name, [], None, children[0])]

    def names(self, children: Children) -> list[t.Name]:
        return [_name(token) for token in children[1:-1]]

    def parameter(self, children: Children) -> t.Parameter:
        name, _, length, closer = children
        return t.Parameter(_across(name, closer or name), _name(name), length)

    def import_(self, children: Children) -> list[t.Item]:
        path, name = children
        return [t.Import(path.span, path.span.text[1:-1], name and _name(name))]

    def assertion(self, children: Children) -> list[t.Item]:
        keyword, left, relation, right = children
        if relation.text not in ("==", "!="):
            raise ZetaError(Unexpected(relation.span, "`==` or `!=`", f"`{relation.text}`"))
        return [t.Assertion(_across(keyword, right), left, relation.text == "==", right)]

    def links(self, children: Children) -> Children:
        return children

    items = links

    def more(self, children: Children) -> Children:
        so_far: Children = children[0]
        so_far += children[1:]
        return so_far

    def grouped(self, children: Children) -> t.Term:
        return _Grouping().of(self.more(children))

    def linear(self, children: Children) -> t.Term:
        keyword, pattern, body = children
        return t.Binder(_across(keyword, body), None, None, pattern, body)

    def binder(self, children: Children) -> t.Term:
        head, scripts, pattern, body = children
        phase = _phase_only(scripts, "a binder")
        return t.Binder(_across(head, body), _basis(head), phase, pattern, body)

    def let(self, children: Children) -> t.Term:
        keyword, pattern, equals, value, body = children
        basis = _basis(equals) if equals.type == "EQUALS_IN" else None
        return t.Let(_across(keyword, body), basis, None, pattern, value, body)

    def let_in_basis(self, children: Children) -> t.Term:
        keyword, head, scripts, pattern, _, value, body = children
        phase = _phase_only(scripts, "`let`")
        return t.Let(_across(keyword, body), _basis(head), phase, pattern, value, body)

    def if_(self, children: Children) -> t.Term:
        return t.If(_across(children[0], children[-1]), *children[1:])

    def loop(self, children: Children) -> t.Term:
        return t.Loop(_across(children[0], children[3]), self.clause(children[:3]), children[3])

    def apply(self, children: Children) -> t.Term:
        function, argument = children
        if not isinstance(function, t.Apply):
            return t.Apply(_across(function, argument), function, [argument])
        function.arguments.append(argument)
        function.span = _across(function, argument)
        return function

    def name(self, children: Children) -> t.Term:
        return t.Name(children[0].span, children[0].text)

    def numeral(self, children: Children) -> t.Term:
        return t.Numeral(children[0].span, children[0].text)

    def generator(self, children: Children) -> t.Term:
        head, scripts = children
        span = _with_scripts(head, scripts)
        return t.Generator(span, _basis(head), scripts.get("^"), scripts.get("_"))

    def rotation(self, children: Children) -> t.Term:
        head, scripts = children
        phase = _phase_only(scripts, "a rotation")
        return t.Rotation(_with_scripts(head, scripts), _basis(head), phase)

    def unit(self, children: Children) -> t.Term:
        return t.Tuple(_across(children[0], children[-1]), [])

    def bracketed(self, children: Children) -> t.Term:
        opener, parts, closer = children
        if len(parts) > 1 or opener.text == "⟨":
            return t.Tuple(_across(opener, closer), parts)
        inner: t.Term = parts[0]
        if not isinstance(inner, t.Name | t.Numeral):
            inner.span = _across(opener, closer)
        return inner

    def tuple(self, children: Children) -> t.Term:
        return t.Tuple(_across(children[0], children[2]), children[1])

    def comprehension(self, children: Children) -> t.Term:
        return t.Comprehension(_across(children[0], children[-1]), children[1], children[2:-1])

    def clause(self, children: Children) -> t.Clause:
        return t.Clause(_across(children[0], children[2]), children[1], children[2])

    def filter(self, children: Children) -> t.Clause:
        return t.Clause(_across(*children), None, children[1])

    def annotated(self, children: Children) -> t.Term:
        return t.Annotated(_across(children[0], children[3]), children[1], children[2])

    def index(self, children: Children) -> t.Term:
        return t.Index(_across(children[0], children[3]), children[0], children[2])

    def indexed_name(self, children: Children) -> t.Term:
        return self.index([_name(children[0]), *children[1:]])

    def type_variable(self, children: Children) -> t.Term:
        return t.TypeVariable(children[0].span, children[0].text)

    def top(self, children: Children) -> t.Term:
        return t.Top(children[0].span)

    def dual(self, children: Children) -> t.Term:
        return t.Dual(_across(*children), children[0])

    def scripts(self, children: Children) -> Scripts:
        scripts: Scripts = {}
        for mark, script in zip(children[::2], children[1::2], strict=True):
            if mark.text in scripts:
                first = (Note(scripts[mark.text].span),)
                problem = f"this is a second `{mark.text}` script"
                raise ZetaError(BadScript(_across(mark, script), problem, notes=first))
            scripts[mark.text] = script
        return scripts

    def negated(self, children: Children) -> t.Term:
        return t.Prefix(_across(*children), "-", children[1])

    def enclosed(self, children: Children) -> t.Term:
        inner: t.Term = children[1]
        inner.span = _across(children[0], children[2])
        return inner

    def typed(self, children: Children) -> t.Pattern:
        pattern: t.Pattern = children[0]
        if pattern.type is not None:
            return t.TuplePattern(pattern.span, [pattern], children[1])
        pattern.type = children[1]
        return pattern

    def name_pattern(self, children: Children) -> t.Pattern:
        return t.NamePattern(children[0].span, children[0].text)

    def tuple_pattern(self, children: Children) -> t.Pattern:
        parts: list[t.Pattern] = children[1:-1]
        if len(parts) == 1 and children[0].text == "(":
            return parts[0]
        return t.TuplePattern(_across(children[0], children[-1]), parts)


class _Grouping:
    """Groups a flat chain of operands and operators by the operators' levels."""

    def __init__(self) -> None:
        self.operands: list[t.Term] = []
        # A run of one chained operator, or of comparisons, is a single entry.
        self.runs: list[tuple[int, list[Token]]] = []

    def of(self, chain: list[Token | t.Term]) -> t.Term:
        for link in chain:
            if isinstance(link, t.Term):
                self.operands.append(link)
            elif link.type in ("NEGATE", "NOT"):
                self.runs.append((LEVEL["negate" if link.type == "NEGATE" else "not"], [link]))
            else:
                self._infix(link)
            if len(self.runs) > _SURELY_SHALLOW and isinstance(link, Token):
                limits.NESTING.check(len(self.runs), link.span)
        while self.runs:
            self._reduce()
        return self.operands[0]

    def _infix(self, operator: Token) -> None:
        text, level, runs = operator.text, LEVEL[operator.text], self.runs
        while runs and runs[-1][0] > level:
            self._reduce()
        if runs and runs[-1][0] == level:
            if text in COMPARISONS or (text in CHAINED and text == runs[-1][1][0].text):
                runs[-1][1].append(operator)
                return
            if text not in RIGHT_ASSOCIATIVE:
                self._reduce()
        runs.append((level, [operator]))

    def _reduce(self) -> None:
        run = self.runs.pop()[1]
        first, operands = run[0], self.operands
        if first.type in ("NEGATE", "NOT"):
            operands[-1] = t.Prefix(_across(first, operands[-1]), first.text, operands[-1])
            return
        parts = operands[-len(run) - 1 :]
        del operands[-len(run) :]
        if first.text in CHAINED:
            operands[-1] = t.Chain(_across(parts[0], parts[-1]), first.text, parts)
        elif len(run) == 1:
            operands[-1] = t.Binary(_across(*parts), first.text, *parts)
        else:
            operands[-1] = _all_compared(run, parts)


def _all_compared(relations: list[Token], parts: list[t.Term]) -> t.Term:
    """`a < b < c` is `a < b and b < c`."""
    result, *others = (
        t.Binary(_across(left, right), relation.text, left, right)
        for relation, (left, right) in zip(relations, pairwise(parts), strict=True)
    )
    for other in others:
        result = t.Binary(_across(result, other), "and", result, other)
    return result
