"""Where each vertex goes: a sweep from either side, then moves on the grid that lower a cost.

Inputs stay leftmost and outputs rightmost, in the order of their wires, and no two vertices
overlap. Points are complex numbers. Effort is bounded by counting the pairs that are compared.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from itertools import pairwise
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from zetac.draw.threads import Placement, sweeps, wire_ends
from zetac_passes.diagram import Diagram

Points = NDArray[np.complex128]
Indices = NDArray[np.intp]
Reals = NDArray[np.float64]

HEIGHT = 20.0  # of a spider
_ROW, _COLUMN_GAP, _CLEARANCE = 38.0, 30.0, 6.0
_ROUNDS, _PASSES = 3, 5
_MOST_SPRINGS, _MOST_EDGES_MOVED = 300, 120
_WORK, _WORK_A_MOVE = 2e7, 4e3

# What each blemish costs.
_CROSSING, _NARROW, _THROUGH_SPIDER, _OVERLAP = 1.0, 0.4, 4.0, 1e4
_LENGTH, _STEEPNESS, _SLANT, _UPSTREAM, _BENT_WIRE = 0.006, 0.1, 0.2, 0.8, 100.0

_STEPS = np.array([(c, r) for c in (0, 1, -1, 2, -2) for r in (0, 1, -1, 2, -2, 3, -3)])
_UP_AND_DOWN = _STEPS[_STEPS[:, 0] == 0]
_SIDEWAYS = _STEPS[_STEPS[:, 1] == 0]

_cost = attrgetter("cost")


def place(diagram: Diagram, widths: Sequence[float]) -> Points:
    """The centre of each vertex, given the width of each."""
    if not diagram.kinds:
        return np.zeros(0, np.complex128)
    starts = sweeps(diagram)
    best = min((_Grid(diagram, widths, start).improved() for start in starts), key=_cost)
    if starts[0].wired or not best.is_tangled():
        return best.roomy_points(1)
    if len(widths) <= _MOST_SPRINGS:
        from zetac.draw.springs import relax

        starts[1] = Placement(best.column.tolist(), best.row.tolist(), set())
        others = [_Grid(diagram, widths, relax(diagram, start)).improved() for start in starts]
        best = min([best, *others], key=_cost)
    density = len(best.ends) / len(widths)
    return best.roomy_points(min(max(round(3.4 * density) / 4, 1), 2))


class _Grid:
    def __init__(self, diagram: Diagram, widths: Sequence[float], start: Placement) -> None:
        sides = (
            sorted(side, key=start.rows.__getitem__) for side in (diagram.inputs, diagram.outputs)
        )
        self.sides = [np.array(side, np.intp) for side in sides]
        heights = ([start.rows[end] for end in side] for side in (diagram.inputs, diagram.outputs))
        self.swaps = sum(int(np.triu(np.greater.outer(ys, ys)).sum()) for ys in heights)
        self.widths = np.array(widths, np.float64)
        self.column, self.row = np.array(start.columns), np.array(start.rows)
        pairs = sorted({(min(a, b), max(a, b)) for a, b, _ in diagram.edges if a != b})
        self.ends = np.array(pairs, np.intp).reshape(-1, 2)
        bent = [frozenset(pair) in start.straight for pair in pairs]
        self.slant = np.where(bent, _BENT_WIRE, _SLANT)
        facing = wire_ends(diagram)
        self.flow = np.sign([facing.get(b, 0) - facing.get(a, 0) for a, b in pairs])
        self.neighbours: list[list[int]] = [[] for _ in widths]
        for a, b in pairs:
            self.neighbours[a].append(b)
            self.neighbours[b].append(a)
        self.is_end = np.zeros(len(widths), bool)
        self.is_end[diagram.inputs + diagram.outputs] = True
        self.fixed = set(start.origin if start.wired else ())
        self.inner = ~self.is_end[self.ends].any(axis=1)
        self.work = self.cost = 0.0
        self.moved_at = np.zeros(len(widths))
        self.tried_at: dict[tuple[int, ...], float] = {}
        self.xs: Reals
        self._space_columns(spare=0)

    def points(self) -> Points:
        return np.asarray(self.xs[self.column] + 1j * _ROW * self.row)

    def roomy_points(self, spread: float) -> Points:
        """A boundary stands back from wires that fan out to it."""
        points = self.points() * spread
        for side, outwards in zip(self.sides, (-1, 1), strict=True):
            spans = points[side] - points[[self.neighbours[end][0] for end in side]]
            lack = (0.45 * abs(spans.imag) - abs(spans.real))[spans.real != 0]
            points[side] += outwards * round(lack.max(initial=0))
        return points

    def improved(self) -> _Grid:
        for round_ in range(_ROUNDS):
            self._space_columns(spare=int(round_ == 0))
            self.tried_at.clear()
            for _ in range(_PASSES):
                if not sum(self._move(group, steps) for group, steps in self._moves()):
                    break
        self.cost = self._whole_cost()
        tight = copy(self)
        tight._space_columns(spare=0)
        tight.cost = tight._whole_cost()
        return min(tight, self, key=_cost)

    def is_tangled(self) -> bool:
        """Whether many edges are askew or cross, as few do in the picture of a circuit."""
        a, b = self.points()[self.ends.T]
        askew = (a.real != b.real) & (a.imag != b.imag)
        return bool((5 * askew.sum() > len(a) or self.cost > 5 * len(a)) and self.inner.sum() > 3)

    def _whole_cost(self) -> float:
        """What a reader sees, whichever edges the sweep took for wires."""
        points, everything = self.points()[None], np.arange(len(self.widths))
        total = 0.7 * _CROSSING * self.swaps
        for first in range(0, len(self.ends), 128):
            some = self.ends[first : first + 128]
            a, b = points[:, some[:, 0]], points[:, some[:, 1]]
            total += _stretch(
                b - a, np.full(len(some), 2 * _SLANT), self.flow[first : first + 128]
            )[0]
            total += _CROSSING / 2 * _crossings(a, b, *points[:, self.ends.T].swapaxes(0, 1))[0]
            total += _NARROW / 2 * _narrow_angles(points, some, self.ends[self.inner])[0]
            total += _THROUGH_SPIDER * self._hits(points, some, everything)[0]
        return total

    def _space_columns(self, spare: int) -> None:
        """Drops empty columns, adds `spare` ones at each side, and fits each to its labels."""
        used, self.column = np.unique(self.column, return_inverse=True)
        inputs, outputs = self.sides
        self.column += 1 + spare - (len(inputs) > 0)
        last = len(used) + 2 * spare + 1 - (len(inputs) > 0) - (len(outputs) > 0)
        self.column[inputs], self.column[outputs] = 0, last
        widest = np.full(last + 1, HEIGHT)
        np.maximum.at(widest, self.column, self.widths)
        self.xs = np.round(np.cumsum(widest + _COLUMN_GAP) - widest / 2)

    def _moves(self) -> Iterator[tuple[list[int], Indices]]:
        """Groups of vertices that may move as one, and the steps that they may take."""
        for vertex, others in enumerate(self.neighbours):
            if self.work > _WORK:
                return
            yield [vertex], _UP_AND_DOWN if self.is_end[vertex] else _STEPS
            if leaves := [v for v in others if len(self.neighbours[v]) == 1]:
                yield [vertex, *leaves], _UP_AND_DOWN
            if tails := [v for v in leaves if not self.is_end[v] and not self.is_end[vertex]]:
                yield [vertex, *tails], _STEPS
        for run in self._runs(self.row, self.column):
            yield run, _UP_AND_DOWN
            for cut in range(1, len(run)):
                if any(len(self.neighbours[v]) > 2 for v in run[cut - 1 : cut + 1]):
                    yield from ((part, _UP_AND_DOWN) for part in (run[:cut], run[cut:]))
        for run in self._runs(self.column, self.row):
            if not self.is_end[run].any():
                yield run, _SIDEWAYS

    def _runs(self, level: Indices, along: Indices) -> list[list[int]]:
        """Chains of edges that lie in one row, or in one column."""
        runs: list[list[int]] = []
        for a, b in pairwise([-1, *np.lexsort((along, level)).tolist()]):
            if a < 0 or level[a] != level[b] or b not in self.neighbours[a]:
                runs.append([])
            runs[-1].append(b)
        return [run for run in runs if len(run) > 1]

    def _move(self, group: list[int], steps: Indices) -> bool:
        """Takes the best step, unless nothing near has moved. The first of `steps` is to stay."""
        around = sorted({other for v in group for other in self.neighbours[v]}.difference(group))
        key = (len(steps), *group)
        if self.work > _WORK or self.tried_at.get(key, -1) > self.moved_at[group + around].max():
            return False
        degree = sum(len(self.neighbours[v]) for v in group)
        if degree > _MOST_EDGES_MOVED or self.fixed.intersection(group):
            return False
        if steps is _STEPS and around:
            leap = [np.median(axis[around]) - axis[group[0]] for axis in (self.column, self.row)]
            if abs(leap[0]) > 2 or abs(leap[1]) > 2:
                steps = np.vstack([steps, _STEPS[:21] + np.array(leap, np.intp)])
        columns, rows = self.column[group] + steps[:, :1], self.row[group] + steps[:, 1:]
        allowed = ((columns > 0) & (columns < len(self.xs) - 1) | self.is_end[group]).all(axis=1)
        columns, rows = columns[allowed], rows[allowed]
        points = np.tile(self.points(), (len(rows), 1))
        points[:, group] = self.xs[columns] + 1j * _ROW * rows
        costs = self._costs(points, group)
        best = int(np.argmin(np.round(costs, 6)))
        self.column[group], self.row[group] = columns[best], rows[best]
        self.tried_at[key] = self.work
        self.moved_at[group] = self.work if best else self.moved_at[group]
        return best > 0

    def _costs(self, points: Points, group: list[int]) -> Reals:
        """For each row of `points`, the part of the cost that depends on where `group` is."""
        moved = np.zeros(len(self.widths), bool)
        moved[group] = True
        touched = moved[self.ends].any(axis=1)
        own, inner = self.ends[touched], self.ends[touched & self.inner]
        reach = points[:, np.append(own.ravel(), group)].real
        xs, margin = points[0].real, self.widths.max()
        left, right = xs < reach.min() - margin, xs > reach.max() + margin
        nearby = np.flatnonzero(~(left | right))
        others = self.ends[~(touched | left[self.ends].all(axis=1) | right[self.ends].all(axis=1))]
        self.work += _WORK_A_MOVE + points.size
        self.work += len(points) * (len(own) + len(group)) * (len(own) + len(others) + len(nearby))

        a, b = points[:, own[:, 0]], points[:, own[:, 1]]
        crossings = _crossings(a, b, points[:1, others[:, 0]], points[:1, others[:, 1]])
        crossings += _crossings(a, b, a, b) / 2
        hits = self._hits(points, own, nearby) + self._hits(points, others, np.array(group))
        costs = _stretch(b - a, self.slant[touched], self.flow[touched])
        costs += _NARROW * (
            _narrow_angles(points, own, others) + _narrow_angles(points, own, inner) / 2
        )
        costs += _CROSSING * crossings + _THROUGH_SPIDER * hits
        return costs + _OVERLAP * self._clashes(points, group, nearby)

    def _hits(self, points: Points, ends: Indices, vertices: Indices) -> Reals:
        """How often an edge runs through a spider, which is taken to be an ellipse."""
        vertices = vertices[~self.is_end[vertices]]
        squeeze = (HEIGHT / 2 + _CLEARANCE) / (self.widths[vertices] / 2 + _CLEARANCE)
        a, b = (points[:, end, None] - points[:, None, vertices] for end in ends.T)
        ax, ay, dx, dy = a.real * squeeze, a.imag, (b - a).real * squeeze, (b - a).imag
        t = np.clip(-(ax * dx + ay * dy) / (dx * dx + dy * dy + 1e-9), 0, 1)
        close = (ax + t * dx) ** 2 + (ay + t * dy) ** 2 < (HEIGHT / 2 + _CLEARANCE) ** 2
        foreign = (ends[:, :1] != vertices) & (ends[:, 1:] != vertices)
        return np.asarray((close & foreign).sum(axis=(1, 2)), np.float64)

    def _clashes(self, points: Points, group: list[int], others: Indices) -> Reals:
        """Counts overlaps, and boundaries out of order or crowded. `others` includes the group."""
        apart = points[:, group, None] - points[:, None, others]
        room = (self.widths[group, None] + self.widths[others]) / 2 + _COLUMN_GAP - 2
        clashes = ((apart.imag == 0) & (abs(apart.real) < room)).sum(axis=(1, 2)) - len(group)
        for side in self.sides:
            clashes += (np.diff(points[:, side].imag) < 2 * _ROW).sum(axis=1)
        return np.asarray(clashes, np.float64)


def _stretch(spans: Points, slant: Reals, flow: Indices) -> Reals:
    """The cost of edges for being long, steep, askew, or against the `flow` from state to effect.

    Steepness centres a fork on its tines.
    """
    dx, dy = spans.real, spans.imag
    rows = abs(dy) / _ROW
    steep = np.where(rows < 1.5, rows * rows, 3 * rows - 2.25)
    askew = (dx != 0) & (dy != 0)
    each = _LENGTH * np.sqrt(dx * dx + dy * dy) + askew * (_STEEPNESS * steep + slant)
    each += _UPSTREAM * (flow * dx < 0) + _UPSTREAM / 8 * (flow != 0) * (dx == 0)
    each += (dx == 0) * slant * (slant > 2 * _SLANT)
    return np.asarray(each.sum(axis=1))


def _narrow_angles(points: Points, these: Indices, those: Indices) -> Reals:
    """For each row, how many of `these` edges leave a vertex within 14° of one of `those`."""
    i, j, p, q = np.nonzero(these[:, None, :, None] == those[None, :, None, :])
    corner, first, second = these[i, p], these[i, 1 - p], those[j, 1 - q]
    turn = (points[:, first] - points[:, corner]) * np.conj(points[:, second] - points[:, corner])
    narrow = (4 * abs(turn.imag) < turn.real) & (first != second)
    return np.asarray(narrow.sum(axis=1), np.float64)


def _crossings(a: Points, b: Points, c: Points, d: Points) -> Reals:
    """For each row, how many segments ab cross a segment cd."""
    a, b, c, d = a[:, :, None], b[:, :, None], c[:, None], d[:, None]

    def side(start: Points, end: Points, point: Points) -> Reals:
        return (np.conj(end - start) * (point - start)).imag

    crossed = (side(a, b, c) * side(a, b, d) < 0) & (side(c, d, a) * side(c, d, b) < 0)
    return np.asarray(crossed.sum(axis=(1, 2)), np.float64)
