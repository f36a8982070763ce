"""What is known of the type variables, with a trail so that a guess can be taken back."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

from zetac.core.budget import Budget
from zetac.core.types import Type, Var, Word, resolved, variables_in, word_of
from zetac.diagnostics import Diagnostic
from zetac.source import Span


class Site(NamedTuple):
    """The use of a template that is typed in place, within the uses in `outer`."""

    use: Span
    label: str
    outer: Site | None


class Reason(NamedTuple):
    """Why types must agree. If they do not, `explain(span, *facts)` says so."""

    explain: Callable[..., Diagnostic]
    span: Span
    facts: tuple[Any, ...]
    site: Site | None


class Conflict(Exception):
    """With `index`: the register has only `width` wires, and that index needs `needed`."""

    def __init__(
        self, reason: Reason, index: Span | None = None, width: int = 0, needed: int = 0
    ) -> None:
        self.reason, self.index, self.width, self.needed = reason, index, width, needed


# Pairs of types to make equal, in place of a constraint.
Guess: TypeAlias = list[tuple[Type, Type]]


class Constraint:
    """Something that must hold, and that waits while more than one solution would do."""

    __slots__ = ("done", "order", "reason", "stepped_at", "version", "watching")

    def __init__(self, reason: Reason) -> None:
        self.reason = reason
        self.done = True
        self.order = self.version = 0
        self.stepped_at = -1
        self.watching: set[Var] = set()

    def step(self, store: Store) -> Iterable[Var] | None:
        """Draws what is certain. Returns the variables that it waits for, or None if it holds."""
        raise NotImplementedError

    def guesses(self, rank: int) -> Iterator[Guess]:
        """The defaults of one rank, the likeliest first."""
        return iter(())


class Width(Constraint):
    """A register made of several open parts has at least so many wires."""

    __slots__ = ("index", "least", "word")

    def __init__(self, word: Word, least: int, index: Span | None, reason: Reason) -> None:
        super().__init__(reason)
        self.word, self.least, self.index = word, least, index

    def step(self, store: Store) -> Iterable[Var] | None:
        word = word_of(self.type)
        if len(variables := variables_in(word)) > 1:
            return variables
        store.widen(word, self.least, self.index, self.reason)
        return None

    @property
    def type(self) -> Type:
        type = Type()
        type.word = self.word
        return type


class Store:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.variables: list[Var] = []
        self.agenda: deque[Constraint] = deque()
        self.widths: list[Width] = []
        # While a guess is tried: what to undo, and whether it may leave a variable no wires.
        self.trail: list[tuple[object, str, object]] | None = None
        self.frugal = False
        self.changes = 0

    def fresh(self, *, qubits: bool = False, result: bool = False, run: bool = False) -> Var:
        self.variables.append(Var(qubits=qubits, result=result, run=run))
        return self.variables[-1]

    def set(self, owner: object, name: str, value: object) -> None:
        if self.trail is not None:
            self.trail.append((owner, name, getattr(owner, name)))
        setattr(owner, name, value)
        self.changes += 1

    def word(self, type: Type, span: Span) -> Word:
        """`word_of`, remembered."""
        type = resolved(type)
        word = word_of(type)
        if len(word) > 8:
            self.budget.spend(len(word) // 4, span)
        if word is not type.word:
            self.set(type, "word", word)
        return word

    def post(self, constraint: Constraint) -> None:
        self.set(constraint, "done", False)
        self.agenda.append(constraint)

    def is_watched(self, variable: Var) -> bool:
        watchers = variable.watchers
        while self.trail is None and watchers and watchers[-1].done:
            watchers.pop()
        return any(not watcher.done for watcher in reversed(watchers))

    def bind(self, variable: Var, type: Type, reason: Reason) -> bool:
        """Solves an open variable. False, with nothing done, if it occurs within the type."""
        type = resolved(type)
        if isinstance(type, Var):
            if type is not variable:
                self._merge(*sorted((type, variable), key=_weight))
            return True
        word = self.word(type, reason.span)
        if any(atom[0] is variable for atom in word):
            return False
        if variable.qubits:
            self.only_qubits(word, reason)
        if variable.least:
            self.widen(word, variable.least, variable.index, reason)
        self.set(variable, "value", type)
        self.agenda += variable.watchers
        return True

    def only_qubits(self, word: Word, reason: Reason) -> None:
        for variable, flipped, _ in word:
            if flipped:
                raise Conflict(reason)
            if variable is not None and not variable.qubits:
                self.set(variable, "qubits", True)
                self.agenda += variable.watchers

    def widen(self, word: Word, least: int, index: Span | None, reason: Reason) -> None:
        """A word of qubits must have `least` wires or more."""
        width = sum(count * (v.least if v else 1) for v, _, count in word)
        if width >= least:
            return
        variables = variables_in(word)
        if not variables:
            raise Conflict(reason, index, width, least)
        if len(variables) > 1:
            self.widths.append(Width(word, least, index, reason))
            self.post(self.widths[-1])
            return
        copies = sum(count for v, _, count in word if v)
        self.set(variables[0], "least", variables[0].least - (width - least) // copies)
        self.set(variables[0], "index", index)

    def _merge(self, lighter: Var, heavier: Var) -> None:
        heavier.weight += lighter.weight
        if lighter.qubits and not heavier.qubits:
            self.set(heavier, "qubits", True)
            self.agenda += heavier.watchers
        if lighter.least > heavier.least:
            self.set(heavier, "least", lighter.least)
            self.set(heavier, "index", lighter.index)
        for role in ("result", "run"):
            if getattr(lighter, role):
                self.set(heavier, role, True)
        self.set(lighter, "value", heavier)
        self.agenda += lighter.watchers


def _weight(variable: Var) -> int:
    return variable.weight
