"""Bends edges round the spiders in their way, and finds room for Hadamard boxes and names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from zetac.draw.layout import HEIGHT, Points, Reals
from zetac_passes.diagram import Diagram, Edge, Kind

BOX = 10.0  # the side of a Hadamard box
NAME_HEIGHT = 12.0

_CLEARANCE, _SAMPLE, _TILE = 4.5, 2.0, 24.0
_MOST_SAMPLES, _DETOURS = 1500, 6
_SPREADS = (1.0, 1.25, 1.6, 2.0, 3.0)
_WORK = 1.5e8
_BULGES = (0, 26, -26, 40, -40, 56, -56, 76, -76, 105, -105, 140, -140)
# Sideways offsets of a curve's two control points, gentlest first.
_BENDS = sorted(
    product(_BULGES, repeat=2), key=lambda b: abs(b[0]) + abs(b[1]) + 1.5 * abs(b[0] - b[1])
)[1:]


@dataclass
class Routes:
    """`curves[k]` holds the control points of edge k. `flaws` counts what found no clear place."""

    centres: Points
    curves: list[Points] = field(default_factory=list)
    boxes: list[complex] = field(default_factory=list)
    names: dict[int, complex] = field(default_factory=dict)
    flaws: int = 0


def route(
    diagram: Diagram, centres: Points, widths: Sequence[float], names: dict[int, float], boxes: bool
) -> Routes:
    """`names` gives the width of each name. A crowded picture is spread until all is clear."""
    tries: list[Routes] = []
    work = 0.0
    for spread in _SPREADS:
        router = _Router(diagram, Routes(centres * spread), np.array(widths, np.float64))
        tries.append(router.run(names, boxes))
        work += router.work
        if not tries[-1].flaws or work > _WORK:
            break
    routes = min(tries, key=lambda routes: routes.flaws)
    for side, outwards in ((diagram.inputs, -1), (diagram.outputs, 1)):
        _put_in_order(routes, diagram.edges, side, outwards)
    return routes


def _put_in_order(routes: Routes, edges: list[Edge], side: list[int], outwards: int) -> None:
    """Lengthens a boundary's wires so that they cross into their order from the top."""
    old = routes.centres[side]
    drops = np.sort(old.imag) - old.imag
    if not drops.any():
        return
    run = outwards * round(30 + 0.4 * abs(drops).max())
    routes.centres[side] = old + run + 1j * drops
    tails = {
        end: np.array([start + run / 2, stop - run / 2, stop])
        for end, start, stop in zip(side, old, routes.centres[side], strict=True)
    }
    for k, (a, b, _) in enumerate(edges):
        if a in tails or b in tails:
            curve = routes.curves[k]
            curve = np.linspace(curve[0], curve[1], 4) if len(curve) == 2 else curve
            before, after = tails.get(a, curve[:0])[::-1], tails.get(b, curve[:0])
            routes.curves[k] = np.concatenate([before, curve, after])


