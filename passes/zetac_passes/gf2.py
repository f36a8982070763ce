"""Linear algebra over GF(2), each vector packed into the bits of an int."""

from __future__ import annotations

from collections.abc import Iterable

_MOST_PAIRED = 16


def ones(vector: int) -> list[int]:
    """The positions of the set bits, lowest first."""
    positions = []
    while vector:
        lowest = vector & -vector
        positions.append(lowest.bit_length() - 1)
        vector ^= lowest
    return positions


class Span:
    """The span of some rows, in reduced echelon form. A *sum* is a set of those rows, as bits."""

    def __init__(self, rows: Iterable[int]) -> None:
        self.basis: dict[int, tuple[int, int]] = {}  # by pivot column: a vector, and its sum
        self.vanishing: list[int] = []  # independent sums that give zero
        self._pivots = 0
        for index, row in enumerate(rows):
            vector, total = self._cleared(row, 1 << index, self._pivots)
            if vector:
                pivot = vector.bit_length() - 1
                self.basis[pivot] = vector, total
                self._pivots |= 1 << pivot
            else:
                self.vanishing.append(total)
        for pivot in sorted(self.basis):
            self.basis[pivot] = self._cleared(*self.basis[pivot], self._pivots ^ 1 << pivot)

    def _cleared(self, vector: int, total: int, columns: int) -> tuple[int, int]:
        basis = self.basis
        while common := vector & columns:
            row, more = basis[common.bit_length() - 1]
            vector ^= row
            total ^= more
        return vector, total

    def sum_for(self, vector: int) -> int | None:
        """Rows that add up to `vector`, or None if it is outside the span."""
        rest, total = self._cleared(vector, 0, self._pivots)
        return None if rest else total

    def units(self) -> dict[int, int]:
        """Each column whose unit vector is in the span, with its sum."""
        return {pivot: total for pivot, (row, total) in self.basis.items() if row == 1 << pivot}


def gathering(rows: dict[int, int], into: int | None = None) -> list[tuple[int, int]]:
    """The fewest additions, as (target, source), that leave the sum of all `rows` in one of them.

    That row is the last target, and `into` if given. Each step makes the rows as light as it can,
    because every one that stays must be paid for later by another gate.
    """
    rows = dict(rows)
    steps = []
    while len(rows) > 1:
        weights = sorted((row.bit_count(), index) for index, row in rows.items())
        # Pairs among the heaviest rows alone, so that a wide sum does not take cubic time.
        weights = weights[-_MOST_PAIRED:]
        _, target, source = min(
            (
                (rows[heavy] ^ rows[light]).bit_count() - (weight if light != into else low),
                *((heavy, light) if light != into else (light, heavy)),
            )
            for k, (weight, heavy) in enumerate(weights)
            for low, light in weights[:k]
        )
        rows[target] ^= rows.pop(source)
        steps.append((target, source))
    return steps
