"""A diagram under construction: spiders fuse as they meet, and a plain wire is no vertex."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from zetac_passes.diagram import Diagram, Edge, Kind, Mark
from zetac_passes.phase import EIGHTHS, Phase, total
from zetac_passes.scalar import Scalar

# A loose leg: twice its vertex, plus 1 if it carries a Hadamard. A bare wire counts as a negative
# vertex, whose two ends are written alike.
End: TypeAlias = int


class Canvas:
    def __init__(self, fuse: bool) -> None:
        self.fuse = fuse
        self.kinds: list[Kind] = []
        self.eighths: list[int] = []
        self.other_phases: list[tuple[int, Phase]] = []
        self.edges: list[int] = []  # flat, in pairs of ends; the first has the edge's Hadamard
        self.factors: list[Scalar] = []
        self.states: list[Mark] = []
        self.effects: list[Mark] = []
        self.labels: dict[int, str] = {}
        self._fused_into: dict[int, int] = {}
        self._wires = 0
        self._far_end: dict[int, End] = {}  # of each bare wire with one end joined

    def vertex(self, kind: Kind) -> End:
        self.kinds.append(kind)
        self.eighths.append(0)
        return 2 * len(self.kinds) - 2

    def wire(self) -> End:
        """To be joined exactly twice."""
        self._wires += 1
        return -2 * self._wires

    def spider_on(self, end: End, kind: Kind) -> End:
        """A spider with `end` as one leg. Returns any further leg."""
        if self.fuse and end >= 0 and not end & 1 and self.kinds[end >> 1] is kind:
            return end
        self.join(end, spider := self.vertex(kind))
        return spider

    def rotate(self, spider: End, phase: Phase) -> None:
        if phase.eighths >= 0:
            self.eighths[spider >> 1] += phase.eighths
        else:
            self.other_phases.append((spider >> 1, phase))

    def join(self, a: End, b: End) -> None:
        if a < 0 or b < 0:
            a, b = self._followed(a), self._followed(b)
            if a >> 1 == b >> 1 < 0:
                self.factors.append(Scalar.of(0 if (a ^ b) & 1 else 2))
                return
            if a < 0 or b < 0:
                a, b = min(a, b), max(a, b)
                self._far_end[a >> 1] = b ^ (a & 1)
                return
        kind = self.kinds[a >> 1]
        if (a ^ b) & 1 or kind is not self.kinds[b >> 1] or not (kind and self.fuse):
            self.edges += (a ^ (b & 1), b)
            return
        first, second = sorted((self._root(a >> 1), self._root(b >> 1)))
        if first != second:
            self._fused_into[second] = first

    def finish(self, inputs: Sequence[End], outputs: Sequence[End]) -> Diagram:
        """The inputs and outputs are boundary vertices. Renumbers `labels` too."""
        number: list[int] = []
        kinds: list[Kind] = []
        eighths: list[int] = []
        for vertex, kind in enumerate(self.kinds):
            if vertex in self._fused_into:
                number.append(number[self._fused_into[vertex]])
                eighths[number[-1]] += self.eighths[vertex]
            else:
                number.append(len(kinds))
                kinds.append(kind)
                eighths.append(self.eighths[vertex])
        phases = [EIGHTHS[k & 7] for k in eighths]
        summands: dict[int, list[Phase]] = {}
        for vertex, phase in self.other_phases:
            summands.setdefault(number[vertex], []).append(phase)
        for vertex, parts in summands.items():
            phases[vertex] = total([phases[vertex], *parts])
        ends = iter(self.edges)
        pairs = zip(ends, ends, strict=True)
        self.labels = {number[vertex]: label for vertex, label in self.labels.items()}
        return Diagram(
            kinds,
            phases,
            [Edge(number[a >> 1], number[b >> 1], a & 1 == 1) for a, b in pairs],
            [number[end >> 1] for end in inputs],
            [number[end >> 1] for end in outputs],
            Scalar(total([f.phase for f in self.factors]), sum(f.log2 for f in self.factors)),
            [Mark(number[vertex], wires, origin) for vertex, wires, origin in self.states],
            [Mark(number[vertex], wires, origin) for vertex, wires, origin in self.effects],
        )

    def _followed(self, end: End) -> End:
        while end >> 1 in self._far_end:
            end = self._far_end.pop(end >> 1) ^ (end & 1)
        return end

    def _root(self, vertex: int) -> int:
        into, root = self._fused_into, vertex
        while root in into:
            root = into[root]
        while vertex != root:
            into[vertex], vertex = root, into[vertex]
        return root
