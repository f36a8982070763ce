"""Reduction: the rules of PyZX's `full_reduce`, cheapest first, under a count of work.

Once it finishes, the only interior Clifford spiders are the hubs of gadgets, no two hubs are
adjacent, and no two gadgets have the same legs. Every step keeps Pauli flow, so a diagram that had
it can then be extracted by row operations alone.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Container, Iterable
from functools import partial
from itertools import combinations
from typing import NamedTuple

from zetac_passes.diagram import Diagram
from zetac_passes.zx import rules
from zetac_passes.zx.graph import Graph

# Work is counted in edges toggled. Looking at a spider costs about as much as this many.
_VISIT = 8
# The boundary is touched last, since the rewrites inside often make that needless.
_LAST = 1 << 40
_MOST_TWINS = 32

Move = tuple[int, Callable[[], set[int]]]  # its cost, and the rewrite


class Reduction(NamedTuple):
    graph: Graph
    finished: bool  # False if it was stopped first
    work: int


def simplify(diagram: Diagram, most_work: float = 3e7) -> Diagram:
    """A simpler diagram with the same matrix, scalar included, and with every phase still exact.

    It stops after toggling about `most_work` edges. A matrix that the rules show to be zero has
    a zero scalar, and a Clifford identity ends as bare wires.
    """
    return reduced(Graph.of(diagram), most_work).graph.to_diagram()


def reduced(graph: Graph, most_work: float, most_edges: float = math.inf) -> Reduction:
    """It also stops once the graph is seen to have more than `most_edges` edges."""
    return _Reducer(graph, frozenset()).run(most_work, most_edges)


def reduced_near(graph: Graph, centres: list[int], radius: int, most_work: float) -> Graph:
    """Beyond `radius` edges from `centres`, only the rules that add no edge."""
    region = ring = set(centres)
    for _ in range(radius):
        ring = set().union(*(graph.neighbours[v] for v in ring)) - region
        region = region | ring
    return _Reducer(graph, graph.neighbours.keys() - region).run(most_work).graph


def tidied(graph: Graph) -> Graph:
    """Only the rules that add no edge, which leave a circuit's shape as it is."""
    return _Reducer(graph, graph.neighbours.keys()).run(20 * _VISIT * graph.size()).graph


