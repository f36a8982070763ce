"""Programs as written. Terms, numbers and types share one syntax, and expansion tells them apart.

Nodes compare by identity, since a tree may be too deep for Python to compare or hash.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from typing import TypeAlias

from zetac.source import Source, Span


class Basis(Enum):
    Z = "ζ"
    X = "ξ"


@dataclass(eq=False, repr=False, slots=True)
class Node:
    span: Span

    def children(self) -> Iterator[Node]:
        for name in self.__dataclass_fields__:
            value = getattr(self, name)
            if isinstance(value, Node):
                yield value
            elif isinstance(value, list):
                yield from (part for part in value if isinstance(part, Node))


@dataclass(eq=False, repr=False, slots=True)
class Term(Node):
    pass


@dataclass(eq=False, repr=False, slots=True)
class NamePattern(Node):
    name: str
    type: Term | None = None


@dataclass(eq=False, repr=False, slots=True)
class TuplePattern(Node):
    parts: list[Pattern]
    type: Term | None = None


Pattern: TypeAlias = NamePattern | TuplePattern


@dataclass(eq=False, repr=False, slots=True)
class Name(Term):
    name: str


@dataclass(eq=False, repr=False, slots=True)
class Numeral(Term):
    """An unsigned integer or decimal, or `π`."""

    text: str


@dataclass(eq=False, repr=False, slots=True)
class Generator(Term):
    basis: Basis
    phase: Term | None = None
    legs: Term | None = None


@dataclass(eq=False, repr=False, slots=True)
class Rotation(Term):
    basis: Basis
    phase: Term | None = None


@dataclass(eq=False, repr=False, slots=True)
class Binder(Term):
    """With no basis it is λ."""

    basis: Basis | None
    phase: Term | None
    pattern: Pattern
    body: Term


@dataclass(eq=False, repr=False, slots=True)
class Let(Term):
    basis: Basis | None
    phase: Term | None
    pattern: Pattern
    value: Term
    body: Term


@dataclass(eq=False, repr=False, slots=True)
class Apply(Term):
    function: Term
    arguments: list[Term]


@dataclass(eq=False, repr=False, slots=True)
class Tuple(Term):
    parts: list[Term]


@dataclass(eq=False, repr=False, slots=True)
class Clause(Node):
    """`for pattern in subject`, or with no pattern the filter `if subject`."""

    pattern: Pattern | None
    subject: Term


@dataclass(eq=False, repr=False, slots=True)
class Comprehension(Term):
    part: Term
    clauses: list[Clause]


@dataclass(eq=False, repr=False, slots=True)
class Loop(Term):
    clause: Clause
    body: Term


@dataclass(eq=False, repr=False, slots=True)
class If(Term):
    condition: Term
    then: Term
    otherwise: Term


@dataclass(eq=False, repr=False, slots=True)
class Index(Term):
    """A template's use, an entry of a tuple, or some wires of a variable."""

    subject: Term
    arguments: list[Term]


@dataclass(eq=False, repr=False, slots=True)
class Chain(Term):
    """Two or more operands, in the order written, around one of `>>`, `∘` and `⊗`."""

    operator: str
    operands: list[Term]


@dataclass(eq=False, repr=False, slots=True)
class Binary(Term):
    operator: str
    left: Term
    right: Term


@dataclass(eq=False, repr=False, slots=True)
class Prefix(Term):
    """`-` or `not`."""

    operator: str
    operand: Term


@dataclass(eq=False, repr=False, slots=True)
class Annotated(Term):
    term: Term
    type: Term


@dataclass(eq=False, repr=False, slots=True)
class TypeVariable(Term):
    name: str


@dataclass(eq=False, repr=False, slots=True)
class Top(Term):
    pass


@dataclass(eq=False, repr=False, slots=True)
class Dual(Term):
    type: Term


@dataclass(eq=False, repr=False, slots=True)
class Definition(Node):
    """A template if it has parameters. The body is None where it did not parse."""

    name: Name
    parameters: list[Name]
    type: Term | None
    body: Term | None


@dataclass(eq=False, repr=False, slots=True)
class Parameter(Node):
    name: Name
    length: Term | None


@dataclass(eq=False, repr=False, slots=True)
class Import(Node):
    """The span is that of the path."""

    path: str
    name: Name | None


@dataclass(eq=False, repr=False, slots=True)
class Assertion(Node):
    left: Term
    equal: bool
    right: Term


Item: TypeAlias = Definition | Parameter | Import | Assertion


@dataclass(eq=False)
class File:
    """A file that is one bare term has the one item `def main = …`."""

    source: Source
    items: list[Item]
    bare: bool = False


def names_in(pattern: Pattern) -> list[NamePattern]:
    """From left to right."""
    names, stack = [], [pattern]
    while stack:
        part = stack.pop()
        if isinstance(part, NamePattern):
            names.append(part)
        else:
            stack += reversed(part.parts)
    return names
