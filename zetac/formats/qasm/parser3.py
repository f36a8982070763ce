"""OpenQASM 3 text as the reference parser's tree.

That parser reads some 3,000 statements a second, so plain gate calls outside any block, which are
nearly all of a long file, are made into nodes here. Whatever else there is goes to the parser.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from antlr4 import BailErrorStrategy, CommonTokenStream, InputStream, PredictionMode
from antlr4.error.ErrorListener import ErrorListener
from antlr4.error.Errors import ParseCancellationException
from openqasm3 import ast, parser

from zetac.diagnostics import ZetaError, fault
from zetac.formats.qasm.code import Code
from zetac.formats.qasm.loaded import too_deep

_OPERAND = r"([A-Za-z_]\w*)\[(\d+)\]"
_CALL = re.compile(
    rf"\s*(?P<name>[A-Za-z_]\w*)(?:\((?P<angles>[-+\w .,*]*(?:/\d+)?)\) *| +)"
    rf"(?P<operands>{_OPERAND}(?: *, *{_OPERAND})*) *;",
    re.ASCII,
)
_ANGLE = re.compile(
    r" *(?:(?P<real>-?\d+\.\d*(?:e-?\d+)?|0)|(?P<top>-?(?:\d+\*)?)pi(?:/(?P<bottom>[1-9]\d*))?) *"
)
_TERM = re.compile(r"(-?)(?:(\d+\.\d*(?:e-?\d+)?)\*)?([A-Za-z_]\w*)")
_MOST_OPERATORS = 1000
_SHORT_SUM = 20
_KEYWORDS = frozenset(
    "barrier box creg delay else gphase if measure qreg reset return while".split()  # noqa: SIM905
)


@dataclass
class LongSum(ast.Expression):  # type: ignore[misc]
    """The parser's own node has two sides, so its visitors recurse on each term."""

    terms: list[Any]


def statements(code: Code) -> list[Any]:
    """The program's statements, in order."""
    text = code.text
    calls, rest = [], []
    end, line, line_start = 0, 1, 0
    for match, angles in _plain_calls(text):
        start = match.start("name")
        if newlines := text.count("\n", end, start):
            line, line_start = line + newlines, text.rfind("\n", end, start) + 1
        calls.append(_call(match, angles, ast.Span(line, start - line_start, line, 0)))
        # What follows on the same line has to keep its column.
        blank = "" if text.startswith("\n", match.end()) else " " * (match.end() - start)
        rest += [text[end:start], blank]
        end = match.end()
    parsed = _parsed("".join([*rest, text[end:]]), code)
    return sorted([*parsed, *calls], key=lambda s: (s.span.start_line, s.span.start_column))


def _plain_calls(text: str) -> Iterator[tuple[re.Match[str], list[Any]]]:
    depth = 0
    for end in re.finditer(r"[;{}]", text):
        depth += {"{": 1, "}": -1, ";": 0}[end[0]]
        match = _CALL.match(text, end.end()) if depth == 0 else None
        if match and match["name"] not in _KEYWORDS:
            texts = match["angles"].split(",") if match["angles"] else []
            angles = [_angle(angle) or _long_sum(angle) for angle in texts]
            if None not in angles:
                yield match, angles


def _angle(text: str) -> Any:
    match = _ANGLE.fullmatch(text) if len(text) < 40 else None
    if not match:
        return None
    if match["real"]:
        return ast.FloatLiteral(float(match["real"]))
    top = match["top"]
    factor = int(top[:-1] if top.endswith("*") else f"{top}1")
    return ast.FloatLiteral(factor * math.pi / int(match["bottom"] or 1))


def _long_sum(text: str) -> LongSum | None:
    """A sum as zetac writes one: multiples of parameters, and a number."""
    texts = text.strip().replace(" - ", " + -").split(" + ")
    if len(texts) <= _SHORT_SUM:
        return None
    terms = [_angle(term) or _multiple(term) for term in texts]
    return None if None in terms else LongSum(terms)


def _multiple(text: str) -> Any:
    if not (match := _TERM.fullmatch(text)):
        return None
    factor = ast.FloatLiteral(float(match[1] + (match[2] or "1")))
    return ast.BinaryExpression(ast.BinaryOperator["*"], factor, ast.Identifier(match[3]))


def _call(match: re.Match[str], angles: list[Any], span: Any) -> Any:
    operands = [
        ast.IndexedIdentifier(ast.Identifier(name), [[ast.IntegerLiteral(int(index))]])
        for name, index in re.findall(_OPERAND, match["operands"])
    ]
    node = ast.QuantumGate([], ast.Identifier(match["name"]), angles, operands)
    node.span = span
    return node


def _parsed(text: str, code: Code) -> list[Any]:
    if not text.strip():
        return []
    # The parser would run out of stack on such a statement, but only after minutes.
    for statement in re.finditer(r"(?<![^;{}])\s*+([^;{}]{1000,})", text):
        if len(re.findall(r"[-+*/%^&|<>!~(]|\[(?!\d+\])", statement[1])) > _MOST_OPERATORS:
            before = text[: statement.start(1)]
            raise too_deep(code.span_at(before.count("\n") + 1, len(before.rpartition("\n")[2])))
    try:
        # ANTLR's quick mode is ten times faster here, and fails where it might be wrong.
        try:
            tree = _tree(text, code, PredictionMode.SLL)
        except ParseCancellationException:
            tree = _tree(text, code, PredictionMode.LL)
        return list(parser.QASMNodeVisitor().visitProgram(tree).statements)
    except ParseCancellationException as error:
        raise _unexpected(error.args[0].offendingToken, code) from None
    except parser.QASM3ParsingError as error:
        reason = re.sub(r"^L\d+(:C\d+)?: ", "", str(error))
        raise fault(reason, span=code.span_at(error.line or 1, error.column or 0)) from None
    except RecursionError:
        raise too_deep(code.longest_statement()) from None


def _tree(text: str, code: Code, mode: Any) -> Any:
    lexer = parser.qasm3Lexer(InputStream(text))
    lexer.removeErrorListeners()
    lexer.addErrorListener(_StrayCharacter(code))
    grammar = parser.qasm3Parser(CommonTokenStream(lexer))
    grammar.removeErrorListeners()
    grammar._errHandler = BailErrorStrategy()
    grammar._interp.predictionMode = mode
    return grammar.program()


class _StrayCharacter(ErrorListener):  # type: ignore[misc]
    def __init__(self, code: Code) -> None:
        self._code = code

    def syntaxError(self, lexer: Any, token: Any, line: int, column: int, *_: Any) -> None:
        span = self._code.span_at(line, column)
        raise fault(f"unexpected `{span.text}`", span=span)


def _unexpected(token: Any, code: Code) -> ZetaError:
    ended = token.text == "<EOF>"
    span = code.span_at(token.line, token.column)
    before = code.text[: code.offset(token.line, token.column)]
    new_line = ended or before.rstrip(" \t").endswith("\n")
    unfinished = new_line and before.rstrip()[-1:] not in ";{}"
    found = "end of the file" if ended else f"`{token.text}`"
    return fault(f"unexpected {found}", "is a `;` missing before it?" * unfinished, span)
