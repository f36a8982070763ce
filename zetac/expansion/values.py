"""What an expression can come to, and the checks that it came to the kind that its place needs."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from typing import TypeAlias

from zetac import limits
from zetac.core import terms as core
from zetac.core.numbers import Number, Real, show_number
from zetac.diagnostics import ZetaError
from zetac.expansion.errors import MissingArguments, NotConstant, WrongKind
from zetac.expansion.modules import Builtin, Declared
from zetac.source import Span
from zetac.syntax import terms as t


class Truth(Enum):
    FALSE = False
    TRUE = True


Template: TypeAlias = Declared | Builtin
Value: TypeAlias = int | Real | Truth | range | core.Term | Template

_MOST_SHOWN = 12


def tuple_of(parts: Sequence[Value], span: Span) -> core.Tuple:
    size, oldest, pure = 1 + len(parts), core.CLOSED, True
    for part in parts:
        if isinstance(part, core.Term):
            size += part.size - 1
            oldest = min(oldest, part.oldest)
        pure = pure and is_term(part)
    return core.Tuple(span, parts, pure, size=size, oldest=oldest)


def is_term(value: Value) -> bool:
    return value.pure if isinstance(value, core.Tuple) else isinstance(value, core.Term)


def as_term(value: Value, node: t.Term) -> core.Term:
    if isinstance(value, core.Term) and (type(value) is not core.Tuple or value.pure):
        return value
    while isinstance(value, core.Tuple) and isinstance(node, t.Tuple):
        value, node = next(
            p for p in zip(value.parts, node.parts, strict=True) if not is_term(p[0])
        )
    if isinstance(value, Declared | Builtin) and (parameters := parameters_of(value)):
        raise ZetaError(MissingArguments(node.span, name_of(value), ", ".join(parameters)))
    advice = "the basis states are `zero` and `one`; to put F on wire i, write `F @ i`"
    raise wrong_kind("a term", value, node.span, advice if isinstance(value, int) else "")


def as_number(value: Value, span: Span, wanted: str = "a number") -> Number:
    if isinstance(value, int | Real):
        return value
    advice = ""
    if isinstance(value, core.Generator | core.Binder) and "^" in span.text:
        advice = "a script with an operator in it needs brackets, as in `ζ^(π/2)` or `ζ_(n+1)`"
    raise wrong_kind(wanted, value, span, advice)


def as_integer(value: Value, span: Span) -> int:
    if isinstance(value, int):
        return value
    if isinstance(value, Real) and value.terms:
        raise ZetaError(NotConstant(span, value.terms[0][0]))
    if isinstance(value, Real) and not value.pi and value.ratio.denominator == 1:
        return value.ratio.numerator
    advice = "`//` divides and rounds down" if isinstance(value, Real) and "/" in span.text else ""
    raise wrong_kind("an integer", value, span, advice)


def as_width(value: Value, span: Span) -> int:
    """A number of wires."""
    width = as_integer(value, span)
    if width < 0:
        raise wrong_kind("a number of wires", value, span, "n inputs are `n^*` or `n → ⊤`")
    limits.WIRES.check(width, span)
    return width


def as_truth(value: Value, span: Span) -> bool:
    if isinstance(value, Truth):
        return value is Truth.TRUE
    raise wrong_kind("a condition", value, span, "compare numbers with == != < <= > >=")


def entries(value: Value) -> Sequence[Value] | None:
    """The parts of a tuple or a range, through any definitions; None for anything else."""
    while isinstance(value, core.Reference | core.Inlined):
        value = value.body if isinstance(value, core.Inlined) else value.unit.body
    return value.parts if isinstance(value, core.Tuple) else value if type(value) is range else None


def length(parts: Sequence[Value]) -> int:
    """Unlike `len`, this holds for a range of any size."""
    return max(parts.stop - parts.start, 0) if isinstance(parts, range) else len(parts)


def name_of(template: Template) -> str:
    return template.name if isinstance(template, Builtin) else template.item.name.name


def parameters_of(template: Template) -> Sequence[str]:
    if isinstance(template, Builtin):
        return template.parameters
    item = template.item
    return [name.name for name in item.parameters] if isinstance(item, t.Definition) else []


def wrong_kind(wanted: str, value: Value, span: Span, advice: str = "") -> ZetaError:
    return ZetaError(WrongKind(span, advice, wanted, describe(value)))


def describe(value: Value) -> str:
    match value:
        case int() | Real():
            return f"the number {show_number(value)}"
        case Truth():
            return "a condition"
        case range():
            return f"the range {show_value(value)}"
        case core.Tuple() if not value.pure:
            return f"the tuple {show_value(value)}"
        case core.Use():
            return f"the variable `{value.variable.name}`"
        case core.Term():
            return "a term"
    return f"the {'template' if parameters_of(value) else 'function'} `{name_of(value)}`"


def show_value(value: Value, depth: int = 2) -> str:
    """Short, whatever its size."""
    match value:
        case int() | Real():
            return show_number(value)
        case Truth():
            return value.name.lower()
        case range():
            return f"{show_number(value.start)}..{show_number(value.stop)}"
        case core.Tuple() if depth and (not value.pure or not value.parts):
            shown = [show_value(part, depth - 1) for part in value.parts[:_MOST_SHOWN]]
            more = ", …" if len(value.parts) > _MOST_SHOWN else "," * (len(shown) == 1)
            return f"({', '.join(shown)}{more})"
        case core.Term():
            short = value.span.end - value.span.start <= _MOST_SHOWN
            return " ".join(value.span.text.split()) if short else "…"
    return name_of(value)
