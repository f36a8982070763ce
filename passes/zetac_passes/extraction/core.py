"""The core of a diagram: what is left once every unitary step is taken from both of its ends.

The map is an isometry, after the core, after the adjoint of an isometry. So the core alone decides
the chance of success, and it is often small where the diagram is not.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from zetac_passes.extraction.blocks import Block, Norm
from zetac_passes.extraction.narrowing import narrowed
from zetac_passes.extraction.total import Effort, extracted, peeled
from zetac_passes.extraction.wiring import Wiring
from zetac_passes.zx.graph import Graph

_NARROWING_ROUNDS = 3  # a wire that one round joins from input to output can be cut in the next


@dataclass(frozen=True)
class Core:
    before: Wiring
    graph: Graph
    after: Wiring
    effort: Effort

    @staticmethod
    def of(graph: Graph, effort: Effort) -> Core:
        """Raises TooLargeError if `effort` is exceeded."""
        before, after = (
            Wiring.through(port.wire for port in ports.values())
            for ports in (graph.inputs, graph.outputs)
        )
        return Core(before, graph, after, effort).with_graph(graph)

    def _peeled(self) -> Core:
        before, graph, after = self.before, self.graph, self.after
        size = -1
        while _resists(graph) and len(graph.neighbours) != size:
            size = len(graph.neighbours)
            mirrored, first = peeled(graph.adjoint(), self.effort)
            graph, last = peeled(mirrored.adjoint(), self.effort)
            before, after = before.then(first.adjoint()), last.then(after)
        return Core(before, graph, after, self.effort)

    def with_graph(self, graph: Graph) -> Core:
        """Peel further, after the core has been rewritten to the equal `graph`."""
        graph, last = peeled(graph, self.effort)
        return Core(self.before, graph, last.then(self.after), self.effort)._peeled()

    def narrowed(self) -> Core:
        """The same map with more CNOTs around a core on fewer wires, if the core has any such."""
        core = self
        for _ in range(_NARROWING_ROUNDS if _resists(self.graph) else 0):
            first, graph, last = narrowed(core.graph)
            if not first.gates and not last.gates:
                break
            core = Core(
                core.before.then(first), graph, last.then(core.after), core.effort
            )._peeled()
        return core

    @cached_property
    def blocks(self) -> list[Block]:
        return Block.all_of(self.graph)

    def around(self, parts: Iterable[Wiring]) -> Wiring:
        """The whole map, given a wiring for each block."""
        return self.before.then(Wiring.beside(parts)).then(self.after)

    @cached_property
    def opened(self) -> list[Wiring]:
        """Each block by extraction, from whichever end opens fewer spiders."""
        resisting = sum(_resists(block.graph) for block in self.blocks)
        effort = self.effort._replace(search=self.effort.search / max(resisting, 1))
        return [_from_better_end(block.graph, effort) for block in self.blocks]

    @cached_property
    def norms(self) -> list[Norm]:
        """Raises ZeroMapError.

        A block with no spider inside is a multiple of a partial isometry, and so is its circuit.
        """
        return [
            block.norm if _resists(block.graph) else Norm(wiring.log2, not wiring.postselected)
            for block, wiring in zip(self.blocks, self.opened, strict=True)
        ]

    @property
    def norm(self) -> Norm:
        ends = Norm(self.before.log2 + self.after.log2, not self.before.postselected)
        return Norm.product([ends, *self.norms])


def _resists(graph: Graph) -> bool:
    return any(map(graph.is_interior, graph.neighbours))


def _from_better_end(graph: Graph, effort: Effort) -> Wiring:
    wiring = extracted(graph, effort).wiring
    if not _resists(graph):
        return wiring
    mirrored = extracted(graph.adjoint(), effort).wiring.adjoint()
    return min(wiring, mirrored, key=lambda found: (found.width, found.twoq))
