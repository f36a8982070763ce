"""OpenQASM 3 text as the reference parser's tree.

That parser takes about a millisecond a statement, so plain gate calls outside any block, which are
nearly all of a long file, are made into nodes here. Whatever else there is goes to the parser.
"""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator
from contextlib import redirect_stderr
from typing import Any

from openqasm3 import ast, parser

from zetac.diagnostics import ZetaError, fault
from zetac.formats.qasm_loaded import too_deep
from zetac.formats.qasm_text import Code

_OPERAND = r"([A-Za-z_]\w*)\[(\d+)\]"
_CALL = re.compile(
    rf"\s*(?P<name>[A-Za-z_]\w*)(?:\((?P<angles>[-\w .,*]*(?:/\d+)?)\) *| +)"
    rf"(?P<operands>{_OPERAND}(?: *, *{_OPERAND})*) *;",
    re.ASCII,
)
_ANGLE = re.compile(
    r" *(?:(?P<real>-?\d+\.\d*(?:e-?\d+)?|0)|(?P<top>-?(?:\d+\*)?)pi(?:/(?P<bottom>[1-9]\d*))?) *"
)
_KEYWORDS = frozenset(
    "barrier box creg delay else gphase if measure qreg reset return while".split()  # noqa: SIM905
)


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
            angles = [_angle(angle) for angle in texts]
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
    try:
        # ANTLR prints each error as well as raising it.
        with redirect_stderr(io.StringIO()):
            return list(parser.parse(text, ignore_version=True).statements)
    except parser.QASM3ParsingError as error:
        raise _worded(error, code) from None
    except RecursionError:
        longest = max(re.finditer(r"[^;\s][^;]*", code.text), key=lambda match: len(match[0]))
        raise too_deep(code.span(longest.start())) from None


def _worded(error: Any, code: Code) -> ZetaError:
    if error.line is not None:
        reason = re.sub(r"^L\d+(:C\d+)?: ", "", str(error)).split("\n")[0]
        return fault(reason, span=code.span_at(error.line, error.column or 0))
    cause = error.__cause__
    while cause is not None and not hasattr(cause, "offendingToken"):
        cause = cause.args[0] if cause.args and isinstance(cause.args[0], Exception) else None
    if cause is None:
        return fault("this is not valid OpenQASM 3", span=code.span(0))
    token = cause.offendingToken
    found = "end of the file" if token.text == "<EOF>" else f"`{token.text}`"
    span = code.span_at(token.line, token.column)
    before = span.source.text[: span.start].rstrip(" \t")
    unfinished = (before.endswith("\n") or token.text == "<EOF>") and before.rstrip()[
        -1:
    ] not in ";{}"
    return fault(f"unexpected {found}", "is a `;` missing before it?" * unfinished, span)
