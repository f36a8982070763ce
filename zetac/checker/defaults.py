"""The choices made where an equation has several solutions, ranked from the likeliest down.

Every waiting constraint is offered the choices of one rank before any is offered the next.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import IntEnum

from zetac.checker.shapes import (
    flipped,
    is_function,
    is_unknown,
    leading,
    lone_variable,
    stripped,
    uncurried,
    without_units,
)
from zetac.checker.store import Guess
from zetac.core.types import (
    UNIT,
    Arrow,
    Copies,
    Dual,
    Tensor,
    Type,
    Var,
    Word,
    has_inputs,
    is_closed,
    narrowest,
    resolved,
    tensor,
    type_of,
    variables_in,
    word_of,
)

_MOST_GROUPED = 8


class Rank(IntEnum):
    SHAPE = 0  # a parameter meets its argument, and a tuple meets a tuple part by part
    FULL = 1  # an open argument fills all the qubits that a function takes
    LATE_SHAPE = 2  # as SHAPE, for tuples with a part that may yet turn out empty
    SPLIT = 3  # each open part takes one qubit, and the last takes the rest


def guesses(left: Type, right: Type, rank: int) -> Iterator[Guess]:
    left, right = resolved(left), resolved(right)
    if rank == Rank.SPLIT:
        if not _takes_a_generic_function(left, right):
            yield from _splits(left, right)
        yield from _last_takes_the_rest(without_units(left), without_units(right))
        return
    if rank == Rank.SHAPE:
        yield from _as_written(left, right)
    left, right = without_units(left), without_units(right)
    if isinstance(left, Tensor) and isinstance(right, Tensor):
        yield from _part_by_part(left.parts, right.parts, rank)
    if rank != Rank.LATE_SHAPE:
        yield from _as_functions(left, right, rank)


def is_pending(variable: Var | None, but: object = None) -> bool:
    """Whether it is the result of something that has not been worked out yet."""
    if variable is None or not variable.result:
        return False
    return any(not watcher.done and watcher is not but for watcher in reversed(variable.watchers))


def _as_written(left: Type, right: Type) -> Iterator[Guess]:
    for pattern, other in ((left, right), (right, left)):
        if not (isinstance(pattern, Tensor) and pattern.written):
            continue
        if isinstance(other, Arrow) and len(pattern.parts) == 2 and not is_function(pattern):
            yield list(zip(pattern.parts, (Dual(other.parameter), other.result), strict=True))
        elif isinstance(other, Tensor) and other.written and len(other.parts) == len(pattern.parts):
            yield list(zip(pattern.parts, other.parts, strict=True))
            return


def _part_by_part(left: Sequence[Type], right: Sequence[Type], rank: int) -> Iterator[Guess]:
    if len(left) != len(right):
        return
    words = [(word_of(a), word_of(b)) for a, b in zip(left, right, strict=True)]
    waits = any(is_pending(lone_variable(word)) for pair in words for word in pair)
    # In `CNOT ⊗ id >> id ⊗ CNOT` each `id` faces a wider part. The author means them to overlap.
    gaps = [narrowest(a) - narrowest(b) for a, b in words if not has_inputs(a + b)]
    crossing = max(gaps, default=0) > 0 > min(gaps)
    if rank == (Rank.LATE_SHAPE if waits else Rank.SHAPE) and not crossing:
        yield list(zip(left, right, strict=True))


def _last_takes_the_rest(left: Type, right: Type) -> Iterator[Guess]:
    if isinstance(left, Tensor) and isinstance(right, Tensor):
        last = min(len(left.parts), len(right.parts)) - 1
        firsts = zip(left.parts[:last], right.parts, strict=False)
        yield [*firsts, (tensor(left.parts[last:]), tensor(right.parts[last:]))]


class _Function:
    def __init__(self, type: Type) -> None:
        self.type = type
        self.parameters = leading(type)[0]
        every, result = uncurried(type)
        self.arity = len(every)
        self.word = word_of(tensor(self.parameters))
        first = resolved(self.parameters[0]) if self.parameters else None
        self.takes_a_run = isinstance(first, Var) and first.run
        # Whether its result is free to take parameters that are left over, as an application's is.
        taken = variables_in(word_of(tensor(every)))
        self.is_open = is_unknown(result) and resolved(result) not in taken

    def after(self, count: int) -> tuple[Type, Type]:
        parameters, rest = leading(self.type, count)
        return tensor(parameters), rest


def _as_functions(left: Type, right: Type, rank: int) -> Iterator[Guess]:
    a, b = sorted((_Function(left), _Function(right)), key=lambda f: len(f.parameters))
    if not a.parameters:
        if b.takes_a_run and rank == Rank.FULL:
            yield _matched(a, 0, b, 1)
        return
    fills = any(is_closed(f.word) and not f.is_open and g.is_open for f, g in ((a, b), (b, a)))
    higher_order = has_inputs(a.word + b.word)
    tuples = [(a, b), (b, a)] if rank == Rank.SHAPE and higher_order else []
    for function, other in tuples:
        if _spreads(function, other):
            yield from _curried_tuple(function, other)
    if rank == (Rank.FULL if fills and not higher_order else Rank.SHAPE):
        runs = [(len(a.parameters), len(b.parameters))]
        runs += [(len(a.parameters), k) for k in range(2, min(len(b.parameters), _MOST_GROUPED))]
        curried = [(1, 1)] if runs[0] != (1, 1) and _may_curry(a, b) else []
        unlike = not (a.is_open or b.is_open) and a.arity != b.arity
        if higher_order:
            counts = [(1, 1)]
        elif fills or unlike or a.takes_a_run or b.takes_a_run:
            counts = [*runs[:1], *curried, *runs[1:]]
        else:
            counts = [*curried, *runs[1:], *runs[:1]]
        yield from (_matched(a, m, b, n) for m, n in counts)
    for function, other in tuples:
        yield from _curried_tuple(function, other)
    if rank == Rank.FULL and not _takes_a_generic_function(left, right):
        yield from _partial_application(left, right)


def _takes_a_generic_function(left: Type, right: Type) -> bool:
    """Then the argument must match it whole. By words alone `switch_z (ζx. ⟨x, x⟩)` is a state."""
    if not (is_function(left) and is_function(right)):
        return False
    functions = map(_Function, (left, right))
    return any(has_inputs(f.word) and not is_closed(f.word) and not f.is_open for f in functions)


def _spreads(function: _Function, other: _Function) -> bool:
    """Whether a tuple in the source most likely stands for several parameters of the other side."""
    first, facing = resolved(function.parameters[0]), without_units(other.parameters[0])
    if not (isinstance(first, Tensor) and first.written) or isinstance(facing, Tensor):
        return False
    # ⟨ζ_-1, zero⟩ is one function, and so is the pattern ⟨i: 1^*, o: 1⟩.
    starts_with_an_effect = all(sign for _, sign, _ in word_of(first.parts[0]))
    return other.arity > 1 and not starts_with_an_effect


def _curried_tuple(function: _Function, other: _Function) -> Iterator[Guess]:
    """`switch_z ⟨H, zero⟩` is `switch_z H zero`."""
    parameter, curried = function.after(1)
    if isinstance(parameter := without_units(parameter), Tensor):
        for part in reversed(parameter.parts):
            curried = Arrow(part, curried)
        yield [(curried, other.type)]


def _may_curry(a: _Function, b: _Function) -> bool:
    """Whether what follows the first parameter on one side can be what follows it on the other."""
    rests = a.after(1)[1], b.after(1)[1]
    return any(map(is_unknown, rests)) or is_function(rests[0]) == is_function(rests[1])


def _matched(a: _Function, m: int, b: _Function, n: int) -> Guess:
    return list(zip(a.after(m) if m else (UNIT, a.type), b.after(n), strict=True))


def _partial_application(left: Type, right: Type) -> Iterator[Guess]:
    a, b = stripped(word_of(left), word_of(right))
    for side, other in ((a, b), (b, a)):
        if variable := lone_variable(side):
            yield [(variable, type_of(flipped(other) if side[0][1] else other))]


def _splits(left: Type, right: Type) -> Iterator[Guess]:
    a, b = stripped(word_of(left), word_of(right))
    sides = variables_in(a), variables_in(b)
    again = (left, right)
    if len(sides[0]) == len(sides[1]) == 1:
        yield from _same_but_for_qubits(a, b)
    if facing := _facing(a, b, (*sides[0][-1:], *sides[1][-1:])):
        yield [*facing, again]
    lasts = {*sides[0][-1:], *sides[1][-1:]}
    every = list(dict.fromkeys(sides[0] + sides[1]))
    if len(firsts := [v for v in every if v not in lasts]) > 1:
        yield [*map(_narrowed, firsts), again]
    if chosen := next(iter(firsts or [v for v in every if not v.result] or every), None):
        yield [_narrowed(chosen), again]


def _narrowed(variable: Var) -> tuple[Type, Type]:
    return variable, Copies(max(variable.least, 1))


def _facing(a: Word, b: Word, lasts: tuple[Var, ...]) -> Guess:
    """Leading parts that would each take one qubit are made equal instead, and stay generic."""
    pairs: Guess = []
    for (first, *shape), (second, *other_shape) in zip(a, b, strict=False):
        if not first or not second or first in lasts or second in lasts or shape != other_shape:
            break
        if max(first.least, 1) != max(second.least, 1):
            break
        pairs.append((first, second))
    return pairs


def _same_but_for_qubits(a: Word, b: Word) -> Iterator[Guess]:
    """`2 ⊗ 'a` and `'b ⊗ 3` agree, at any width, if 'a is a register with one wire more than 'b."""
    if has_inputs(a + b) or any(sum(n for v, _, n in word if v) != 1 for word in (a, b)):
        return
    (wider, less), (narrower, more) = sorted(
        ((variables_in(word)[0], sum(n for v, _, n in word if not v)) for word in (a, b)),
        key=lambda side: side[1],
    )
    yield [(narrower, Var(qubits=True)), (wider, Tensor([Copies(more - less), narrower]))]
