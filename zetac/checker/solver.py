"""Solves a definition's constraints: first all that is certain, then one default at a time."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator
from itertools import count

from zetac.checker.defaults import Rank, is_pending
from zetac.checker.equations import Equation
from zetac.checker.shapes import is_unknown, leading
from zetac.checker.store import Conflict, Constraint, Guess, Reason, Store, Width
from zetac.core.budget import Budget
from zetac.core.types import (
    Arrow,
    Copies,
    Tensor,
    Type,
    Var,
    has_inputs,
    is_closed,
    narrowest,
    resolved,
    tensor,
    variables_in,
    word_of,
)
from zetac.source import Span

_RANKS = len(Rank)
# Revisiting a long constraint whenever one of its variables changes would take quadratic time.
_MOST_WATCHED_EAGERLY = 16


class Undecided(Conflict):
    """There may be a solution, but no default finds it."""


class Split(Constraint):
    """`function` takes `inputs`, its leading run of parameters, and leaves `outputs`."""

    __slots__ = ("function", "inputs", "outputs")

    def __init__(self, function: Type, inputs: Var, outputs: Var, reason: Reason) -> None:
        super().__init__(reason)
        self.function, self.inputs, self.outputs = function, inputs, outputs

    def step(self, store: Store) -> Iterable[Var] | None:
        if (sides := _sides(self.function, self)) is None:
            return variables_in(word_of(tensor([self.function, self.inputs, self.outputs])))
        store.post(Equation(self.inputs, sides[0], self.reason))
        store.post(Equation(self.outputs, sides[1], self.reason))
        return None

    def guesses(self, rank: int) -> Iterator[Guess]:
        if rank != Rank.FULL:
            return
        if is_unknown(self.function):
            run = Var(run=True)
            yield [(self.inputs, run), (self.function, Arrow(run, self.outputs))]
        parameters, rest = leading(self.function)
        yield [(self.inputs, tensor(parameters)), (self.outputs, rest)]


def _sides(function: Type, asking: Split | None = None) -> tuple[Type, Type] | None:
    """None while it is in doubt where the leading run ends."""
    if is_unknown(function):
        return None
    parameters, rest = leading(function)
    inputs = tensor(parameters)
    for variable, _, _ in word_of(inputs) + word_of(rest)[:1]:
        if variable and variable.watchers and not variable.qubits:
            splits = (w for w in variable.watchers if isinstance(w, Split) and w is not asking)
            if is_pending(variable, asking) or any(
                not split.done and resolved(split.function) is variable for split in splits
            ):
                return None
    return inputs, rest


class Solver(Store):
    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self._orders = count(1)
        self._waiting: list[tuple[int, int, int, Constraint]] = []
        self._versions = count(1)
        self._put_off: dict[Constraint, None] | None = {}
        self.starved: list[Span] = []  # where a default had to leave a part with no wires

    def equal(self, left: Type, right: Type, reason: Reason) -> None:
        left, right = resolved(left), resolved(right)
        if left is right or (left.word is not None and left.word == right.word):
            return
        if not (
            (isinstance(right, Var) and self.bind(right, left, reason))
            or (isinstance(left, Var) and self.bind(left, right, reason))
            or self.fills_exactly(left, right, reason)
        ):
            self.post(Equation(left, right, reason))
        self.propagate()

    def fills_exactly(self, left: Type, right: Type, reason: Reason) -> bool:
        """A short cut for when there are just enough qubits to give each open part its default."""
        if all(isinstance(side, Tensor) and side.written for side in (left, right)):
            return False
        a, b = self.word(left, reason.span), self.word(right, reason.span)
        if a == b:
            return True
        if not (is_closed(a) or is_closed(b)) or has_inputs(a + b) or narrowest(a) != narrowest(b):
            return False
        variables = variables_in(a + b)
        if any(variable.result for variable in variables):
            return False
        return all(self.bind(v, Copies(max(v.least, 1)), reason) for v in variables)

    def split(self, function: Type, reason: Reason) -> tuple[Type, Type]:
        """What `∘`, `>>`, `⊗` and `@` take of a function, and what that leaves."""
        if sides := _sides(function):
            return sides
        inputs, outputs = self.fresh(result=True), self.fresh(result=True)
        self.post(Split(function, inputs, outputs, reason))
        self.propagate()
        return inputs, outputs

    def propagate(self, order: int = 0) -> None:
        agenda = self.agenda
        while agenda:
            constraint = agenda.popleft()
            if constraint.done or constraint.stepped_at == self.changes:
                continue
            if self._put_off is not None and len(constraint.watching) > _MOST_WATCHED_EAGERLY:
                self._put_off[constraint] = None
                continue
            self.budget.spend(2, constraint.reason.span)
            variables = constraint.step(self)
            if variables is None:
                self.set(constraint, "done", True)
                continue
            for variable in variables:
                if variable not in constraint.watching:
                    constraint.watching.add(variable)
                    variable.watchers.append(constraint)
            if not isinstance(constraint, Width):
                constraint.order = constraint.order or order or next(self._orders)
                self.set(constraint, "version", next(self._versions))
                heapq.heappush(self._waiting, (0, constraint.order, constraint.version, constraint))
            constraint.stepped_at = self.changes

    def settle(self) -> None:
        """Takes defaults until only `Width`s wait.

        The ranks are gone through twice. The first time, a default that would leave some variable
        with no wires is passed over.
        """
        self.agenda += self._put_off or ()
        self._put_off = None
        self.propagate()
        while self._waiting:
            turn, order, version, constraint = heapq.heappop(self._waiting)
            if constraint.done or version != constraint.version:
                continue
            if turn == 2 * _RANKS:
                raise self._failure(constraint)
            guesses = list(constraint.guesses(turn % _RANKS))
            if not any(self._attempt(constraint, g, turn < _RANKS) is None for g in guesses):
                heapq.heappush(self._waiting, (turn + 1, order, version, constraint))
            elif turn == _RANKS + Rank.SPLIT and constraint.reason.site is None:
                self.starved.append(constraint.reason.span)

    def _attempt(self, constraint: Constraint, guess: Guess, frugal: bool) -> Conflict | None:
        """Keeps the guess, unless something certain to follow from it is a conflict."""
        trail: list[tuple[object, str, object]] = []
        self.trail, self.frugal = trail, frugal
        try:
            self.set(constraint, "done", True)
            for left, right in guess:
                self.variables += [side for side in (left, right) if isinstance(side, Var)]
                self.post(Equation(left, right, constraint.reason))
            self.propagate(constraint.order)
        except Conflict as conflict:
            self.agenda.clear()
            for owner, name, value in reversed(trail):
                setattr(owner, name, value)
            return conflict
        finally:
            self.trail, self.frugal = None, False
        return None

    def _failure(self, constraint: Constraint) -> Conflict:
        """What goes wrong under the likeliest reading is what the author needs to hear."""
        for rank in Rank:
            for guess in constraint.guesses(rank):
                found = self._attempt(constraint, guess, False) or Conflict(constraint.reason)
                is_vague = rank == Rank.SPLIT and not found.index and _open_parts(constraint) > 1
                return Undecided(constraint.reason) if is_vague else found
        return Conflict(constraint.reason)


def _open_parts(constraint: Constraint) -> int:
    assert isinstance(constraint, Equation)
    word = word_of(tensor([constraint.left, constraint.right]))
    return sum(not variable.result for variable in variables_in(word))
