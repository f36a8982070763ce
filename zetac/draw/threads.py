"""A first placement of a diagram on a grid, which finds the wires of a circuit if it hides one.

A frontier sweeps across from one boundary, with a row for each live wire. An edge between two
frontier spiders is a rung, and a spider whose neighbours are all on the frontier floats between
them. A row advances when it has one way forward; if none has, a row splits.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from zetac_passes.diagram import Diagram, Kind

_MOST_FLOATING = 6


class Placement(NamedTuple):
    """`straight` holds the pairs that follow one another along a wire, which is an even row.

    `wired` says that the wires account for the diagram, as they do for a circuit. `steps`
    lists the rungs, and the edges along wires, in the order that the sweep drew them,
    starting from the boundary `origin`.
    """

    columns: list[int]
    rows: list[int]
    straight: set[frozenset[int]]
    wired: bool = False
    steps: Sequence[tuple[int, int]] = ()
    origin: Sequence[int] = ()


class _Floater(NamedTuple):
    """A few spiders that hang from `legs`, which are on the frontier, and from nothing else."""

    members: list[int]
    legs: list[int]


@dataclass(eq=False)
class _Row:
    head: int | None = None
    free: int = 0  # the first column that nothing occupies or crosses
    position: int = 0
    forced: bool = False
    reaches_far: bool = False


@dataclass
class _Sweep:
    diagram: Diagram
    near: list[int]
    far: list[int]
    rows: list[_Row] = field(default_factory=list)
    row_of: dict[int, _Row] = field(default_factory=dict)
    floats_between: dict[int, list[_Row]] = field(default_factory=dict)
    column: dict[int, int] = field(default_factory=dict)
    straight: set[frozenset[int]] = field(default_factory=set)
    steps: list[tuple[int, int]] = field(default_factory=list)
    has_split: bool = False

    def __post_init__(self) -> None:
        # The neighbours by edges that are not yet drawn; a dict keeps their order.
        self.open: list[dict[int, None]] = [{} for _ in self.diagram.kinds]
        for a, b, _ in self.diagram.edges:
            if a != b:
                self.open[a][b] = self.open[b][a] = None
        self.leaves = [v for v, others in enumerate(self.open) if len(others) == 1]
        self.tips = sorted(set(self.leaves).intersection(wire_ends(self.diagram)))
        self.wire_stops = {*self.far, *self.tips}

    def run(self, starts: list[int]) -> Placement:
        for end in self.near:
            self._enter(end, self._insert_row(len(self.rows)))
            self._pin([end])
        for start in starts:
            self._enter(start, self._insert_row(len(self.rows), free=1))
        self._exhaust()
        for start in (*self.far, *self.tips, *self.leaves, *range(len(self.open))):
            if start not in self.row_of and start not in self.floats_between:
                if start in self.far and self.open[start]:
                    start = next(iter(self.open[start]))
                self._enter(start, self._spare_row(len(self.rows)))
                self._exhaust()
        return self._placement()

    def _exhaust(self) -> None:
        while live := [row for row in self.rows if row.head is not None]:
            if not sum(map(self._step, live)) and not self._float(live):
                self._split(live)

    def _step(self, row: _Row) -> bool:
        """Draws the head's rungs, and advances if it can. Says whether anything was drawn."""
        head = row.head
        assert head is not None
        rungs = [other for other in self.open[head] if other in self.row_of]
        for other in rungs:
            self._rung(head, other)
        if len(self.open[head]) > 1:
            return bool(rungs)
        onward = next(iter(self.open[head]), None)
        if onward is None:
            self._pin([head])
            row.head = None
        else:
            self._advance(row, onward)
        return True

    def _advance(self, row: _Row, onward: int) -> None:
        head = row.head
        assert head is not None
        self._pin([head])
        self._close(head, onward)
        self.steps.append((head, onward))
        self._enter(onward, row)
        if not row.forced:
            self.straight.add(frozenset((head, onward)))
        row.forced = False

    def _rung(self, a: int, b: int) -> None:
        self._close(a, b)
        self.steps.append((a, b))
        if self.open[a] and self.open[b]:
            self._pin([a, b])
            return
        # One wire ends in the other's spider: that is a fork, and the spider stands past both.
        ending, fork = (b, a) if self.open[a] else (a, b)
        self._pin([ending])
        if fork not in self.column:
            self.row_of[fork].free = max(self.row_of[fork].free, self.column[ending] + 1)
            self.straight -= {pair for pair in self.straight if fork in pair}

    def _float(self, live: list[_Row]) -> bool:
        """Draws the links and phase gadgets that have every leg on the frontier, if any do."""
        ready: list[_Floater] = []
        for row in live:
            assert row.head is not None
            for first in list(self.open[row.head]):
                if len(self.open[row.head]) > 1 and (floater := self._floater_at(first)):
                    ready.append(floater)
                    for member in floater.members:
                        self.floats_between[member] = [self.row_of[leg] for leg in floater.legs]
                        for other in list(self.open[member]):
                            self._close(member, other)
        # Those whose rows meet make one layer, and their legs share a column.
        layers: list[list[_Floater]] = []
        reach = -1
        for floater in sorted(ready, key=self._span):
            top, bottom = self._span(floater)
            if top > reach:
                layers.append([])
            layers[-1].append(floater)
            reach = max(reach, bottom)
        for layer in layers:
            self._hang(layer)
        return bool(ready)

    def _floater_at(self, first: int) -> _Floater | None:
        members = [first]
        legs: list[int] = []
        for member in members:
            if len(members) > _MOST_FLOATING or member in self.wire_stops:
                return None
            for other in self.open[member]:
                group = legs if other in self.row_of else members
                group += [other] * (other not in group)
        # A wire that would have no way left to go on runs through here instead.
        if not legs or any(self.open[leg].keys() <= set(members) for leg in legs):
            return None
        return _Floater(members, legs)

    def _span(self, floater: _Floater) -> tuple[int, int]:
        positions = [self.row_of[leg].position for leg in floater.legs]
        return min(positions), max(positions)

    def _hang(self, layer: list[_Floater]) -> None:
        legs = list(dict.fromkeys(leg for floater in layer for leg in floater.legs))
        self._pin(legs)
        # A hub between two neighbouring rows stands in its legs' column, and its tail in the next.
        short: dict[int, _Floater] = {}
        for floater in layer:
            top, bottom = self._span(floater)
            aligned = len({self.column[leg] for leg in floater.legs}) == 1
            if aligned and bottom - top <= 1 and len(floater.members) <= 2 and top not in short:
                short[top] = floater
                self.column[floater.members[0]] = self.column[floater.legs[0]]
        if tails := [tail for floater in short.values() for tail in floater.members[1:]]:
            self.column |= dict.fromkeys(tails, self._claim([self.row_of[leg] for leg in legs]))
        for floater in layer:
            for member in floater.members:
                if member not in self.column:
                    self.column[member] = self._claim(self.floats_between[member])

    def _split(self, live: list[_Row]) -> None:
        row = min(live, key=lambda row: (len(self.open[row.head or 0]), row.free))
        head = row.head
        assert head is not None
        self._pin([head])
        # The boundary, or else the neighbour with most beyond it, keeps the row.
        onward, *others = sorted(
            self.open[head], key=lambda v: (v not in self.far, -len(self.open[v]))
        )
        beside = row
        for other in others:
            beside = self._spare_row(beside.position + 1)
            beside.free = max(beside.free, row.free)
            self._close(head, other)
            self._enter(other, beside)
        row.forced = self.has_split = True
        self._advance(row, onward)

    def _spare_row(self, position: int) -> _Row:
        """The nearest row whose wire has ended short of the boundary, or else a new one."""
        spare = [row for row in self.rows if row.head is None and not row.reaches_far]
        nearest = min(spare, key=lambda row: abs(row.position - position), default=None)
        return nearest or self._insert_row(position, free=1)

    def _insert_row(self, position: int, free: int = 0) -> _Row:
        row = _Row(free=free)
        self.rows.insert(position, row)
        for k in range(position, len(self.rows)):
            self.rows[k].position = k
        return row

    def _enter(self, vertex: int, row: _Row) -> None:
        row.head = vertex
        row.reaches_far |= self.diagram.kinds[vertex] is Kind.BOUNDARY and vertex in self.far
        self.row_of[vertex] = row

    def _close(self, a: int, b: int) -> None:
        del self.open[a][b], self.open[b][a]

    def _pin(self, vertices: list[int]) -> None:
        """Gives one column to those of the vertices that have none."""
        if loose := [v for v in vertices if v not in self.column]:
            spanned = vertices if len(loose) == len(vertices) else loose
            self.column |= dict.fromkeys(loose, self._claim([self.row_of[v] for v in spanned]))

    def _claim(self, rows: list[_Row]) -> int:
        positions = [row.position for row in rows]
        crossed = self.rows[min(positions) : max(positions) + 1]
        column = max(row.free for row in crossed)
        for row in crossed:
            row.free = column + 1
        return column

    def _placement(self) -> Placement:
        rows = {v: 2 * row.position for v, row in self.row_of.items()}
        for vertex, between in self.floats_between.items():
            positions = [row.position for row in between]
            rows[vertex] = (min(positions) + max(positions)) | 1
        ends = {*self.near, *self.far}
        last = 1 + max((c for v, c in self.column.items() if v not in ends), default=1)
        self.column |= dict.fromkeys(self.far, last)
        vertices = range(len(self.open))
        cells = _distinct([(self.column[v], rows[v]) for v in vertices])
        wired = not self.has_split and len(self.floats_between) <= 2 * len(self.row_of)
        columns, levels = [c for c, _ in cells], [r for _, r in cells]
        return Placement(columns, levels, self.straight, wired, self.steps, self.near)


