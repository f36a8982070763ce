"""Finished diagrams in a form that is quick to paste, so that a gate is lowered only once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from zetac.core.numbers import Number, real
from zetac.core.terms import FORMAL_ANGLE
from zetac.lowering.canvas import Canvas, End
from zetac.source import Span
from zetac_passes.diagram import Diagram, Edge, Kind, Mark
from zetac_passes.phase import ZERO, Phase, Rational
from zetac_passes.scalar import ONE, Scalar


@dataclass(eq=False, repr=False, slots=True)
class Fragment:
    """Ends are numbered as on a canvas. The kind BOUNDARY is a bare wire between two ports."""

    kinds: list[Kind]
    phases: list[tuple[int, Phase]]
    edges: list[tuple[int, int, bool]]
    ports: list[End]
    scalar: Scalar | None
    states: list[Mark]
    effects: list[Mark]

    @staticmethod
    def of(diagram: Diagram, ports: Sequence[int] = ()) -> Fragment:
        """`ports` orders the boundary vertices; by default, inputs and then outputs."""
        ports = ports or diagram.inputs + diagram.outputs
        spiders = [v for v, kind in enumerate(diagram.kinds) if kind]
        local = {v: k for k, v in enumerate(spiders)}
        kinds = [diagram.kinds[v] for v in spiders]
        edges, ends = [], {}
        for a, b, hadamard in diagram.edges:
            if a in local and b in local:
                edges.append((local[a], local[b], hadamard))
            elif a in local or b in local:
                ends[b if a in local else a] = 2 * local[a if a in local else b] + hadamard
            else:
                ends[a], ends[b] = 2 * len(kinds), 2 * len(kinds) + hadamard
                kinds.append(Kind.BOUNDARY)
        legs = [ends[port] for port in ports]
        scalar = None if diagram.scalar == ONE else diagram.scalar
        return Fragment(
            kinds,
            [(local[v], diagram.phases[v]) for v in spiders if diagram.phases[v].eighths],
            edges,
            legs,
            scalar,
            [mark._replace(vertex=local[mark.vertex]) for mark in diagram.states],
            [mark._replace(vertex=local[mark.vertex]) for mark in diagram.effects],
        )

    @property
    def size(self) -> int:
        return len(self.kinds) + len(self.edges) // 2

    def at_angle(self, angle: Number) -> Fragment:
        """With a value for FORMAL_ANGLE."""
        made: dict[Phase, Phase] = {}

        def bound(phase: Phase) -> Phase:
            if phase.terms and phase not in made:
                made[phase] = _substituted(phase, angle)
            return made[phase] if phase.terms else phase

        scalar = self.scalar and Scalar(bound(self.scalar.phase), self.scalar.log2)
        phases = [(vertex, bound(phase)) for vertex, phase in self.phases]
        return replace(self, phases=phases, scalar=scalar)

    def paste(self, canvas: Canvas, given: list[End], origin: Span | None = None) -> list[End]:
        """Joins `given` to the first ports, and returns the others. `origin` relabels the marks."""
        kinds, ports = self.kinds, self.ports
        placed: list[End | None] = [None] * len(kinds)
        loose = []
        for port, end in zip(ports, given, strict=False):
            vertex, end = port >> 1, end ^ (port & 1)
            kind = kinds[vertex]
            fuses = canvas.fuse and end >= 0 and not end & 1 and canvas.kinds[end >> 1] is kind
            if placed[vertex] is None and (fuses or not kind):
                placed[vertex] = end
            else:
                loose.append((end, vertex))
        ends = [
            end if end is not None else canvas.vertex(kind) if kind else canvas.wire()
            for end, kind in zip(placed, kinds, strict=True)
        ]
        for end, vertex in loose:
            canvas.join(end, ends[vertex])
        for a, b, hadamard in self.edges:
            canvas.join(ends[a] ^ hadamard, ends[b])
        for vertex, phase in self.phases:
            canvas.rotate(ends[vertex], phase)
        if self.scalar:
            canvas.factors.append(self.scalar)
        for marks, onto in ((self.states, canvas.states), (self.effects, canvas.effects)):
            for vertex, wires, own in marks:
                onto.append(Mark(ends[vertex] >> 1, wires, origin or own))
        return [ends[port >> 1] ^ (port & 1) for port in ports[len(given) :]]


def _substituted(phase: Phase, angle: Number) -> Phase:
    ((name, coefficient),) = phase.terms
    assert name == FORMAL_ANGLE
    value = real(angle) if coefficient == 1 else real(angle).scaled(coefficient)
    return Phase(_plus(phase.pi, value.pi), _plus(phase.radians, value.ratio), value.terms)


def _plus(a: Rational, b: Rational) -> Rational:
    return a + b if a and b else a or b


def as_gate(diagram: Diagram) -> Diagram:
    """One of the prelude's terms, less what only served to spell it.

    Each lone pair of a Pauli spider and another goes into the scalar. States and effects stay
    marked only if the whole term is one.
    """
    legs = Counter(vertex for edge in diagram.edges for vertex in edge[:2])
    kinds, phases, scalar = diagram.kinds, diagram.phases, diagram.scalar
    folded: set[int] = set()
    for a, b, hadamard in diagram.edges:
        if legs[a] == legs[b] == 1 and {kinds[a], kinds[b]} == {Kind.Z, Kind.X} and not hadamard:
            other, pauli = (a, b) if phases[b].is_pauli else (b, a)
            if phases[pauli].is_pauli:
                scalar *= Scalar(phases[other] if phases[pauli] else ZERO, 0.5)
                folded |= {a, b}
    kept = [vertex for vertex in range(len(kinds)) if vertex not in folded]
    number = {vertex: k for k, vertex in enumerate(kept)}

    def marks(marks: list[Mark], other_side: list[int]) -> list[Mark]:
        return [] if other_side else [mark._replace(vertex=number[mark.vertex]) for mark in marks]

    return Diagram(
        [kinds[vertex] for vertex in kept],
        [phases[vertex] for vertex in kept],
        [Edge(number[a], number[b], h) for a, b, h in diagram.edges if a in number],
        [number[vertex] for vertex in diagram.inputs],
        [number[vertex] for vertex in diagram.outputs],
        scalar,
        marks([m for m in diagram.states if m.vertex in number], diagram.inputs),
        marks([m for m in diagram.effects if m.vertex in number], diagram.outputs),
    )
