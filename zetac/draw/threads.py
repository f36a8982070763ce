"""A first placement of a diagram on a grid, which finds the wires of a circuit if it hides one.

A frontier sweeps across from one boundary, with a row for each live wire. An edge between two
frontier spiders is a rung, and a spider whose neighbours are all on the frontier floats between
them. A row advances when it has one way forward; if none has, a row splits.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from zetac_passes.diagram import Diagram, Kind


class Placement(NamedTuple):
    """Wires lie on even rows. `straight` holds the pairs that follow one another along a wire."""

    columns: list[int]
    rows: list[int]
    straight: set[frozenset[int]]


@dataclass(eq=False)
class _Row:
    head: int | None = None
    free: int = 0  # the first column that nothing occupies or crosses
    position: int = 0
    forced: bool = False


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

    def __post_init__(self) -> None:
        # The neighbours by edges that are not yet drawn; a dict keeps their order.
        self.open: list[dict[int, None]] = [{} for _ in self.diagram.kinds]
        for a, b, _ in self.diagram.edges:
            if a != b:
                self.open[a][b] = self.open[b][a] = None
        self.leaves = {v for v, others in enumerate(self.open) if len(others) == 1}
        self.leaves -= {*self.near, *self.far}

    def run(self) -> Placement:
        for end in self.near:
            self._enter(end, self._insert_row(len(self.rows)))
            self._pin([end])
        self._exhaust()
        for start in (*self.far, *sorted(self.leaves), *range(len(self.open))):
            if start not in self.row_of and start not in self.floats_between:
                if start in self.far and self.open[start]:
                    start = next(iter(self.open[start]))
                self._enter(start, self._insert_row(len(self.rows), free=1))
                self._exhaust()
        return self._placement()

    def _exhaust(self) -> None:
        while live := [row for row in self.rows if row.head is not None]:
            if not sum(self._step(row) for row in live):
                self._split(live)

    def _step(self, row: _Row) -> bool:
        """Draws what the row's head is ready for, and says whether there was anything."""
        head = row.head
        assert head is not None
        before = len(self.open[head])
        for other in list(self.open[head]):
            if other in self.row_of:
                self._rung(head, other)
        self._float(head)
        if len(self.open[head]) > 1:
            return len(self.open[head]) < before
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
        self._enter(onward, row)
        if not row.forced:
            self.straight.add(frozenset((head, onward)))
        row.forced = False

    def _rung(self, a: int, b: int) -> None:
        self._close(a, b)
        if self.open[a] and self.open[b]:
            self._pin([a, b])
            return
        # One wire ends in the other's spider: that is a fork, and the spider stands past both.
        ending, fork = (b, a) if self.open[a] else (a, b)
        self._pin([ending])
        if fork not in self.column:
            self.row_of[fork].free = max(self.row_of[fork].free, self.column[ending] + 1)
            self.straight -= {pair for pair in self.straight if fork in pair}

    def _float(self, head: int) -> None:
        """Draws the links and phase gadgets at `head` that have every leg on the frontier."""
        for hub in list(self.open[head]):
            if self.diagram.kinds[hub] is Kind.BOUNDARY:
                continue
            legs = [v for v in self.open[hub] if v in self.row_of]
            tails = [v for v in self.open[hub] if v not in self.row_of]
            if not self.leaves.issuperset(tails) or len(self.open[head]) == 1:
                continue
            if len(legs) > 1 and any(len(self.open[leg]) == 1 for leg in legs):
                continue
            if len(legs) == 1 and self.leaves.issuperset(self.open[head]):
                continue
            self._hang(hub, legs, tails)

    def _hang(self, hub: int, legs: list[int], tails: list[int]) -> None:
        rows = [self.row_of[leg] for leg in legs]
        fresh = not any(leg in self.column for leg in legs)
        self._pin(legs)
        # The hub shares its legs' column if it can stand straight between them.
        column = self.column[legs[0]] if fresh and len(legs) <= 2 else self._claim(rows)
        for vertex in (hub, *tails):
            self.floats_between[vertex] = rows
            self.column[vertex] = column if vertex == hub else self._claim(rows)
        for other in (*legs, *tails):
            self._close(hub, other)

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
            spare = [r for r in self.rows if r.head is None and self._reusable(r)]
            beside = min(spare, key=lambda r: abs(r.position - row.position), default=None) or (
                self._insert_row(beside.position + 1)
            )
            beside.free = max(beside.free, row.free)
            self._close(head, other)
            self._enter(other, beside)
        row.forced = True
        self._advance(row, onward)

    def _reusable(self, row: _Row) -> bool:
        return not any(self.row_of.get(end) is row for end in self.far)

    def _insert_row(self, position: int, free: int = 0) -> _Row:
        row = _Row(free=free)
        self.rows.insert(position, row)
        for k in range(position, len(self.rows)):
            self.rows[k].position = k
        return row

    def _enter(self, vertex: int, row: _Row) -> None:
        row.head = vertex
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
        # The boundary is in order from the top, so a permutation shows as crossing wires.
        wanted = sorted(rows[end] for end in self.far)
        for k in range(1, len(wanted)):
            wanted[k] = max(wanted[k], wanted[k - 1] + 2)
        rows |= zip(self.far, wanted, strict=True)
        vertices = range(len(self.open))
        cells = _distinct([(self.column[v], rows[v]) for v in vertices])
        return Placement([c for c, _ in cells], [r for _, r in cells], self.straight)


def _distinct(cells: list[tuple[int, int]]) -> list[tuple[int, int]]:
    taken: dict[tuple[int, int], None] = {}
    for column, row in cells:
        while (column, row) in taken:
            row += 1
        taken[column, row] = None
    return list(taken)


def sweep(diagram: Diagram, backwards: bool) -> Placement:
    """Inputs are in the first column and outputs in the last, and no two vertices share a cell."""
    if not backwards:
        return _Sweep(diagram, diagram.inputs, diagram.outputs).run()
    columns, rows, straight = _Sweep(diagram, diagram.outputs, diagram.inputs).run()
    last = max(columns, default=0)
    return Placement([last - column for column in columns], rows, straight)
