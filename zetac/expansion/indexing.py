"""Indices: wires of a variable, entries of a tuple, and the wires after `@`."""

from __future__ import annotations

from collections.abc import Sequence

from zetac import limits
from zetac.core import terms as core
from zetac.core.numbers import show_number
from zetac.diagnostics import ZetaError
from zetac.expansion.errors import OutOfRange, RepeatedWire
from zetac.expansion.values import Value, as_integer, entries, length, tuple_of, wrong_kind
from zetac.source import Span

_NOT_A_WIRE = "a wire's number is never negative"


def select(subject: Value, index: Value, node: Span, at: Span) -> Value:
    """`subject[index]`, where the whole is written at `node` and the index at `at`."""
    if isinstance(index, range):
        span = index if index.stop > index.start else range(0)
    else:
        span = range(first := as_integer(index, at), first + 1)
    if isinstance(subject, core.Use):
        if subject.wires is None:
            _within(span, None, _NOT_A_WIRE, at)
            limits.WIRES.check(span.stop, at)
        else:
            _within(span, len(subject.wires), f"this slice has {len(subject.wires)} wires", at)
            span = subject.wires[span.start : span.stop]
        return core.Use(node, subject.variable, span, oldest=subject.oldest)
    parts = entries(subject)
    if parts is None:
        advice = (
            "bind it first, as in `let x = … in x[0]`" if isinstance(subject, core.Term) else ""
        )
        raise wrong_kind("a template, a variable or a tuple before `[`", subject, node, advice)
    count = length(parts)
    _within(span, count, f"the tuple has {count} {'entry' if count == 1 else 'entries'}", at)
    if not isinstance(index, range):
        return parts[span.start]
    chosen = parts[span.start : span.stop]
    return chosen if isinstance(chosen, range) else tuple_of(chosen, node)


def wires_named(value: Value, at: Span, most: int) -> Sequence[int]:
    """The distinct wires of an index, a range, or a tuple of those."""
    if type(value) is int and 0 <= value < most:
        return (value,)
    wires: dict[int, None] = {}
    stack = [value]
    while stack:
        part = stack.pop()
        if not isinstance(part, int) and (inner := entries(part)) is not None:
            limits.WIRES.check(length(inner), at)
            stack += reversed(inner)
            continue
        wire = as_integer(part, at)
        if wire in wires:
            raise ZetaError(RepeatedWire(at, wire))
        if not 0 <= wire < most:
            _within(range(wire, wire + 1), None, _NOT_A_WIRE, at)
            raise limits.WIRES.exceeded(at)
        wires[wire] = None
    return tuple(wires)


def _within(span: range, count: int | None, subject: str, at: Span) -> None:
    if span.start < 0 or (count is not None and span.stop > count):
        index = span.start if span.start < 0 else span.stop - 1
        raise ZetaError(OutOfRange(at, show_number(index), subject))
