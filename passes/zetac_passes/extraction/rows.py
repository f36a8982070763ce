"""Row operations, for when no row of the frontier has a single spider."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from zetac_passes.extraction.frontier import Frontier
from zetac_passes.gf2 import Span, gathering, ones

# One elimination serves a step for every so many rows, or wide frontiers would take cubic time.
_ROWS_A_STEP = 24
_ROWS_AN_OPENING = 64
_MOST_LIGHTENED = 256
_WORTH_A_CNOT = 3  # edges


class Rows:
    """The biadjacency matrix between the frontier's rows and the spiders behind them."""

    def __init__(self, frontier: Frontier) -> None:
        self.frontier = frontier
        neighbours = frontier.graph.neighbours
        self.qubits = list(frontier.rows)
        around = [neighbours[v] for v in frontier.rows.values()]
        self.spiders = sorted(set().union(*around))
        self.bit = {v: 1 << column for column, v in enumerate(self.spiders)}
        self.rows = [self._packed(row) for row in around]
        self.work = sum(map(len, around)) + 4 * len(around)

    def _packed(self, spiders: Iterable[int]) -> int:
        return sum(map(self.bit.__getitem__, spiders))

    @cached_property
    def span(self) -> Span:
        return Span(self.rows)

    def _add(self, target: int, source: int) -> None:
        spider = self.frontier.rows
        self.frontier.add_row(spider[self.qubits[target]], spider[self.qubits[source]])
        self.work += self.rows[source].bit_count()
        self.rows[target] ^= self.rows[source]

    def lighten(self) -> None:
        """Make the additions that remove several edges, each of which would cost a gate later."""
        rows = self.rows
        for target in range(len(rows) if len(rows) <= _MOST_LIGHTENED else 0):
            while (row := rows[target]).bit_count() >= _WORTH_A_CNOT:
                weights = [(row ^ other).bit_count() for other in rows]
                weights[target] = weight = row.bit_count()
                self.work += len(rows) // 4
                if min(weights) > weight - _WORTH_A_CNOT:
                    break
                self._add(target, weights.index(min(weights)))

    def step(self) -> bool:
        """Free an ancilla, a spider or a gadget with few CNOTs. Returns whether any could be."""
        if self.span.vanishing:
            self._advance({-1 - k: total for k, total in enumerate(self.span.vanishing)})
        elif units := self.span.units():
            self._advance({self.spiders[column]: total for column, total in units.items()})
        else:
            return self.take_gadget(self.spiders)
        return True

    def _advance(self, sums: dict[int, int]) -> None:
        """`sums` holds the rows that add up to each spider alone, or under a negative key to 0."""
        frontier = self.frontier
        for _ in range(min(len(sums), 1 + len(self.rows) // _ROWS_A_STEP)):
            goal = min(sums, key=lambda v: (sums[v].bit_count(), -v))
            port = frontier.graph.inputs.get(goal)
            row = self._gather(sums.pop(goal), port.wire if port else None, sums)
            frontier.advance(frontier.rows[self.qubits[row]])
            # That row is gone, and its spider has left all the others.
            cleared = ~self.rows[row]
            self.rows = [other & cleared for other in self.rows]
            for v in sums:
                sums[v] &= ~(1 << row)

    def _gather(self, total: int, qubit: int | None, sums: dict[int, int]) -> int:
        """Add up some rows, on `qubit` if it is among them, and keep `sums` true. Returns where."""
        members = {row: self.rows[row] for row in ones(total)}
        into = next((row for row in members if self.qubits[row] == qubit), None)
        target = next(iter(members))
        for target, source in gathering(members, into):
            self._add(target, source)
            self.work += len(sums) + len(members)
            for v, other in sums.items():
                sums[v] = other ^ (other >> target & 1) << source
        return target

    def take_gadget(self, hubs: Iterable[int]) -> bool:
        """Emit the cheapest of these gadgets whose legs behind the frontier are a sum of rows."""
        frontier = self.frontier
        options = []
        for hub in hubs:
            if (leaves := frontier.gadget_leaves(hub)) is None:
                continue
            around = frontier.graph.neighbours[hub]
            self.work += len(around)
            legs = [u for u in around if u not in frontier.qubit and u not in leaves]
            if all(u in self.bit for u in legs) and (
                total := self.span.sum_for(self._packed(legs))
            ):
                cost = total.bit_count() + 2 * (len(around) - len(legs))
                options.append((cost, -hub, leaves, total))
        if not options:
            return False
        _, hub, leaves, total = min(options)
        frontier.take_gadget(-hub, leaves, self.qubits[self._gather(total, None, {})])
        return True

    def next_hubs(self) -> list[int]:
        """The spiders one edge beyond the columns."""
        neighbours = self.frontier.graph.neighbours
        beyond = set().union(*(neighbours[v] for v in self.spiders))
        self.work += len(beyond)
        return [v for v in beyond if v not in self.bit and v not in self.frontier.qubit]

    def lightest_sums(self) -> list[list[int]]:
        """The spiders of the lightest vector in the reduced basis, and of more if it is wide."""
        vectors = [vector for vector, _ in self.span.basis.values()]
        chosen, taken = [], 0
        for vector in sorted(vectors, key=lambda vector: (vector.bit_count(), -vector)):
            if not vector & taken:
                chosen.append([self.spiders[column] for column in ones(vector)])
                taken |= vector
        return chosen[: 1 + len(self.rows) // _ROWS_AN_OPENING]
