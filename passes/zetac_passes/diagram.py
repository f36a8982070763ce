"""Open ZX diagrams with exact phases: what lowering builds and extraction reads."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import NamedTuple

from zetac_passes.phase import ZERO, Phase
from zetac_passes.scalar import ONE, Scalar


class Kind(IntEnum):
    BOUNDARY = 0
    Z = 1
    X = 2


class Edge(NamedTuple):
    a: int
    b: int
    hadamard: bool = False


class Mark(NamedTuple):
    """The author wrote a state or an effect on `wires` wires, now fused into the spider `vertex`.

    A hint that never changes the matrix. `origin` is the caller's label for the place, or None.
    """

    vertex: int
    wires: int = 1
    origin: Hashable = None


@dataclass
class Diagram:
    """A linear map: `scalar` times the contraction of its spiders.

    A spider is |β₀…β₀⟩ + e^{iα}|β₁…β₁⟩, unnormalised, and a Hadamard edge is the unitary H.
    Vertices are 0, 1, 2… in roughly the order written. Parallel edges and self-loops are allowed. A
    boundary vertex has exactly one edge; `inputs[k]` and `outputs[k]` are bit k of a matrix index.
    Only the code that builds a diagram changes it; a pass returns a new one.
    """

    kinds: list[Kind] = field(default_factory=list)
    phases: list[Phase] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    inputs: list[int] = field(default_factory=list)
    outputs: list[int] = field(default_factory=list)
    scalar: Scalar = ONE
    states: list[Mark] = field(default_factory=list, compare=False)
    effects: list[Mark] = field(default_factory=list, compare=False)

    def add_vertex(self, kind: Kind, phase: Phase = ZERO) -> int:
        self.kinds.append(kind)
        self.phases.append(phase)
        return len(self.kinds) - 1

    def add_edge(self, a: int, b: int, hadamard: bool = False) -> None:
        self.edges.append(Edge(a, b, hadamard))

    @property
    def parameters(self) -> list[str]:
        phases = (*self.phases, self.scalar.phase)
        return sorted({name for phase in phases for name, _ in phase.terms})

    def bound(self, values: Mapping[str, float | Phase]) -> Diagram:
        return replace(
            self,
            phases=[phase.bound(values) for phase in self.phases],
            scalar=Scalar(self.scalar.phase.bound(values), self.scalar.log2),
        )

    def adjoint(self) -> Diagram:
        last = len(self.kinds) - 1
        return Diagram(
            kinds=self.kinds[::-1],
            phases=[-phase for phase in reversed(self.phases)],
            edges=[Edge(last - b, last - a, h) for a, b, h in reversed(self.edges)],
            inputs=[last - v for v in self.outputs],
            outputs=[last - v for v in self.inputs],
            scalar=self.scalar.conjugate(),
            states=[mark._replace(vertex=last - mark.vertex) for mark in self.effects],
            effects=[mark._replace(vertex=last - mark.vertex) for mark in self.states],
        )

    def then(self, other: Diagram) -> Diagram:
        """This map followed by `other`."""
        shift = len(self.kinds)
        result = Diagram(
            kinds=self.kinds + other.kinds,
            phases=self.phases + other.phases,
            edges=self.edges + [Edge(a + shift, b + shift, h) for a, b, h in other.edges],
            inputs=list(self.inputs),
            outputs=[v + shift for v in other.outputs],
            scalar=self.scalar * other.scalar,
            states=self.states + [m._replace(vertex=m.vertex + shift) for m in other.states],
            effects=self.effects + [m._replace(vertex=m.vertex + shift) for m in other.effects],
        )
        for end, start in zip(self.outputs, other.inputs, strict=True):
            result.kinds[end] = result.kinds[start + shift] = Kind.Z
            result.add_edge(end, start + shift)
        return result
