"""Every Clifford on three qubits up to one-qubit gates, as a graph with distances.

A Pauli string is six bits, X then Z for each wire. A Clifford pulls the X, Y and Z of each wire
back to three strings, the wire's *plane*; one-qubit gates only permute a plane. So a *coset* is
three planes, and there are 6,720. A *move* is a controlled Pauli: two wires and an axis of each.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zetac_passes.polish.annealing.kernel import DISTANCE_SHIFT, LEVEL_SHIFT, MOVES, PAIRS

Array = NDArray[np.int64]

# The two places among a coset's nine axes that each move joins.
_ENDS = [(3 * a + i, 3 * b + j) for a, b in PAIRS for i in range(3) for j in range(3)]


class Cosets(NamedTuple):
    """Coset 0 is the identity."""

    axes: NDArray[np.uint8]  # [coset, 3 * wire + i]
    present: Array  # [coset]: bit p - 1 is set if string p is an axis
    step: NDArray[np.int16]  # [coset, move]: the coset reached
    redundant: NDArray[np.int32]  # [coset, move]: the next moves that would merge with this one
    # [coset, p]: the fewest moves to the identity by way of a coset with the axis p (p = 0 asks for
    # none), above the masks of the moves that do not raise that number, and of those that lower it.
    guide: Array


@cache
def cosets() -> Cosets:
    axes = _all_cosets()
    keys = _keys(axes)
    order = np.argsort(keys)
    step = order[np.searchsorted(keys[order], _keys(_neighbours(axes)))].astype(np.int16)
    present = (1 << (axes.astype(np.int64) - 1)).sum(axis=1)
    return Cosets(axes, present, step, _redundant(step), _guide(axes, step))


def _all_cosets() -> NDArray[np.uint8]:
    known = newest = np.array([[1, 2, 3, 4, 8, 12, 16, 32, 48]], np.uint8)
    while len(newest):
        both = np.concatenate([known, _neighbours(newest).reshape(-1, 9)])
        firsts = np.sort(np.unique(_keys(both), return_index=True)[1])
        newest, known = both[firsts[len(known) :]], both[firsts]
    return known


def _neighbours(axes: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """[coset, move, axis], with each plane in ascending order."""
    moved = np.repeat(axes.T[None], MOVES, axis=0)
    for move, ends in enumerate(_ENDS):
        for own, other in (ends, ends[::-1]):
            plane = moved[move, own - own % 3 :][:3]
            plane ^= axes[:, other]
            plane[own % 3] = axes[:, own]
            least, most = plane.min(axis=0), plane.max(axis=0)
            plane[:] = least, least ^ most, most
    return moved.transpose(2, 0, 1).copy()


def _keys(axes: NDArray[np.uint8]) -> Array:
    """Two axes fix a plane, and two planes fix the third."""
    return axes[..., [0, 1, 3, 4]].astype(np.int64) @ (64 ** np.arange(4))


def _redundant(step: NDArray[np.int16]) -> NDArray[np.int32]:
    back = (step[step] == np.arange(len(step), dtype=np.int16)[:, None, None]).argmax(axis=2)
    merging = [
        sum(
            1 << n for n, ends in enumerate(_ENDS) if n // 9 == m // 9 and set(ends) & set(_ENDS[m])
        )
        for m in range(MOVES)
    ]
    return np.asarray(np.take(merging, back), np.int32)


def _guide(axes: NDArray[np.uint8], step: NDArray[np.int16]) -> Array:
    far = 15
    plain = np.full(len(step), far, np.uint8)
    plain[0] = 0
    plain = _spread(plain, step)
    via = np.full((len(step), 64), far, np.uint8)
    via[:, 0] = plain
    via[np.arange(len(step))[:, None], axes] = plain[:, None]
    via = _spread(via, step)
    lower, level = np.zeros((2, *via.shape), np.int32)
    for move in range(MOVES):
        after = via[step[:, move]]
        lower |= (after < via) << np.int32(move)
        level |= (after <= via) << np.int32(move)
    guide: Array = via.astype(np.int64) << DISTANCE_SHIFT | level.astype(np.int64) << LEVEL_SHIFT
    return guide | lower


def _spread(distance: NDArray[np.uint8], step: NDArray[np.int16]) -> NDArray[np.uint8]:
    """Lower each distance until it is at most one more than any neighbour's."""
    while True:
        before = distance
        for move in range(MOVES):
            distance = np.minimum(distance, distance[step[:, move]] + 1)
        if np.array_equal(before, distance):
            return distance
