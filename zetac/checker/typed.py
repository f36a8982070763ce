"""Terms with the types that lowering needs: what the checker leaves.

Every variable in these types is solved, or is one of the enclosing definition's generic variables.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from zetac.checker.schemes import Scheme
from zetac.checker.store import Site
from zetac.core import terms as core
from zetac.core.numbers import Number
from zetac.core.types import Tensor, Type
from zetac.source import Span
from zetac.syntax.terms import Basis
from zetac_passes.phase import Phase


@dataclass(eq=False, repr=False, slots=True)
class Slot:
    """One copy of a variable. With no basis it is linear."""

    name: str
    span: Span
    type: Type
    basis: Basis | None
    site: Site | None
    in_let: bool
    uses: list[Use] = field(default_factory=list)


class Use(NamedTuple):
    slot: Slot
    wires: range | None
    span: Span
    site: Site | None


class Generator(NamedTuple):
    basis: Basis
    phase: Phase
    legs: int
    span: Span


class Hadamard(NamedTuple):
    wires: Type


class Gadget(NamedTuple):
    phase: Phase
    wires: Type
    span: Span


class Binder(NamedTuple):
    phase: Phase
    slots: list[Slot]
    body: Term


class Apply(NamedTuple):
    function: Term
    arguments: list[Term]


class Tuple(NamedTuple):
    parts: list[Term]


class Placed(NamedTuple):
    function: Term
    wires: Sequence[int]


class Pipe(NamedTuple):
    """Each stage takes exactly the wires that the one before it leaves."""

    inputs: Type
    stages: list[Term | Placed]
    span: Span


class Parallel(NamedTuple):
    inputs: list[Type]
    parts: list[Term]


class Adjoint(NamedTuple):
    body: Term
    inputs: Type
    outputs: Type


class Control(NamedTuple):
    body: Term
    wires: Type
    span: Span


class Instance(NamedTuple):
    """A copy of a definition, with a type for each of its generic variables."""

    definition: Definition
    arguments: Sequence[Type]
    angle: Number | None
    span: Span


Term: TypeAlias = (
    Use
    | Generator
    | Hadamard
    | Gadget
    | Binder
    | Apply
    | Tuple
    | Pipe
    | Parallel
    | Adjoint
    | Control
    | Instance
    | core.Circuit
)


@dataclass(eq=False, repr=False, slots=True)
class Definition:
    unit: core.Unit
    body: Term
    scheme: Scheme
    has_control: bool

    def halves(self) -> tuple[Definition, Definition]:
        """The two parts of a pair that was typed with nothing left generic."""
        body, type = self.body, self.scheme.type
        assert isinstance(body, Tuple) and isinstance(type, Tensor)
        first, second = (
            replace(self, body=part, scheme=replace(self.scheme, type=part_type))
            for part, part_type in zip(body.parts, type.parts, strict=True)
        )
        return first, second
