"""Total extraction: any graph-like diagram becomes gates, ancillas and post-selection.

The method is that of Backens et al. (arXiv 2003.01664), with three additions: an empty row is an
ancilla, a gadget is emitted whole once its legs are a sum of rows, and when nothing else is
possible a spider is opened as a post-selected qubit.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from zetac_passes.errors import TooLargeError
from zetac_passes.extraction import openings
from zetac_passes.extraction.frontier import Frontier
from zetac_passes.extraction.rows import Rows
from zetac_passes.extraction.wiring import Wiring
from zetac_passes.zx.graph import Graph


class Effort(NamedTuple):
    """Extraction gives up beyond `work` or `twoq`. `search` is for choosing what to open."""

    work: float = math.inf
    twoq: float = math.inf
    search: float = 2e4
    fold: bool = False  # gather each gadget's legs by row operations, which need no undoing


class Extraction(NamedTuple):
    wiring: Wiring  # equal to the graph, scalar included
    opened: list[int]


def as_written(graph: Graph, effort: Effort) -> Extraction:
    """Opens the author's own effects first, so a diagram drawn from a circuit gives it back.

    An effect on several wires may be a measurement or just a link, so it is tried both ways.
    """
    found = extracted(graph, effort, [v for v, wires, _ in graph.effects if wires == 1])
    if found.opened:
        effects = [
            mark
            for mark in graph.effects
            if mark.wires == 1 or not any(map(graph.is_leaf, graph.neighbours.get(mark.vertex, ())))
        ]
        if any(mark.wires > 1 for mark in effects):
            other = extracted(graph, effort, [mark.vertex for mark in effects])
            return min(found, other, key=lambda extraction: len(extraction.opened))
    return found


def extracted(graph: Graph, effort: Effort, first: Iterable[int] = ()) -> Extraction:
    """Raises TooLargeError only if `effort` is bounded and is exceeded.

    When stuck, it opens the spiders of `first`, last first, before it tries any row operation.
    """
    extractor = _Extractor(graph, effort)
    frontier = extractor.frontier
    effects = list(first)
    while True:
        frontier.follow()
        if frontier.is_done():
            return Extraction(frontier.finish(), frontier.opened)
        if not extractor.open_next(effects) and (stuck := extractor.step()):
            extractor.open_best(stuck)


def peeled(graph: Graph, effort: Effort) -> tuple[Graph, Wiring]:
    """A graph, and an isometry after it, that make up `graph`. The isometry takes all it can."""
    extractor = _Extractor(graph, effort)
    while True:
        extractor.frontier.follow()
        if extractor.step():
            return extractor.frontier.split()


def has_flow(graph: Graph, effort: Effort) -> bool:
    """Whether extraction would open nothing."""
    rest, _ = peeled(graph, effort)
    return rest.neighbours.keys() == rest.inputs.keys() == rest.outputs.keys()


class _Extractor:
    def __init__(self, graph: Graph, effort: Effort) -> None:
        self.frontier = Frontier(graph, effort.fold)
        self.effort = effort
        self.work = 0
        self.search = effort.search
        self.planned: list[int] = []  # the next to open is the last
        self.unplanned = list(graph.neighbours)
        self.written = {mark.vertex for mark in graph.effects if mark.origin is not None}

    def step(self) -> Rows | None:
        """Make progress without post-selection. If none can be made, return the rows."""
        if self.frontier.follow_a_state():
            return None
        if self.work > self.effort.work or self.frontier.twoq > self.effort.twoq:
            raise TooLargeError("extraction needs more work or more gates than was allowed")
        rows = Rows(self.frontier)
        rows.lighten()
        moved = rows.step() or rows.take_gadget(rows.next_hubs())
        self.work += rows.work
        return None if moved else rows

    def open_next(self, spiders: list[int]) -> bool:
        """Open the last of `spiders` that is still behind the frontier, and drop it."""
        while spiders:
            if self.frontier.is_behind(v := spiders.pop()):
                self.frontier.open(v)
                return True
        return False

    def open_best(self, rows: Rows) -> None:
        frontier = self.frontier
        left = len(frontier.graph.neighbours) - len(frontier.qubit)
        if not self.planned and self.search > 0 and left <= openings.MOST_SPIDERS:
            plan, work = openings.plan(frontier, self.written, self.search)
            self.planned, self.search = plan[::-1], self.search - work
        if not self.open_next(self.planned):
            guesses = [self._guesses(total) for total in rows.lightest_sums()]
            for spiders in guesses or [self.unplanned]:
                self.open_next(spiders)

    def _guesses(self, total: list[int]) -> list[int]:
        """Spiders to open so that a sum of rows comes nearer to one spider, the best last.

        Opening a gadget's leaf frees its hub as well.
        """
        graph = self.frontier.graph
        spiders = [(self.frontier.gadget_leaves(v) or [v])[0] for v in total]
        return sorted(spiders, key=lambda v: (v not in graph.inputs, v in self.written, v))
