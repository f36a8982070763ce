"""The post-selections of the program as written: keeping them, and naming their causes.

Reduction cannot see that an uncomputed ancilla is always 0. It rewrites across the effect, loses
the flow, and the circuit then fails part of the time. With the effect turned into an output, the
diagram is an isometry with flow, and reduction keeps both.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace

from zetac_passes.errors import TooLargeError
from zetac_passes.extraction.closed import without_closed_parts
from zetac_passes.extraction.total import Effort, extracted, has_flow
from zetac_passes.extraction.wiring import Wiring
from zetac_passes.phase import ZERO
from zetac_passes.zx.graph import Graph, Port
from zetac_passes.zx.simplify import reduced

_WORK_AN_EDGE = 80  # of a test for flow


@dataclass(frozen=True)
class Held:
    """A map is `graph` with the outputs in `wires` post-selected on 0."""

    graph: Graph
    wires: dict[int, int]  # each extra output, and the spider as written that it came from

    @staticmethod
    def of(graph: Graph, opened: list[int], most_work: float) -> Held:
        """Reduce `graph` with an output on each opened spider."""
        graph = graph.copy()
        wires = dict(enumerate(opened, len(graph.outputs)))
        for wire, v in wires.items():
            graph.outputs[v] = Port(wire, hadamard=True)
        graph.log2 += len(opened) / 2
        return Held(reduced(graph, most_work).graph, wires)

    def with_needless_closed(self, most_work: float) -> Held:
        """Close each extra output after which flow remains, as far as `most_work` goes.

        The map is then still an isometry, so the chance of success can only rise. The earliest
        goes first, or its random outcome would make a later filter look harmless.
        """
        held = self
        for wire in reversed(self.wires):
            if (most_work := most_work - _WORK_AN_EDGE * held.graph.size()) < 0:
                break
            graph, _, work = reduced(held._closed(wire), most_work)
            most_work -= work
            try:
                if has_flow(graph := without_closed_parts(graph), Effort(most_work)):
                    held = Held(graph, {w: v for w, v in held.wires.items() if w != wire})
            except TooLargeError:
                break
        return held

    def _closed(self, wire: int) -> Graph:
        graph = self.graph.copy()
        v = next(v for v, port in graph.outputs.items() if port.wire == wire)
        if graph.outputs.pop(v).hadamard:
            graph.log2 -= 0.5
        else:
            graph.add(ZERO, [v])
            graph.log2 -= 1
        return graph

    def wiring(self, effort: Effort) -> Wiring:
        wiring = extracted(self.graph, effort).wiring
        outputs = {wire: q for wire, q in wiring.outputs.items() if wire not in self.wires}
        return replace(wiring, outputs=outputs)


def causes(graph: Graph, opened: list[int]) -> list[Hashable]:
    """The origins of the effects on these spiders, or failing that beside them, as written.

    An effect on one wire is blamed before one on several, which is usually a harmless link.
    """
    named = [mark for mark in graph.effects if mark.origin is not None]
    marks: dict[int, list[int]] = {}
    for k, mark in enumerate(named):
        marks.setdefault(mark.vertex, []).append(k)
    blamed: set[int] = set()
    for v in opened if named else ():
        near = marks.get(v) or [k for u in graph.neighbours[v] for k in marks.get(u, ())]
        blamed.update([k for k in near if named[k].wires == 1] or near)
    return list(dict.fromkeys(named[k].origin for k in sorted(blamed)))
