"""Terms once every number is known and every name is resolved: what the checker reads.

A term may appear in several places. Each appearance is a fresh copy, with a type of its own.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from zetac.core.numbers import Number
from zetac.core.types import Type
from zetac.source import Source, Span
from zetac.syntax.terms import Basis

CLOSED = sys.maxsize
# Stands for the angle of a prelude gate, which is typed and lowered once for all its angles.
FORMAL_ANGLE = "\1"


@dataclass(eq=False, repr=False, slots=True)
class Variable:
    """Serial numbers grow as binders are entered."""

    span: Span
    type: Type | None
    name: str
    serial: int


@dataclass(eq=False, repr=False, slots=True)
class TuplePattern:
    span: Span
    type: Type | None
    parts: list[Pattern]


Pattern: TypeAlias = Variable | TuplePattern


@dataclass(eq=False, repr=False, slots=True)
class Term:
    """`size` counts nodes, every copy included; `oldest` is the least free variable's serial."""

    span: Span
    size: int = field(default=1, kw_only=True)
    oldest: int = field(default=CLOSED, kw_only=True)


@dataclass(eq=False, repr=False, slots=True)
class Unit:
    """A closed term that is typed once, however often it is used. Only a template's has a label."""

    body: Term
    label: str = ""
    from_prelude: bool = False
    name: str = ""  # of the definition or template, if it is one


@dataclass(eq=False, repr=False, slots=True)
class Reference(Term):
    unit: Unit
    angle: Number | None = None  # the value of FORMAL_ANGLE within


@dataclass(eq=False, repr=False, slots=True)
class Inlined(Term):
    """The use of a template whose arguments have free variables."""

    body: Term
    label: str


@dataclass(eq=False, repr=False, slots=True)
class Generator(Term):
    basis: Basis
    phase: Number
    legs: int


@dataclass(eq=False, repr=False, slots=True)
class Hadamard(Term):
    pass


@dataclass(eq=False, repr=False, slots=True)
class Gadget(Term):
    phase: Number


@dataclass(eq=False, repr=False, slots=True)
class Circuit(Term):
    """An imported OpenQASM file, which is not read until it is lowered."""

    source: Source
    qubits: int
    imported_at: Span


@dataclass(eq=False, repr=False, slots=True)
class Use(Term):
    variable: Variable
    wires: range | None = None  # None: all of them


@dataclass(eq=False, repr=False, slots=True)
class Binder(Term):
    basis: Basis | None
    phase: Number
    pattern: Pattern
    body: Term


@dataclass(eq=False, repr=False, slots=True)
class Let(Term):
    binder: Binder
    value: Term


@dataclass(eq=False, repr=False, slots=True)
class Apply(Term):
    function: Term
    arguments: list[Term]


@dataclass(eq=False, repr=False, slots=True)
class Tuple(Term):
    """During expansion it may hold numbers, and is then not `pure`; the checker sees none such."""

    parts: Sequence[Any]
    pure: bool


@dataclass(eq=False, repr=False, slots=True)
class Pipe(Term):
    """The first stage acts first."""

    stages: list[Term]


@dataclass(eq=False, repr=False, slots=True)
class Parallel(Term):
    parts: list[Term]


@dataclass(eq=False, repr=False, slots=True)
class Placed(Term):
    """`function @ wires`. The wires are distinct, and were written at `index`."""

    function: Term
    wires: Sequence[int]
    index: Span


@dataclass(eq=False, repr=False, slots=True)
class Annotated(Term):
    term: Term
    type: Type
    written_at: Span


@dataclass(eq=False, repr=False, slots=True)
class Adjoint(Term):
    body: Term


@dataclass(eq=False, repr=False, slots=True)
class Control(Term):
    body: Term