class _Router:
    def __init__(self, diagram: Diagram, routes: Routes, widths: Reals) -> None:
        self.diagram, self.routes, self.widths = diagram, routes, widths
        self.centres = routes.centres
        self.strands = Counter(frozenset(edge[:2]) for edge in diagram.edges)
        self.trails: list[Points] = []
        self.tiles: dict[complex, list[int]] = {}
        for vertex, (centre, width) in enumerate(zip(self.centres, widths, strict=True)):
            reach = complex(width / 2 + _CLEARANCE, HEIGHT / 2 + _CLEARANCE)
            low, high = _cells(np.array([centre - reach, centre + reach]), _TILE)
            for x in range(int(low.real), int(high.real) + 1):
                for y in range(int(low.imag), int(high.imag) + 1):
                    self.tiles.setdefault(complex(x, y), []).append(vertex)
        self.ink: set[complex] = set()
        self.work = 0.0

    def run(self, names: dict[int, float], boxes: bool) -> Routes:
        edges = self.diagram.edges
        # The edges that need no detour are inked first, so that the others can keep off them.
        for edge in edges:
            trail = _samples(next(self._candidates(edge)))
            if not self._touched(trail, edge):
                self.ink.update(_cells(trail))
        twins: dict[frozenset[int], list[Points]] = {}
        for edge in edges:
            earlier = twins.setdefault(frozenset(edge[:2]), [])
            self.routes.curves.append(self._curve(edge, earlier))
            earlier.append(_samples(self.routes.curves[-1]))
            self.trails.append(earlier[-1])
            self.ink.update(_cells(earlier[-1]))
        room = _Room(self.centres, self.widths, self.trails)
        for k, edge in enumerate(self.diagram.edges):
            if edge.hadamard and boxes:
                places = self._from_middle(self.trails[k], edge)
                self.routes.boxes.append(room.take(places, BOX, BOX, [edge.a, edge.b], k))
        for vertex, width in names.items():
            places = _around(self.centres[vertex], self.widths[vertex], width)
            self.routes.names[vertex] = room.take(places, width, NAME_HEIGHT, [vertex])
        self.routes.flaws += room.flaws
        return self.routes

    def _curve(self, edge: Edge, twins: list[Points]) -> Points:
        """A curve that touches no other vertex and is told apart from its twins.

        That is the first candidate if it will do, or else a detour that runs along little ink.
        """
        ranked: list[tuple[int, int, int, Points]] = []
        clear = 0
        for rank, candidate in enumerate(self._candidates(edge)):
            trail = _samples(candidate)
            middle = trail[len(trail) // 2]
            blocked = sum(abs(twin - middle).min() < BOX + 3 for twin in twins)
            blocked += self._touched(trail, edge)
            if not blocked and not rank:
                return candidate
            shared = 0 if blocked else len(self.ink.intersection(_cells(trail)))
            ranked.append((blocked, shared + clear, rank, candidate))
            clear += not blocked
            if clear == _DETOURS or self.work > _WORK:
                break
        self.routes.flaws += not clear
        return min(ranked)[-1]

    def _candidates(self, edge: Edge) -> Iterator[Points]:
        a, b = self.centres[edge.a], self.centres[edge.b]
        if edge.a == edge.b:
            for size, turn in product((1, 1.5, 2, 2.5, 3, 3.5), (-1j, 1j, 1, -1)):
                reach = size * (1 + abs(turn.real) * (self.widths[edge.a] - HEIGHT) / 60)
                yield a + turn * reach * np.array([0, 46 + 42j, 46 - 42j, 0])
            return
        out_a, out_b = self._heading(edge.a), self._heading(edge.b)
        if out_a == out_b != 0:  # a cup or a cap
            for depth in (0.0, 20.0, 40.0):
                bulge = out_a * min(16 + 0.35 * abs(b - a) + depth, 120)
                yield np.array([a, a + bulge, b + bulge, b])
        elif (out_a or out_b) and a.imag != b.imag:  # a wire meets the boundary head-on
            run = abs((b - a).real)
            reach = run / 2 if out_a and out_b else min(run / 2, 60)
            steep = 0.7 if run <= 160 else 0.3
            lead_a = out_a * reach or complex(0.2 * (b - a).real, steep * (b - a).imag)
            lead_b = out_b * reach or complex(0.2 * (a - b).real, steep * (a - b).imag)
            yield np.array([a, a + lead_a, b + lead_b, b])
        if self.strands[frozenset(edge[:2])] % 2 and not out_a == out_b != 0:
            yield np.array([a, b])
        sideways = 1j * (b - a) / abs(b - a)
        for inset in (0.3, 0.1):
            for first, second in _BENDS:
                near, far = a + inset * (b - a), b - inset * (b - a)
                yield np.array([a, near + first * sideways, far + second * sideways, b])

    def _from_middle(self, trail: Points, edge: Edge) -> Points:
        """Places along the part of an edge that its spiders leave in sight, central ones first."""
        for end in edge[:2]:
            if self.diagram.kinds[end] is not Kind.BOUNDARY:
                outside = _gap(trail, self.centres[[end]], self.widths[[end]])[:, 0] > 0.72 * BOX
                self.routes.flaws += not outside.any()
                trail = trail[outside] if outside.any() else trail
        order = np.argsort(abs(np.arange(len(trail)) - (len(trail) - 1) / 2), kind="stable")
        return np.asarray(trail[order[:80]])

    def _heading(self, vertex: int) -> int:
        """The direction in which a boundary's wire leaves it, or 0 for a spider."""
        if self.diagram.kinds[vertex] is not Kind.BOUNDARY:
            return 0
        return 1 if vertex in self.diagram.inputs else -1

    def _touched(self, trail: Points, edge: Edge) -> int:
        tiles = set(_cells(trail, _TILE))
        near = list({v for tile in tiles for v in self.tiles.get(tile, ())}.difference(edge[:2]))
        self.work += 5e3 + (len(near) + 20) * len(trail)
        gaps = _gap(trail, self.centres[near], self.widths[near])
        return int((gaps < _CLEARANCE).any(axis=0).sum())


class _Room:
    """Hands out rectangles that are clear of spiders, edges and one another."""

    def __init__(self, centres: Points, widths: Reals, trails: list[Points]) -> None:
        self.centres, self.sizes = centres, widths + 1j * HEIGHT
        ink = np.concatenate([np.zeros(0, np.complex128), *trails])
        order = np.argsort(ink.real, kind="stable")
        self.ink = ink[order]
        self.owners = np.repeat(np.arange(len(trails)), [len(trail) for trail in trails])[order]
        self.xs = self.ink.real.copy()
        self.flaws = 0

    def take(
        self, places: Points, width: float, height: float, owners: list[int], edge: int = -1
    ) -> complex:
        """The first of `places` that is clear, or else the clearest. It may lie on `edge`,
        and `places` keeps it off the spiders that are its `owners`."""
        best, least = places[0], np.inf
        # Near something else it could seem to belong to that, so it looks for a wide berth first.
        for berth, place in product((6, 2), places):
            apart = self.centres - place
            covered = (2 * abs(apart.real) < self.sizes.real + width + berth) & (
                2 * abs(apart.imag) < self.sizes.imag + height + 2 * berth
            )
            strip = slice(
                *np.searchsorted(self.xs, place.real + np.array([-1, 1]) * (width / 2 + berth))
            )
            inked = (abs((self.ink[strip] - place).imag) < height / 2 + berth) & (
                self.owners[strip] != edge
            )
            covered[owners] = False
            trouble = 100 * covered.sum() + inked.sum()
            if trouble < least:
                best, least = place, trouble
            if not trouble:
                break
        self.flaws += least > 0
        self.centres = np.append(self.centres, best)
        self.sizes = np.append(self.sizes, complex(width, height))
        return complex(best)


def _samples(controls: Points) -> Points:
    length = abs(np.diff(controls)).sum()
    t = np.linspace(0, 1, min(int(length / _SAMPLE), _MOST_SAMPLES) // 2 * 2 + 3)
    s = 1 - t
    weights = (s, t) if len(controls) == 2 else (s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t)
    return np.asarray(sum(weight * point for weight, point in zip(weights, controls, strict=True)))


def _cells(trail: Points, side: float = 5) -> list[complex]:
    cells: list[complex] = np.round(trail / side).tolist()
    return cells


def _gap(trail: Points, centres: Points, widths: Reals) -> Reals:
    """From each point to the outline of each spider."""
    apart = trail[:, None] - centres
    dx = np.maximum(abs(apart.real) - (widths - HEIGHT) / 2, 0)
    return np.asarray(np.sqrt(dx * dx + apart.imag**2) - HEIGHT / 2)


def _around(centre: complex, spider: float, name: float) -> Points:
    """Places for a name: above, below, at the corners, then at the sides."""
    up, beside = (HEIGHT + NAME_HEIGHT) / 2 + 2, (spider + name) / 2 + 2
    corner = max(beside - 6, name / 2 + 4)
    offsets = [(0, -up), (0, up), *product((-corner, corner), (-up, up))]
    offsets += [*product((-beside, beside), (-10, 10, 0))]
    return np.array([centre + complex(*offset) for offset in offsets])