class _Reducer:
    def __init__(self, graph: Graph, kept: Container[int]) -> None:
        """The spiders in `kept` start no rewrite that could add an edge."""
        self.graph = graph.copy()
        self.graph.states, self.graph.effects = [], []
        self.kept = kept
        self.work = 0
        self.heap: list[tuple[int, int]] = []
        self.queued: dict[int, int] = {}  # each waiting spider's lowest cost in the heap
        self.gadgets: dict[int, int] = {}  # the hub last seen with each hash of legs

    def run(self, most_work: float, most_edges: float = math.inf) -> Reduction:
        graph = self.graph
        next_count = most_edges
        self._touch(graph.neighbours)
        while graph.log2 > -math.inf and (self.heap or self._supplement()):
            if self.work > next_count:
                next_count += most_edges
                most_work = most_work if graph.edge_count() <= most_edges else 0
            if self.work > most_work:
                return Reduction(graph, False, self.work)
            if self.heap:
                self._step()
        return Reduction(graph, True, self.work)

    def _step(self) -> None:
        bound, v = heapq.heappop(self.heap)
        if self.queued.get(v) != bound:
            return
        del self.queued[v]
        if v not in self.graph.neighbours:
            return
        self.work += _VISIT + len(self.graph.neighbours[v])
        if move := self._move(v):
            cost, rewrite = move
            if cost > bound and self.heap and cost > self.heap[0][0]:
                self._queue(v, cost)
            else:
                self.work += rules.work_of(cost % _LAST) + 4 * _VISIT
                self._touch(rewrite())

    def _queue(self, v: int, cost: int) -> None:
        if self.queued.get(v, cost + 1) > cost:
            self.queued[v] = cost
            heapq.heappush(self.heap, (cost, v))

    def _touch(self, spiders: Iterable[int]) -> None:
        """Queue what may now have a move, at a guess of its cost that errs low."""
        neighbours, phases = self.graph.neighbours, self.graph.phases
        for v in spiders:
            self.work += 2
            degree = len(neighbours[v])
            if phases[v].is_clifford:
                self._queue(v, degree if degree > 2 else 0)
            elif degree == 1:
                self._queue(next(iter(neighbours[v])), 0)

    def _move(self, v: int) -> Move | None:
        graph = self.graph
        phase, around = graph.phases[v], graph.neighbours[v]
        if not graph.is_interior(v):
            return self._end_move(v)
        if not phase.is_pauli:
            if not phase.is_clifford:
                return None
            # A gadget whose hub has been turned to ±π/2 cannot be extracted, so it never stays.
            if v in self.kept and len(around) > 1 and self._leaf(v) is None:
                return None
            return len(around) * (len(around) - 1) // 2, partial(rules.complement, graph, v)
        if not around:
            return 0, partial(rules.sum_out, graph, v)
        if len(around) <= 2 and (gone := self._removable(v)) is not None:
            return len(graph.neighbours[gone]) // 4, partial(rules.substitute, graph, v, gone)
        leaf = self._leaf(v)
        if leaf is not None and (twin := self._twin(v, leaf)):
            return 0, partial(rules.fuse_gadgets, graph, twin, (v, leaf))
        return None if v in self.kept else self._pivot_move(v, leaf is not None)

    def _end_move(self, v: int) -> Move | None:
        graph = self.graph
        if graph.phases[v] or len(graph.neighbours[v]) != 1:
            return None
        (u,) = graph.neighbours[v]
        sides = [ports for ports in (graph.inputs, graph.outputs) if v in ports]
        if len(sides) > 1 or u in sides[0]:
            return None
        return _LAST, partial(rules.absorb_end, graph, v)

    def _removable(self, hub: int) -> int | None:
        """The neighbour of least degree that can be written in terms of the other, if any."""
        graph = self.graph
        around = sorted(graph.neighbours[hub], key=lambda u: (len(graph.neighbours[u]), -u))
        for u in around:
            if graph.is_interior(u):
                return u
        clash = any(all(u in ports for u in around) for ports in (graph.inputs, graph.outputs))
        return None if clash or graph.phases[hub] else around[0]

    def _leaf(self, hub: int) -> int | None:
        graph = self.graph
        neighbours = graph.neighbours
        for u in neighbours[hub]:
            if len(neighbours[u]) > 1 or not graph.is_interior(u):
                continue
            if hub in self.kept or not graph.phases[u].is_clifford:
                return u
        return None

    def _twin(self, hub: int, leaf: int) -> tuple[int, int] | None:
        """Another gadget with the same legs."""
        graph = self.graph
        legs = graph.neighbours[hub] - {leaf}
        key = hash(frozenset(legs))
        other = self.gadgets.get(key, hub)
        if other != hub and other in graph.neighbours and graph.is_interior(other):
            rest = list(graph.neighbours[other] ^ legs)
            one_more = len(rest) == 1 and rest[0] not in legs
            if one_more and graph.phases[other].is_pauli and graph.is_leaf(rest[0]):
                return other, rest[0]
        self.gadgets[key] = hub
        return None

    def _pivot_move(self, v: int, is_hub: bool) -> Move | None:
        """The cheapest way to remove `v`. A gadget gives way only to another Pauli spider."""
        graph = self.graph
        neighbours, phases = graph.neighbours, graph.phases
        others = len(neighbours[v]) - 1
        options = []
        for u in neighbours[v]:
            interior, phase = graph.is_interior(u), phases[u]
            if is_hub and not (interior and phase.is_pauli):
                continue
            cost = others * (len(neighbours[u]) - phase.is_pauli)
            if not interior:
                # A non-Clifford phase is better left on the boundary than made a gadget.
                cost += _LAST if phase.is_clifford else 2 * _LAST
            options.append((cost, u))
        if not options:
            return None
        cost, u = min(options)
        if phases[u].is_clifford and not phases[u].is_pauli:
            # Complementing there turns the phase of `v` to ±π/2, and so `v` goes next.
            degree = len(neighbours[u])
            return cost + degree * (degree - 1) // 2, partial(rules.complement, graph, u)
        return cost, partial(rules.pivot, graph, v, u)

    def _supplement(self) -> bool:
        """One sweep for pairs of supplementary spiders. Returns whether any was found."""
        graph = self.graph
        twins: dict[frozenset[int], list[int]] = {}
        for v, around in graph.neighbours.items():
            if around and graph.is_interior(v) and not graph.phases[v].is_clifford:
                self.work += len(around) // 4 + 1
                for key in (frozenset(around), frozenset(around | {v})):
                    twins.setdefault(key, []).append(v)
        found = False
        for group in twins.values():
            for a, b in combinations(group[:_MOST_TWINS], 2):
                if a in graph.phases and b in graph.phases:
                    touched = rules.supplement(graph, a, b)
                    self._touch(touched)
                    found |= bool(touched)
        return found
