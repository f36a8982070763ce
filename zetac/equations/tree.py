"""Typed terms that are rewritten in place, so that a step costs no more than what it changes.

A variable is an object that knows its uses, and gets a name only when it is printed. Substitution
therefore cannot capture. Tuples are pairs, a tuple pattern is a nest of binders, and `F >> G` is
`λx. G (F x)`, as in the paper. No variable and no argument has zero wires.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import TypeGuard

from zetac.core.numbers import Number, Real
from zetac.equations import words
from zetac.equations.words import Word
from zetac.syntax.terms import Basis
from zetac_passes.phase import ZERO, Phase


class Term:
    """`normal`: no rule applies here or below. It is never set above a term that lacks it."""

    __slots__ = ("normal", "parent", "width", "word")
    parent: Term

    def __init__(self, word: Word) -> None:
        self.word, self.width, self.normal = word, words.width(word), False

    def children(self) -> tuple[Term, ...]:
        """In the order in which values flow: an argument comes before its function."""
        return ()

    def adopt(self, old: Term, new: Term) -> None:
        raise NotImplementedError


class Variable:
    __slots__ = ("binder", "hint", "uses", "width", "word")
    binder: Bind

    def __init__(self, hint: str, word: Word) -> None:
        self.hint, self.word, self.width = hint, word, words.width(word)
        self.uses: dict[Use, None] = {}


class Use(Term):
    """`width` wires of a variable, from `start` on."""

    __slots__ = ("start", "variable")

    def __init__(self, variable: Variable, start: int = 0, width: int | None = None) -> None:
        super().__init__(
            variable.word if width is None else words.part(variable.word, start, width)
        )
        self.variable, self.start = variable, start
        variable.uses[self] = None

    @property
    def is_whole(self) -> bool:
        return self.width == self.variable.width

    def part(self, start: int, width: int) -> Use:
        return Use(self.variable, self.start + start, width)

    def forget(self) -> None:
        del self.variable.uses[self]


class Unit(Term):
    __slots__ = ()

    def __init__(self) -> None:
        super().__init__(())


class Generator(Term):
    __slots__ = ("basis", "legs", "phase")

    def __init__(self, basis: Basis, phase: Phase, legs: int) -> None:
        super().__init__(words.qubits(legs))
        self.basis, self.phase, self.legs = basis, phase, legs


class Hadamard(Term):
    __slots__ = ()

    def __init__(self, wires: int) -> None:
        super().__init__((-wires, wires))


class Gate(Term):
    """A name from the prelude. It reads better than its definition, which is made on demand."""

    __slots__ = ("argument", "definition", "name")

    def __init__(
        self, name: str, argument: Number | None, word: Word, definition: Callable[[Gate], Term]
    ) -> None:
        super().__init__(word)
        self.name, self.argument, self.definition = name, argument, definition


class Enclosing(Term):
    """A term with one child. On its own it is the root that holds a whole program."""

    __slots__ = ("body",)

    def __init__(self, body: Term, word: Word | None = None) -> None:
        super().__init__(body.word if word is None else word)
        self.adopt(body, body)

    def children(self) -> tuple[Term, ...]:
        return (self.body,)

    def adopt(self, old: Term, new: Term) -> None:
        self.body, new.parent = new, self


class Bind(Enclosing):
    """With no basis it is λ."""

    __slots__ = ("basis", "phase", "variable")

    def __init__(self, basis: Basis | None, phase: Phase, variable: Variable, body: Term) -> None:
        super().__init__(body, words.joined(words.dual(variable.word), body.word))
        self.basis, self.phase, self.variable = basis, phase, variable
        variable.binder = self

    @property
    def returns_its_variable(self) -> bool:
        body = self.body
        return isinstance(body, Use) and body.variable is self.variable and body.is_whole


class Placed(Enclosing):
    """`body @ wires`, on a register of `size` wires."""

    __slots__ = ("wires",)

    def __init__(self, body: Term, wires: Sequence[int], size: int) -> None:
        super().__init__(body, (-size, size))
        self.wires = tuple(wires)


class Adjoint(Enclosing):
    __slots__ = ()

    def __init__(self, body: Term) -> None:
        super().__init__(body, words.dual(body.word[::-1]))


class Control(Enclosing):
    __slots__ = ()

    def __init__(self, body: Term) -> None:
        size = body.width // 2 + 1
        super().__init__(body, (-size, size))


class Apply(Term):
    __slots__ = ("argument", "function")

    def __init__(self, function: Term, argument: Term) -> None:
        super().__init__(words.after(function.word, argument.width))
        self.function, self.argument = function, argument
        function.parent = argument.parent = self

    def children(self) -> tuple[Term, ...]:
        return self.argument, self.function

    def adopt(self, old: Term, new: Term) -> None:
        if old is self.function:
            self.function = new
        else:
            self.argument = new
        new.parent = self


class Pair(Term):
    __slots__ = ("left", "right")

    def __init__(self, left: Term, right: Term) -> None:
        super().__init__(words.joined(left.word, right.word))
        self.left, self.right = left, right
        left.parent = right.parent = self

    def children(self) -> tuple[Term, ...]:
        return self.left, self.right

    def adopt(self, old: Term, new: Term) -> None:
        if old is self.left:
            self.left = new
        else:
            self.right = new
        new.parent = self


def other(basis: Basis) -> Basis:
    return Basis.X if basis is Basis.Z else Basis.Z


def as_number(phase: Phase) -> Real:
    return Real(phase.radians, phase.pi - 2 * (phase.pi > 1), phase.terms)


def tuple_of(parts: Sequence[Term]) -> Term:
    """Balanced, so that any wire is found in logarithmic time."""
    if len(parts) < 2:
        return parts[0] if parts else Unit()
    middle = len(parts) // 2
    return Pair(tuple_of(parts[:middle]), tuple_of(parts[middle:]))


def applied(function: Term, argument: Term) -> Term:
    if argument.width:
        return Apply(function, argument)
    return function if isinstance(argument, Unit) else Pair(argument, function)


def abstracted(basis: Basis | None, phase: Phase, variable: Variable, body: Term) -> Term:
    return Bind(basis, phase, variable, body) if variable.width else body


def used(variable: Variable) -> Term:
    return Use(variable) if variable.width else Unit()


def rotation(basis: Basis | None, phase: Phase, word: Word) -> Term:
    variable = Variable("x", word)
    return abstracted(basis, phase, variable, used(variable))


def identity(word: Word) -> Term:
    return rotation(None, ZERO, word)


def generator(basis: Basis, phase: Phase, legs: int) -> Term:
    """An effect on one wire is a binder whose variable is unused, so the binders' rules fit it."""
    if legs == -1:
        return Bind(basis, phase, Variable("x", (1,)), Unit())
    return Generator(basis, phase, legs)


