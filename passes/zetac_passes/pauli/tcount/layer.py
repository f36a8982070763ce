"""Commuting rotations as a phase polynomial, and putting another in their place."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import reduce

from zetac_passes.gf2 import ones
from zetac_passes.pauli.frame import Pauli, anticommute, is_negative, product
from zetac_passes.pauli.rotations import Rotation
from zetac_passes.pauli.tcount.points import columns
from zetac_passes.phase import EIGHTHS, QUARTER_PI, ZERO, Phase


class Layer:
    """Commuting rotations by odd multiples of π/4, each on a parity of the Paulis in `basis`."""

    def __init__(self, width: int, rotations: list[Rotation]) -> None:
        self.rotations = rotations
        axes = [x | z << width for x, z, _ in rotations]
        # The reduced echelon basis is the nearest there is to the circuit's own qubits.
        rows: dict[int, int] = {}
        for axis in axes:
            for pivot, row in rows.items():
                axis ^= row if axis & pivot else 0
            if pivot := axis & -axis:
                rows = {p: row ^ axis if row & pivot else row for p, row in rows.items()}
                rows[pivot] = axis
        pivots = sorted(rows)
        self.basis = [
            _pauli(rows[pivot] & (1 << width) - 1, rows[pivot] >> width) for pivot in pivots
        ]
        self.points = [sum(1 << k for k, p in enumerate(pivots) if axis & p) for axis in axes]

    def replaced(self, points: list[int]) -> tuple[list[Rotation], Phase]:
        """The same operator as a T gate on each of `points`, Clifford rotations, and a phase."""
        if not _is_clifford([*self.points, *points], len(self.basis)):
            raise AssertionError("the points are another operator")
        phase, eighths = ZERO, dict.fromkeys(points, -1)
        for point, (_, _, angle) in zip(self.points, self.rotations, strict=True):
            if is_negative(self._parity(point)):
                phase, angle = phase + angle, -angle
            eighths[point] = eighths.get(point, 0) + angle.eighths
        rotations = []
        for point, angle in [(p, QUARTER_PI) for p in points] + self._as_cliffords(eighths):
            rotation, stray = _rotation(self._parity(point), angle)
            rotations.append(rotation)
            phase += stray
        return rotations, phase

    def _as_cliffords(self, eighths: dict[int, int]) -> list[tuple[int, Phase]]:
        """A phase polynomial that is Clifford, as at most two quarter turns for each variable."""
        size = len(self.basis)
        linear = [sum(k for point, k in eighths.items() if point >> a & 1) for a in range(size)]
        low, high = (columns([p for p, k in eighths.items() if k & bit], size) for bit in (1, 2))
        # Twice the CZ's between a and b, modulo 4: the eighths of the points that have both.
        edges = [
            sum(
                ((low[a] & low[b]).bit_count() // 2 + (high[a] & high[b]).bit_count()) % 2 << b
                for b in range(a + 1, size)
            )
            for a in range(size)
        ]
        turns = []
        for a in range(size):
            if neighbours := edges[a]:
                turns.append((neighbours | 1 << a, EIGHTHS[2]))
                for b in (a, *ones(neighbours)):
                    linear[b] -= 2
                    edges[b] ^= neighbours >> b + 1 << b + 1
            turns.append((1 << a, EIGHTHS[linear[a] & 7]))
        return [turn for turn in turns if turn[1]]

    def _parity(self, point: int) -> Pauli:
        return reduce(product, [self.basis[k] for k in ones(point)])


def _is_clifford(points: list[int], dimension: int) -> bool:
    """Whether T gates on these parities are: evenly many must have any three variables."""
    sums = [0] * dimension  # for each variable, of the squares p·pᵀ of the points that have it
    for point in (point for point, times in Counter(points).items() if times & 1):
        variables = ones(point)
        square = sum(point << dimension * a for a in variables)
        for a in variables:
            sums[a] ^= square
    return not any(sums)


def without_cliffords(
    rotations: Iterable[Rotation],
) -> tuple[list[Rotation], list[Rotation], Phase]:
    """The same operator as merged rotations, then Clifford rotations, and a phase."""
    kept: list[Rotation] = []
    cliffords: list[tuple[Pauli, Phase]] = []  # last first
    seen: set[tuple[int, int]] = set()
    phase = ZERO
    for x, z, angle in rotations:
        axis = _pauli(x, z)
        for other, turn in cliffords:
            if anticommute(axis, other):
                x, z, k = product(axis, other) if turn.eighths & 2 else axis
                axis = x, z, (k - turn.eighths // 2) & 3
        rotation, stray = _rotation(axis, angle)
        phase += stray
        if (x, z) in seen:
            rotation = _take_twin(kept, rotation)
        if not rotation.phase.is_clifford:
            kept.append(rotation)
            seen.add((x, z))
        elif rotation.phase:
            cliffords.append((_pauli(x, z), rotation.phase))
    return kept, [Rotation(x, z, turn) for (x, z, _), turn in reversed(cliffords)], phase


def _take_twin(earlier: list[Rotation], rotation: Rotation) -> Rotation:
    """Take out the rotation about the same axis, if none is in the way, and return the sum."""
    for place in reversed(range(len(earlier))):
        if earlier[place][:2] == rotation[:2]:
            return rotation._replace(phase=rotation.phase + earlier.pop(place).phase)
        if not rotation.commutes(earlier[place]):
            break
    return rotation


def _pauli(x: int, z: int) -> Pauli:
    return x, z, (x & z).bit_count() & 3


def _rotation(axis: Pauli, angle: Phase) -> tuple[Rotation, Phase]:
    """The rotation about a signed axis, and the global phase that dropping the sign leaves."""
    if is_negative(axis):
        return Rotation(axis[0], axis[1], -angle), angle
    return Rotation(axis[0], axis[1], angle), ZERO
