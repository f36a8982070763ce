"""The OpenQASM 3 expressions that Qiskit's importer lacks: functions, `**`, `%` and comparisons."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from openqasm3 import ast
from qiskit.circuit import ParameterExpression
from qiskit_qasm3_import import types
from qiskit_qasm3_import.exceptions import ConversionError
from qiskit_qasm3_import.expression import ValueResolver

from zetac.diagnostics import ZetaError
from zetac.formats.qasm.loaded import is_too_long
from zetac.limits import FORMULA_SIZE, NUMBER_SIZE, WIRES
from zetac.source import Span
from zetac_passes.interop.angles import added

_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "arcsin": math.asin,
    "arccos": math.acos,
    "arctan": math.atan,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "floor": math.floor,
    "ceiling": math.ceil,
}
_COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": added,
    "-": lambda left, right: added(left, -right),
    "*": operator.mul,
    "/": operator.truediv,
}
_INTEGERS = (types.Int, types.Uint)
_NUMBERS = (*_INTEGERS, types.Float, types.Angle)

_Typed = tuple[Any, Any]


class Values(ValueResolver):  # type: ignore[misc]
    """`truncated` hears of each integer division that leaves a remainder."""

    def __init__(
        self, context: Any, place: Callable[[Any], Span], truncated: Callable[[Any, int], None]
    ) -> None:
        super().__init__(context, strict=False)
        self._place = place
        self._truncated = truncated

    def visit_Identifier(self, node: Any) -> _Typed:
        if node.name.startswith("$") and int(node.name[1:]) >= WIRES.value:
            raise WIRES.exceeded(self._place(node))
        result: _Typed = super().visit_Identifier(node)
        return result

    def visit(self, node: Any, context: Any = None) -> _Typed:
        value, kind = super().visit(node)
        if is_too_long(value):
            raise FORMULA_SIZE.exceeded(self._place(node))
        return value, kind

    def visit_RangeDefinition(self, node: Any) -> _Typed:
        values, kind = super().visit_RangeDefinition(node)
        if values.step == 0:
            raise ConversionError("the step of a range cannot be 0", node)
        return values, kind

    def _index_collection(self, bits: Any, kind: Any, indexer: Any, node: Any) -> _Typed:
        """The importer's own slices are Python's, which make `q[0:-1]` and `q[3:-1:0]` empty."""
        result: _Typed = super()._index_collection(bits, kind, indexer, node)
        if isinstance(indexer, ast.DiscreteSet) or not isinstance(indexer[0], ast.RangeDefinition):
            return result
        values, _ = self.visit(indexer[0])
        step = values.step or 1
        past = 1 if step > 0 else -1
        first, last = (0, -1)[::past]
        first = first if values.start is None else values.start
        last = last if values.stop is None else values.stop - past
        first, last = (range(len(bits))[end] for end in (first, last))  # or else IndexError
        chosen = [bits[k] for k in range(first, last + past, step)]
        return chosen, type(kind)(len(chosen))

    def visit_FunctionCall(self, node: Any) -> _Typed:
        name = node.name.name
        if name not in _FUNCTIONS or len(node.arguments) != 1:
            raise ConversionError(f"'{name}' is not a known function of one number", node)
        value, kind = self._number(node.arguments[0])
        if not isinstance(value, ParameterExpression):
            return float(_FUNCTIONS[name](value)), types.Float(const=kind.const)
        if name in ("floor", "ceiling"):
            raise ConversionError(f"'{name}' needs a constant", node)
        return value**0.5 if name == "sqrt" else getattr(value, name)(), types.Float()

    def visit_UnaryExpression(self, node: Any) -> _Typed:
        if node.op.name != "-":
            raise ConversionError(f"'{node.op.name}' is not supported here", node)
        value, kind = self._number(node.expression)
        return -value, types.Int(const=kind.const) if isinstance(kind, _INTEGERS) else kind

    def visit_LongSum(self, node: Any) -> _Typed:
        value = reduce(added, [self._number(term)[0] for term in node.terms])
        return value, types.Float(const=not isinstance(value, ParameterExpression))

    def visit_BinaryExpression(self, node: Any) -> _Typed:
        sign = node.op.name
        (left, left_kind), (right, right_kind) = self._number(node.lhs), self._number(node.rhs)
        const = left_kind.const and right_kind.const
        whole = isinstance(left_kind, _INTEGERS) and isinstance(right_kind, _INTEGERS)
        if not const and any(isinstance(v, float) and not math.isfinite(v) for v in (left, right)):
            raise ConversionError("each number in an angle must be finite", node)
        if sign in _COMPARISONS and const:
            return _COMPARISONS[sign](left, right), types.Bool(const=True)
        if whole and const and not (sign == "**" and right < 0):
            return self._integer(node, left, right), types.Int(const=True)
        if sign == "**":
            return math.pow(left, right) if const else left**right, types.Float(const=const)
        if sign not in _ARITHMETIC or (whole and sign == "/"):
            raise ConversionError(f"'{sign}' is not supported on these operands", node)
        return _ARITHMETIC[sign](left, right), (types.Int if whole else types.Float)(const=const)

    def _integer(self, node: Any, left: int, right: int) -> int:
        sign = node.op.name
        if sign == "/":
            if left % right:
                self._truncated(node, left // right)
            return left // right
        if sign == "%":
            return left % right
        if sign == "**":
            if (abs(left).bit_length() - 1) * right > NUMBER_SIZE.value:
                raise self._too_large(node)
            return int(left**right)
        if sign not in _ARITHMETIC:
            raise ConversionError(f"'{sign}' is not supported", node)
        result: int = _ARITHMETIC[sign](left, right)
        if result.bit_length() > 64 and result.bit_length() > NUMBER_SIZE.value:
            raise self._too_large(node)
        return result

    def _too_large(self, node: Any) -> ZetaError:
        return NUMBER_SIZE.exceeded(self._place(node))

    def _number(self, node: ast.Expression) -> _Typed:
        value, kind = self.visit(node)
        if not isinstance(kind, _NUMBERS):
            raise ConversionError(f"a number is needed here, not '{kind.pretty()}'", node)
        return value, kind