def composed(stages: Sequence[Term], word: Word) -> Term:
    """The stages in turn, on a parameter of type `word`."""
    variable = Variable("x", word)
    body = used(variable)
    for stage in stages:
        body = applied(stage, body)
    return abstracted(None, ZERO, variable, body)


def is_rotation(term: Term) -> bool:
    if not isinstance(term, Bind) or term.basis is None:
        return False
    return term.returns_its_variable and words.is_register(term.variable.word)


def is_one_wire_effect(term: Term) -> bool:
    return isinstance(term, Bind) and isinstance(term.body, Unit) and term.variable.word == (1,)


def is_qubit_state(term: Term) -> TypeGuard[Generator]:
    return isinstance(term, Generator) and term.legs == 1


def is_copied_by(basis: Basis, term: Term) -> bool:
    """Whether it is one of the two states that sharing in that basis copies."""
    return is_qubit_state(term) and term.basis is not basis and term.phase.is_pauli


def is_stage(term: Term) -> TypeGuard[Apply]:
    """Whether it is `F N`, with N a register that fills all of F's inputs."""
    if not isinstance(term, Apply) or not words.is_register(term.argument.word):
        return False
    return not term.word or words.is_register(term.word)


def is_run(wires: Sequence[int]) -> bool:
    return all(wire == wires[0] + k for k, wire in enumerate(wires))


def pipeline(term: Term, most: float = inf) -> tuple[Term, list[Term]]:
    """N and [F, G, …], for a term `… (G (F N))`, with at most `most` stages."""
    stages: list[Term] = []
    while len(stages) < most and is_stage(term):
        stages.append(term.function)
        term = term.argument
    return term, stages[::-1]


def stages_of(term: Term, most: float = inf) -> list[Term]:
    """[F, G, …] for a term `λx. … (G (F x))`, and nothing for any other."""
    if not isinstance(term, Bind) or term.basis is not None:
        return []
    start, stages = pipeline(term.body, most)
    fits = isinstance(start, Use) and start.variable is term.variable and start.is_whole
    return stages if fits else []


def parts_of(term: Term) -> Iterator[Term]:
    """The parts of nested tuples, from left to right. A tuple with no wires is one part."""
    stack = [term]
    while stack:
        part = stack.pop()
        if isinstance(part, Pair) and part.width:
            stack += (part.right, part.left)
        else:
            yield part


def replace(old: Term, build: Callable[[], Term]) -> None:
    """Puts what `build` makes, which may contain `old`, in its place."""
    parent = old.parent
    new = build()
    parent.adopt(old, new)
    new.normal = False
    while parent.normal:
        parent.normal = False
        parent = parent.parent


def substitute(variable: Variable, value: Callable[[Use], Term]) -> None:
    """M[x := …], where `value` makes a term for each use of x, and may contain that use."""
    for use in list(variable.uses):
        replace(use, lambda use=use: value(use))  # type: ignore[misc]
