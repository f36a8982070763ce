"""Lets PyZX's pivot and local complementation rewrite a `Graph` in place.

On PyZX's own backends each rewrite scans the whole graph, phases cannot be radians, and clearing
isolated spiders reaches the faults in its scalar. Here a rewrite costs only its neighbourhood,
phases stay exact, and isolated spiders are left to the caller.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from pyzx.rewrite_rules.lcomp_rule import unsafe_lcomp
from pyzx.rewrite_rules.pivot_rule import unsafe_pivot
from pyzx.utils import EdgeType, VertexType

from zetac_passes.phase import EIGHTHS, Phase, Rational
from zetac_passes.zx.graph import Graph

_HALF_TURNS = {0: 0, 2: Fraction(1, 2), 4: 1, 6: Fraction(3, 2)}


def pivot(graph: Graph, u: int, v: int) -> None:
    """Remove two adjacent interior spiders whose phases are 0 or π."""
    unsafe_pivot(_Backend(graph), u, v)


def complement(graph: Graph, v: int) -> None:
    """Remove an interior spider whose phase is ±π/2."""
    unsafe_lcomp(_Backend(graph), v)


def _exact(half_turns: Rational) -> Phase:
    return EIGHTHS[4 * half_turns.numerator // half_turns.denominator & 7]


class _Backend:
    """The methods of PyZX's graph and scalar that those two rules call.

    PyZX counts 1/√2 into each edge and a `Graph` does not, so edges that come and go move `log2`.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.neighbors = graph.neighbours.__getitem__

    @property
    def scalar(self) -> _Backend:
        return self

    def add_power(self, root_twos: int) -> None:
        self.graph.log2 += root_twos / 2

    def add_phase(self, half_turns: Rational) -> None:
        self.graph.phase += _exact(half_turns)

    def phase(self, v: int) -> object:
        return _HALF_TURNS[self.graph.phases[v].eighths]

    def add_to_phase(self, v: int, half_turns: Rational) -> None:
        self.graph.phases[v] += _exact(half_turns)

    def add_edge_table(self, table: dict[tuple[int, int], list[int]]) -> None:
        neighbours = self.graph.neighbours
        for a, b in table:
            if b in neighbours[a]:
                neighbours[a].remove(b)
                neighbours[b].remove(a)
            else:
                neighbours[a].add(b)
                neighbours[b].add(a)
        self.add_power(-len(table))

    def remove_vertices(self, spiders: Iterable[int]) -> None:
        for v in spiders:
            self.add_power(len(self.graph.remove(v)))

    def types(self) -> dict[int, object]:
        return defaultdict(lambda: VertexType.Z)

    def edge(self, a: int, b: int) -> tuple[int, int]:
        return a, b

    def edges(self, a: int, b: int) -> list[tuple[int, int]]:
        return [(a, b)]

    def edge_type(self, edge: tuple[int, int]) -> object:
        return EdgeType.HADAMARD

    def is_ground(self, v: int) -> bool:
        return False

    def _ignore(self, *arguments: object) -> None:
        """No edge but a removed spider's goes, and no phase is tracked."""

    remove_edges = remove_isolated_vertices = update_phase_index = _ignore
