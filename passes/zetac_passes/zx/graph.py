"""Graph-like diagrams: Z spiders only, joined by single Hadamard edges."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from zetac_passes.diagram import Diagram, Kind, Mark
from zetac_passes.phase import PI, ZERO, Phase
from zetac_passes.scalar import Scalar


class Port(NamedTuple):
    """Where a spider meets the boundary: which wire, and whether through a Hadamard."""

    wire: int
    hadamard: bool = False

    def toggled(self) -> Port:
        return Port(self.wire, not self.hadamard)


@dataclass
class Graph:
    """The map e^{i·phase} · 2^log2 · Σ_x Π_v e^{i·phases[v]·x_v} · Π_{u~v} (-1)^{x_u·x_v}.

    The sum is over one bit for each spider. A port equates its wire with its spider's bit, and a
    spider has at most one input and one output. An edge is the bare sign, with no 1/√2, so that
    toggling one never changes the scalar. `states` and `effects` are the diagram's marks.
    """

    neighbours: dict[int, set[int]] = field(default_factory=dict)
    phases: dict[int, Phase] = field(default_factory=dict)
    inputs: dict[int, Port] = field(default_factory=dict)
    outputs: dict[int, Port] = field(default_factory=dict)
    phase: Phase = ZERO
    log2: float = 0.0
    states: list[Mark] = field(default_factory=list)
    effects: list[Mark] = field(default_factory=list)
    unused: int = 0  # no spider has ever had this number, or a higher one

    @staticmethod
    def of(diagram: Diagram) -> Graph:
        """Fuse and recolour, and nothing more. A fused spider keeps its lowest number."""
        spider, crossing = _fused(diagram)
        graph = Graph(phase=diagram.scalar.phase, unused=len(spider))
        graph.log2 = diagram.scalar.log2 - len(crossing) / 2
        for v, phase in enumerate(diagram.phases):
            if spider[v] == v:
                graph.neighbours[v], graph.phases[v] = set(), phase
            else:
                graph.phases[spider[v]] += phase
        for a, b in crossing:
            graph.toggle(spider[a], spider[b])
        for ports, ends in ((graph.inputs, diagram.inputs), (graph.outputs, diagram.outputs)):
            for wire, end in enumerate(ends):
                graph.attach(ports, spider[end], Port(wire))
        graph.states = [Mark(spider[v], wires, origin) for v, wires, origin in diagram.states]
        graph.effects = [Mark(spider[v], wires, origin) for v, wires, origin in diagram.effects]
        return graph

    def to_diagram(self) -> Diagram:
        """The same map, without the spiders at the boundary that are only a piece of wire."""
        diagram = Diagram(scalar=Scalar(self.phase, self.log2 + self.edge_count() / 2))
        wires = self._wires()
        diagram.inputs = [diagram.add_vertex(Kind.BOUNDARY) for _ in self.inputs]
        place = {
            v: diagram.add_vertex(Kind.Z, self.phases[v]) for v in self.neighbours if v not in wires
        }
        diagram.outputs = [diagram.add_vertex(Kind.BOUNDARY) for _ in self.outputs]
        for v, a in place.items():
            for u in sorted(self.neighbours[v] - wires):
                if u < v:
                    diagram.add_edge(place[u], a, True)
        ends = dict(zip(in_order(self.outputs), diagram.outputs, strict=True))
        for ports, boundary in ((self.inputs, diagram.inputs), (self.outputs, diagram.outputs)):
            for v, end in zip(in_order(ports), boundary, strict=True):
                hadamard = ports[v].hadamard
                if v not in wires:
                    diagram.add_edge(end, place[v], hadamard)
                elif self.neighbours[v]:
                    diagram.add_edge(end, place[min(self.neighbours[v])], not hadamard)
                elif ports is self.inputs:
                    diagram.add_edge(end, ends[v], hadamard ^ self.outputs[v].hadamard)
        return diagram

    def _wires(self) -> set[int]:
        """Boundary spiders with no phase and two legs, no two of them adjacent."""
        wires: set[int] = set()
        for v in (*self.inputs, *self.outputs):
            legs = len(self.neighbours[v]) + (v in self.inputs) + (v in self.outputs)
            if legs == 2 and not self.phases[v] and wires.isdisjoint(self.neighbours[v]):
                wires.add(v)
        return wires

    def copy(self) -> Graph:
        return replace(
            self,
            neighbours={v: set(around) for v, around in self.neighbours.items()},
            phases=dict(self.phases),
            inputs=dict(self.inputs),
            outputs=dict(self.outputs),
        )

    def adjoint(self) -> Graph:
        result = self.copy()
        result.phases = {v: -phase for v, phase in self.phases.items()}
        result.phase = -self.phase
        result.inputs, result.outputs = result.outputs, result.inputs
        result.states, result.effects = self.effects, self.states
        return result

    def part(self, spiders: Iterable[int]) -> Graph:
        """A copy of some whole components, with scalar 1. Its wires keep their numbers."""
        neighbours = {v: set(self.neighbours[v]) for v in sorted(spiders)}
        return Graph(
            neighbours,
            {v: self.phases[v] for v in neighbours},
            {v: self.inputs[v] for v in neighbours if v in self.inputs},
            {v: self.outputs[v] for v in neighbours if v in self.outputs},
            unused=self.unused,
        )

    def components(self) -> list[set[int]]:
        found: list[set[int]] = []
        seen: set[int] = set()
        for v in self.neighbours:
            if v not in seen:
                found.append(self.reach([v]))
                seen |= found[-1]
        return found

    def reach(self, starts: Iterable[int]) -> set[int]:
        seen = set(starts)
        stack = list(seen)
        while stack:
            fresh = self.neighbours[stack.pop()] - seen
            seen |= fresh
            stack += fresh
        return seen

    def edge_count(self) -> int:
        return sum(map(len, self.neighbours.values())) // 2

    def size(self) -> int:
        return len(self.neighbours) + self.edge_count()

    def is_interior(self, v: int) -> bool:
        return v not in self.inputs and v not in self.outputs

    def is_leaf(self, v: int) -> bool:
        return len(self.neighbours[v]) == 1 and self.is_interior(v)

    def add(self, phase: Phase = ZERO, neighbours: Iterable[int] = ()) -> int:
        v = self.unused
        self.unused += 1
        self.neighbours[v], self.phases[v] = set(neighbours), phase
        for u in self.neighbours[v]:
            self.neighbours[u].add(v)
        return v

    def remove(self, v: int) -> set[int]:
        """Returns the spider's former neighbours."""
        around = self.neighbours.pop(v)
        del self.phases[v]
        for u in around:
            self.neighbours[u].remove(v)
        return around

    def toggle(self, a: int, b: int) -> None:
        """Multiply by (-1)^{x_a·x_b}."""
        if a == b:
            self.phases[a] += PI
        elif b in self.neighbours[a]:
            self.neighbours[a].remove(b)
            self.neighbours[b].remove(a)
        else:
            self.neighbours[a].add(b)
            self.neighbours[b].add(a)

    def attach(self, ports: dict[int, Port], v: int, port: Port) -> None:
        """Give `v` a port among `ports`, through a new spider if it has one there already."""
        if v in ports:
            self.attach_apart(ports, v, port)
        else:
            ports[v] = port

    def attach_apart(self, ports: dict[int, Port], v: int, port: Port) -> int:
        """Join `v` to the boundary through a new spider and two Hadamards, which cancel."""
        between = self.add(ZERO, [v])
        ports[between] = port.toggled()
        self.log2 -= 0.5
        return between


def in_order(ports: dict[int, Port]) -> list[int]:
    """The spiders that have these ports, lowest wire first."""
    return sorted(ports, key=ports.__getitem__)


def _fused(diagram: Diagram) -> tuple[list[int], list[tuple[int, int]]]:
    """Each vertex's spider once all are Z and plain edges are fused, and the edges left."""
    is_x = [kind is Kind.X for kind in diagram.kinds]
    spider = list(range(len(is_x)))

    def find(v: int) -> int:
        while spider[v] != v:
            spider[v] = spider[spider[v]]
            v = spider[v]
        return v

    crossing = []
    for a, b, hadamard in diagram.edges:
        if hadamard ^ is_x[a] ^ is_x[b]:
            crossing.append((a, b))
        else:
            a, b = find(a), find(b)
            spider[max(a, b)] = min(a, b)
    for v, parent in enumerate(spider):
        spider[v] = spider[parent]
    return spider, crossing
