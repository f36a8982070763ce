"""Which spiders to open when nothing can be extracted.

Each opening divides the circuit's scale by exactly √2, and no other step's share of the scale
depends on the order of the steps. So the best chance of success belongs to the fewest openings.
"""

from __future__ import annotations

from zetac_passes.extraction.frontier import Frontier
from zetac_passes.gf2 import Span, ones

MOST_SPIDERS = 400


class Flow:
    """How far the frontier would get, worked out on bit masks and without making a gate."""

    def __init__(self, frontier: Frontier) -> None:
        graph = frontier.graph
        self.spiders = [v for v in graph.neighbours if v not in frontier.qubit]
        bit = {v: 1 << k for k, v in enumerate(self.spiders)}

        def behind(v: int) -> int:
            return sum(bit.get(u, 0) for u in graph.neighbours[v])

        self.all = (1 << len(bit)) - 1
        self.first_rows = [behind(v) for v in frontier.rows.values()]
        self.rows = [0 if v in graph.inputs else behind(v) for v in self.spiders]
        self.gadgets = []  # the hub's bit, the leaf's, and the legs
        for v in self.spiders:
            if (leaves := frontier.gadget_leaves(v)) is not None:
                leaf = sum(bit[u] for u in leaves)
                self.gadgets.append((bit[v], leaf, behind(v) & ~leaf))
        self.work = 0

    def left_after(self, left: int) -> int:
        """The spiders that stay out of reach, once all but those of `left` are passed."""
        while left:
            rows = self.first_rows + [self.rows[k] for k in ones(self.all & ~left)]
            span = Span([row & left for row in rows if row & left])
            self.work += len(rows) + len(self.gadgets) + 8 * len(span.basis) + 20
            passed = sum(1 << column for column in span.units())
            for hub, leaf, legs in self.gadgets if not passed else ():
                if left & (hub | leaf) == hub | leaf and span.sum_for(legs & left) is not None:
                    passed |= hub | leaf
            if not passed:
                break
            left &= ~passed
        return left


def plan(frontier: Frontier, favoured: set[int], most_work: float) -> tuple[list[int], int]:
    """Few spiders whose opening frees the rest, or the first of them if work runs out; the work.

    A beam search: the next opening is the one that frees most, and a `favoured` spider wins a tie.
    """
    flow = Flow(frontier)
    order = sorted(range(len(flow.spiders)), key=lambda k: (flow.spiders[k] not in favoured, -k))
    beam: dict[int, list[int]] = {flow.all: []}
    while 0 not in beam and flow.work < most_work:
        following: dict[int, list[int]] = {}
        for left, opened in beam.items():
            for k in order:
                if left >> k & 1 and 0 not in following and flow.work < most_work:
                    following.setdefault(flow.left_after(left ^ 1 << k), [*opened, k])
        kept = sorted(following, key=int.bit_count)[: 4 if 4 * flow.work < most_work else 1]
        beam = {left: following[left] for left in kept}
    opened = next(iter(beam.values()))
    if 0 in beam:
        for k in opened[:-1]:
            if not flow.left_after(flow.all - sum(1 << j for j in opened if j != k)):
                opened.remove(k)
    return [flow.spiders[k] for k in opened], flow.work
