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

_CLEARANCE, _SAMPLE = 3.5, 3.0
_MOST_SAMPLES = 1500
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
    return min(tries, key=lambda routes: routes.flaws)


class _Router:
    def __init__(self, diagram: Diagram, routes: Routes, widths: Reals) -> None:
        self.diagram, self.routes, self.widths = diagram, routes, widths
        self.centres = routes.centres
        self.strands = Counter(frozenset(edge[:2]) for edge in diagram.edges)
        self.trails: list[Points] = []
        self.work = 0.0

    def run(self, names: dict[int, float], boxes: bool) -> Routes:
        twins: dict[frozenset[int], list[Points]] = {}
        for edge in self.diagram.edges:
            earlier = twins.setdefault(frozenset(edge[:2]), [])
            self.routes.curves.append(self._curve(edge, earlier))
            earlier.append(_samples(self.routes.curves[-1]))
            self.trails.append(earlier[-1])
        room = _Room(self.centres, self.widths, self.trails)
        for k, edge in enumerate(self.diagram.edges):
            if edge.hadamard and boxes:
                self.routes.boxes.append(room.take(_from_middle(self.trails[k]), BOX, BOX, k))
        for vertex, width in names.items():
            places = _around(self.centres[vertex], self.widths[vertex], width)
            self.routes.names[vertex] = room.take(places, width, NAME_HEIGHT)
        self.routes.flaws += room.flaws
        return self.routes

    def _curve(self, edge: Edge, twins: list[Points]) -> Points:
        """The first candidate that touches no other vertex and is told apart from its twins."""
        best, fewest = np.zeros(0, np.complex128), np.inf
        for candidate in self._candidates(edge):
            trail = _samples(candidate)
            middle = trail[len(trail) // 2]
            blocked = sum(abs(twin - middle).min() < BOX + 3 for twin in twins)
            blocked += self._touched(trail, edge)
            if blocked < fewest:
                best, fewest = candidate, blocked
            if not blocked or self.work > _WORK:
                break
        self.routes.flaws += fewest > 0
        return best

    def _candidates(self, edge: Edge) -> Iterator[Points]:
        a, b = self.centres[edge.a], self.centres[edge.b]
        if edge.a == edge.b:
            for size, turn in product((1, 1.5, 2, 2.5, 3, 3.5), (-1j, 1j, 1, -1)):
                reach = size * (1 + abs(turn.real) * (self.widths[edge.a] - HEIGHT) / 60)
                yield a + turn * reach * np.array([0, 44 + 28j, 44 - 28j, 0])
            return
        out_a, out_b = self._heading(edge.a), self._heading(edge.b)
        if out_a == out_b != 0:  # a cup or a cap
            for depth in (0.0, 20.0, 40.0):
                bulge = out_a * min(16 + 0.35 * abs(b - a) + depth, 120)
                yield np.array([a, a + bulge, b + bulge, b])
        elif (out_a or out_b) and a.imag != b.imag:  # a wire meets the boundary head-on
            run = abs((b - a).real)
            lead_a = out_a * run / 2 or (b - a).real * 0.2 + 0.7j * (b - a).imag
            lead_b = out_b * run / 2 or (a - b).real * 0.2 + 0.7j * (a - b).imag
            if (out_a and out_b) or run <= 160:
                yield np.array([a, a + lead_a, b + lead_b, b])
        if self.strands[frozenset(edge[:2])] % 2 and not out_a == out_b != 0:
            yield np.array([a, b])
        sideways = 1j * (b - a) / abs(b - a)
        for inset in (0.3, 0.1):
            for first, second in _BENDS:
                near, far = a + inset * (b - a), b - inset * (b - a)
                yield np.array([a, near + first * sideways, far + second * sideways, b])

    def _heading(self, vertex: int) -> int:
        """The direction in which a boundary's wire leaves it, or 0 for a spider."""
        if self.diagram.kinds[vertex] is not Kind.BOUNDARY:
            return 0
        return 1 if vertex in self.diagram.inputs else -1

    def _touched(self, trail: Points, edge: Edge) -> int:
        xs, ys, reach = self.centres.real, self.centres.imag, self.widths / 2 + _CLEARANCE
        near = (xs + reach > trail.real.min()) & (xs - reach < trail.real.max())
        near &= (ys + HEIGHT > trail.imag.min()) & (ys - HEIGHT < trail.imag.max())
        near[[edge.a, edge.b]] = False
        self.work += 5e3 + near.sum() * len(trail)
        apart = trail[:, None] - self.centres[near]
        dx = np.maximum(abs(apart.real) - (self.widths[near] - HEIGHT) / 2, 0)
        return int((dx * dx + apart.imag**2 < (HEIGHT / 2 + _CLEARANCE) ** 2).any(axis=0).sum())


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

    def take(self, places: Points, width: float, height: float, edge: int = -1) -> complex:
        """The first of `places` that is clear, or else the clearest. It may lie on `edge`."""
        best, least = places[0], np.inf
        for place in places:
            apart = self.centres - place
            covered = (2 * abs(apart.real) < self.sizes.real + width + 2) & (
                2 * abs(apart.imag) < self.sizes.imag + height + 2
            )
            strip = slice(
                *np.searchsorted(self.xs, place.real + np.array([-1, 1]) * (width / 2 + 2))
            )
            inked = (abs((self.ink[strip] - place).imag) < height / 2 + 2) & (
                self.owners[strip] != edge
            )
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


def _from_middle(trail: Points) -> Points:
    order = np.argsort(abs(np.arange(len(trail)) - len(trail) // 2), kind="stable")
    return np.asarray(trail[order[:80]])


def _around(centre: complex, spider: float, name: float) -> Points:
    """Places for a name: above, below, at the corners, then at the sides."""
    up, beside = (HEIGHT + NAME_HEIGHT) / 2 + 2, (spider + name) / 2 + 2
    corner = max(beside - 6, name / 2 + 4)
    offsets = [(0, -up), (0, up), *product((-corner, corner), (-up, up))]
    offsets += [*product((-beside, beside), (-10, 10, 0))]
    offsets += [*product((-beside, beside, 0), (-up - 6, up + 6))]
    return centre + np.array([complex(*offset) for offset in offsets])