def _distinct(cells: list[tuple[int, int]]) -> list[tuple[int, int]]:
    taken: dict[tuple[int, int], None] = {}
    for column, row in cells:
        while (column, row) in taken:
            row += 1
        taken[column, row] = None
    return list(taken)


def sweeps(diagram: Diagram) -> list[Placement]:
    """From each side. If neither finds the wires, those that start at a state may be the clue.

    Inputs are in the first column and outputs in the last, and no two vertices share a cell.
    """
    found = [_sweep(diagram, side, []) for side in (-1, 1)]
    if not any(placement.wired for placement in found):
        degrees = Counter(end for edge in diagram.edges for end in edge[:2])
        tips = sorted(item for item in wire_ends(diagram).items() if degrees[item[0]] == 1)
        for side in (-1, 1):
            if starts := [vertex for vertex, facing in tips if facing == side]:
                found.append(_sweep(diagram, side, starts))
    return [placement for placement in found if placement.wired] or found[:2]


def _sweep(diagram: Diagram, side: int, starts: list[int]) -> Placement:
    if side < 0:
        return _Sweep(diagram, diagram.inputs, diagram.outputs).run(starts)
    mirrored = _Sweep(diagram, diagram.outputs, diagram.inputs).run(starts)
    last = max(mirrored.columns, default=0)
    return mirrored._replace(columns=[last - column for column in mirrored.columns])


def wire_ends(diagram: Diagram) -> dict[int, int]:
    """The spiders written as states (-1) or effects (1): the side of their wires that they are on.

    The state that gives a phase gadget its phase starts no wire, so it is left out.
    """
    neighbours: list[list[int]] = [[] for _ in diagram.kinds]
    for a, b, _ in diagram.edges:
        neighbours[a].append(b)
        neighbours[b].append(a)
    states, effects = (
        [mark.vertex for mark in marks if mark.wires == len(neighbours[mark.vertex])]
        for marks in (diagram.states, diagram.effects)
    )
    hubs = {mark.vertex for mark in diagram.effects if len(neighbours[mark.vertex]) > 2}
    return {v: -1 for v in states if not hubs.issuperset(neighbours[v])} | dict.fromkeys(effects, 1)
