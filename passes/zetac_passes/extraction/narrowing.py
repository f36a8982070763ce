"""Draw the wires that a core's inner spiders act on together into as few as their rank.

One filter between two layers of Clifford gates reduces to one spider with a leg on most wires.
CNOTs on both sides turn that back into a filter on a single wire.
"""

from __future__ import annotations

from dataclasses import replace

from zetac_passes.circuit import Gate, Op
from zetac_passes.extraction.wiring import Wiring
from zetac_passes.gf2 import Span, ones
from zetac_passes.zx.graph import Graph


def narrowed(graph: Graph) -> tuple[Wiring, Graph, Wiring]:
    """CNOTs, a graph and CNOTs that make up `graph`, which must be peeled from both ends.

    Wires that the inner spiders do not need are left bare, or one step from it.
    """
    work = _Narrower(graph.copy())
    starts = [v for v in graph.inputs if v not in graph.outputs]
    ends = [v for v in graph.outputs if v not in graph.inputs]
    through = [v for v in graph.inputs if v in graph.outputs]
    work.clear(starts + ends, through)
    for side in (ends, starts):
        for v in work.clear([], side):
            work.pair_off(v)
    before, after = (
        Wiring.through(port.wire for port in ports.values())
        for ports in (graph.inputs, graph.outputs)
    )
    return _with(before, work.before), work.graph, _with(after, work.after[::-1])


def _with(identity: Wiring, cnots: list[tuple[int, int]]) -> Wiring:
    qubit = identity.inputs
    return replace(identity, gates=[Gate(Op.CX, (qubit[a], qubit[b])) for a, b in cnots])


class _Narrower:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        inner = filter(graph.is_interior, graph.neighbours)
        self.bit = {v: 1 << column for column, v in enumerate(inner)}
        self.before: list[tuple[int, int]] = []
        self.after: list[tuple[int, int]] = []

    def add(self, target: int, source: int) -> None:
        """Add one boundary spider's edges to another's, by a CNOT on each side that it is on.

        The source has no phase: only a target that is both input and output can gain one.
        """
        graph = self.graph
        for u in list(graph.neighbours[source]):
            graph.toggle(target, u)
        for ports, cnots in ((graph.inputs, self.before), (graph.outputs, self.after)):
            if source in ports:
                cnots.append((ports[target].wire, ports[source].wire))

    def clear(self, helpers: list[int], spiders: list[int]) -> list[int]:
        """Cut from the inner spiders those of `spiders` that depend on the rest, and list them."""
        order = helpers + spiders
        neighbours = self.graph.neighbours
        span = Span(sum(self.bit.get(u, 0) for u in neighbours[v]) for v in order)
        cleared = []
        for total in span.vanishing:
            *sources, target = ones(total)
            if target >= len(helpers):
                cleared.append(order[target])
                for source in sources:
                    self.add(order[target], order[source])
        return cleared

    def pair_off(self, v: int) -> None:
        """Leave `v` with one edge to the other side, and its partner with no other to this one."""
        graph = self.graph
        near, far = (graph.inputs, graph.outputs)[:: 1 if v in graph.inputs else -1]
        if across := sorted(u for u in graph.neighbours[v] if u in far and u not in near):
            partner = min(across, key=lambda u: len(graph.neighbours[u]))
            for u in across:
                if u != partner:
                    self.add(u, partner)
            for u in sorted(graph.neighbours[partner]):
                if u != v and u in near and u not in far:
                    self.add(u, v)
