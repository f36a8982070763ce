"""An equation between two words, and all that follows from it for certain."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import gcd

from zetac.checker import defaults
from zetac.checker.shapes import (
    Spine,
    flipped,
    is_function,
    lone_variable,
    stripped,
    without_prefix,
    without_units,
)
from zetac.checker.store import Conflict, Constraint, Guess, Reason, Store
from zetac.core.types import (
    UNIT,
    Copies,
    Tensor,
    Type,
    Var,
    Word,
    is_closed,
    resolved,
    type_of,
    variables_in,
    word_of,
)


class Equation(Constraint):
    __slots__ = ("left", "right")

    def __init__(self, left: Type, right: Type, reason: Reason) -> None:
        super().__init__(reason)
        self.left, self.right = left, right

    def guesses(self, rank: int) -> Iterator[Guess]:
        return defaults.guesses(self.left, self.right, rank)

    def step(self, store: Store) -> Iterable[Var] | None:
        span = self.reason.span
        while True:
            left, right = self._peeled(store)
            bare = without_units(left), without_units(right)
            for side, other in (bare, bare[::-1]):
                if isinstance(side, Var) and store.bind(side, other, self.reason):
                    return None
            whole = store.word(left, span), store.word(right, span)
            a, b = stripped(*whole)
            if not a and not b:
                return None
            # A parameter meets its argument before any of it is taken to be left over.
            may_finish = not (is_function(left) and is_function(right))
            if _Deduction(store, self.reason, whole).made(a, b, may_finish):
                continue
            if store.frugal and _function_meets_qubits(left, right):
                raise Conflict(self.reason)
            return variables_in(a + b)

    def _peeled(self, store: Store) -> tuple[Type, Type]:
        """Drops the parameters that two functions are known to share, keeping the trees."""
        left, right = resolved(self.left), resolved(self.right)
        if isinstance(left, Tensor) and isinstance(right, Tensor):
            return left, right
        first, second, changed = Spine(left), Spine(right), False
        while (p := first.parameter()) is not None and (q := second.parameter()) is not None:
            a, b = store.word(p, self.reason.span), store.word(q, self.reason.span)
            if a != b and not (is_closed(a) and is_closed(b)):
                break
            a, b = without_prefix(a, b)
            if a and b:
                raise Conflict(self.reason)
            first.take(a)
            second.take(b)
            changed = True
        if changed:
            store.set(self, "left", left := first.rest())
            store.set(self, "right", right := second.rest())
        return left, right


class _Deduction:
    """One conclusion from two words that neither start nor end alike."""

    def __init__(self, store: Store, reason: Reason, whole: tuple[Word, Word]) -> None:
        self.store, self.reason, self.whole = store, reason, whole

    def made(self, a: Word, b: Word, may_finish: bool) -> bool:
        """Whether a variable was solved. Raises Conflict if there is no solution."""
        if not a or not b:
            for variable, _, _ in a or b:
                self._empty(variable)
            return True
        for first, second in ((a[0], b[0]), (a[-1], b[-1])):
            known = all(v is None or v.qubits for v in (first[0], second[0]))
            if known and first[1] != second[1]:
                raise Conflict(self.reason)
        for side, other in ((a, b), (b, a)):
            if variable := lone_variable(side):
                if variable in variables_in(other):
                    raise Conflict(self.reason)
                if may_finish:
                    value = flipped(other) if side[0][1] else other
                    return self.store.bind(variable, type_of(value), self.reason)
            self._spread_sign(side, other)
        return self._by_length(a, b)

    def _empty(self, variable: Var | None) -> None:
        """A variable on both sides could vanish only to dodge an infinite type, as in `f f`."""
        if variable is None or (self.store.frugal and not variable.result):
            raise Conflict(self.reason)
        if all(variable in variables_in(word) for word in self.whole):
            raise Conflict(self.reason)
        if variable.value is None:
            self.store.bind(variable, UNIT, self.reason)

    def _spread_sign(self, side: Word, other: Word) -> None:
        """If one side is all outputs, or all inputs, then so is the other."""
        sign = side[0][1]
        if all(s == sign and (v is None or v.qubits) for v, s, _ in side):
            if any(s != sign and (v is None or v.qubits) for v, s, _ in other):
                raise Conflict(self.reason)
            agreeing = tuple((v, False, n) for v, s, n in other if s == sign)
            self.store.only_qubits(agreeing, self.reason)

    def _by_length(self, a: Word, b: Word) -> bool:
        """The two sides have equally many wires."""
        copies: dict[Var | None, int] = {None: 0}
        for word, sign in ((a, 1), (b, -1)):
            for variable, _, count in word:
                copies[variable] = copies.get(variable, 0) + sign * count
        surplus = -copies.pop(None)
        unknown = {v: count for v, count in copies.items() if v and count}
        if surplus % gcd(*unknown.values()) if unknown else surplus:
            raise Conflict(self.reason)
        if len(unknown) == 1:
            ((variable, count),) = unknown.items()
            return self._has_width(variable, surplus // count, a, b)
        if len(signs := {count > 0 for count in unknown.values()}) == 1:
            room = surplus if True in signs else -surplus
            if room < 0 or (self.store.frugal and room < _needed(unknown)):
                raise Conflict(self.reason)
        return False

    def _has_width(self, variable: Var, width: int, a: Word, b: Word) -> bool:
        if width < 0:
            raise Conflict(self.reason)
        if not width:
            self._empty(variable)
            return True
        if variable.qubits:
            return self.store.bind(variable, Copies(width), self.reason)
        for side, other, step in ((a, b, 1), (b, a, 1), (a, b, -1), (b, a, -1)):
            head, sign, _ = side[::step][0]
            if head is variable and (value := _known_prefix(other[::step], width)[::step]):
                value = flipped(value) if sign else value
                return self.store.bind(variable, type_of(value), self.reason)
        return False


def _function_meets_qubits(left: Type, right: Type) -> bool:
    """That works only if a parameter is empty or an effect, and no default should count on it."""
    while (p := Spine(left).parameter()) and (q := Spine(right).parameter()):
        left, right = p, q
    if is_function(left) == is_function(right):
        return False
    word = word_of(right if is_function(left) else left)
    return bool(word) and not word[0][1] and (word[0][0] is None or word[0][0].qubits)


def _needed(copies: dict[Var, int]) -> int:
    return sum(abs(count) * max(v.least, not v.result) for v, count in copies.items())


def _known_prefix(word: Word, width: int) -> Word:
    """The first `width` wires, or nothing if a variable comes before their end."""
    for k, (variable, sign, count) in enumerate(word):
        if variable is not None:
            break
        if count >= width:
            return (*word[:k], (None, sign, width))
        width -= count
    return ()
