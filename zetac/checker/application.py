"""The type of an application: at once in the usual cases, and otherwise by an equation."""

from __future__ import annotations

from zetac.checker import reasons
from zetac.checker.shapes import is_function, is_unknown, leading
from zetac.checker.solver import Solver
from zetac.checker.store import Reason, Site
from zetac.core import terms as core
from zetac.core.types import (
    Arrow,
    Type,
    Var,
    has_inputs,
    is_closed,
    narrowest,
    resolved,
    tensor,
    word_of,
)
from zetac.source import Span


def result_of(
    term: core.Apply, function: Type, arguments: list[Type], solver: Solver, site: Site | None
) -> Type:
    def reason(span: Span, given: list[Type]) -> Reason:
        return Reason(reasons.application, span, (term.function.span, function, given), site)

    for k, (written, argument) in enumerate(zip(term.arguments, arguments, strict=True)):
        arrow, is_last = resolved(function), k + 1 == len(arguments)
        if not (
            isinstance(arrow, Arrow) and _takes(arrow, argument, is_last, solver, written.span)
        ):
            span = _reach(written.span, term.arguments[-1].span)
            return _left_by(function, arguments[k:], solver, reason(span, arguments[k:]))
        if isinstance(resolved(arrow.parameter), Var):
            solver.equal(argument, arrow.parameter, reason(written.span, [argument]))
        function = arrow.result
    return function


def _takes(arrow: Arrow, argument: Type, is_last: bool, solver: Solver, span: Span) -> bool:
    """Whether the first parameter is plainly this argument, no more and no less."""
    parameter = resolved(arrow.parameter)
    if not isinstance(parameter, Var):
        return solver.word(parameter, span) == solver.word(argument, span)
    if solver.is_watched(parameter) and not isinstance(resolved(argument), Var):
        return False
    if not is_last:
        # In `H a b` the two arguments may be one register.
        if resolved(arrow.result) is parameter:
            return is_function(argument)
        return is_function(arrow.result) or is_unknown(arrow.result)
    if not is_function(arrow.result):
        return True
    # In `(λx. λy. M) ⟨a, b⟩` the pair is x, unless the context shows that it is x and y.
    word = solver.word(argument, span)
    return narrowest(word) <= 1 or has_inputs(word)


def _left_by(function: Type, arguments: list[Type], solver: Solver, reason: Reason) -> Type:
    parameters, rest = leading(function)
    taken = tensor(parameters)
    if is_closed(word_of(taken)) and solver.fills_exactly(taken, tensor(arguments), reason):
        solver.propagate()
        return rest
    wanted: Type = (result := solver.fresh(result=True))
    for argument in reversed(arguments):
        wanted = Arrow(argument, wanted)
    solver.equal(function, wanted, reason)
    return result


def _reach(first: Span, last: Span) -> Span:
    is_ordered = first.source is last.source and first.start < last.end
    return first._replace(end=last.end) if is_ordered else first
