"""Setting up the beam search for a picture, and reading its answer."""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from zetac_passes.jit import compiled
from zetac_passes.pauli import beam
from zetac_passes.pauli.beam import Array
from zetac_passes.pauli.order import ancestors
from zetac_passes.pauli.replay import Move
from zetac_passes.pauli.rotations import Rotations

_UNIT = 256  # of each of the three factors of a score


class Taste(NamedTuple):
    """How a search weighs what is left to do. The unit is a letter of a rotation that is due."""

    horizon: float = 6  # a rotation that waits for this many counts 1/e as much
    ahead: float = 0.7  # and one that waits at all counts at most this much
    concavity: float = 0.7  # the power of a rotation's length
    usual: float = 1.0  # the cost of a rotation that is too far ahead to count
    reward: float = 2.0  # for finishing a rotation
    pull: float = 0.05  # the weight of the final Clifford at the start
    reach: float = 10  # it rises to 1 over about this many last rotations
    clifford_concavity: float = 0.6
    slack: int = 0
    noise: float = 0.04
    haste: float = 0  # the cost of a gate, for each layer before it


class Outcome(NamedTuple):
    moves: list[Move] | None
    work: int  # in units of about 1 ns


class Problem:
    def __init__(self, picture: Rotations) -> None:
        self.picture = picture
        width, rotations, frame = picture.width, picture.rotations, picture.frame
        self.waits_for = ancestors(width, rotations)
        self.precedes = np.ascontiguousarray(_bits(self.waits_for, len(rotations)).T)
        self.letters = np.ascontiguousarray(
            np.vstack(
                [
                    _letters(rotations, width),
                    _letters(frame.xs, width) + 4 * _letters(frame.zs, width),
                ]
            ).T
        )
        spreads = _tables()[0][self.letters[:, len(rotations) :]]
        distances = spreads.sum(axis=0) + 3 - 2 * spreads.diagonal()
        self.lengths = np.concatenate([(self.letters[:, : len(rotations)] != 0).sum(0), distances])

    def search(self, taste: Taste, breadth: int, seed: int, most_moves: int) -> Outcome:
        state = self._state(taste, breadth, seed, most_moves)
        node = compiled(beam.run)(state, most_moves)
        if node < 0:
            return Outcome(None, int(state.work[0]))
        moves = []
        while node:
            node, move = state.history[node].tolist()
            a, b = divmod(move // 9, self.picture.width)
            moves.append((a, move % 9 // 3 + 1, b, move % 3 + 1))
        return Outcome(moves[::-1], int(state.work[0]))

    def _state(self, taste: Taste, breadth: int, seed: int, most_moves: int) -> beam.Search:
        (width, rows), count = self.letters.shape, len(self.waits_for)
        offers = 2 * breadth + 1
        letters = np.zeros((2 * offers, width, rows), np.uint8)
        lengths, waits = (np.zeros((2 * offers, size), np.int16) for size in (rows, count))
        letters[0], lengths[0], waits[0] = self.letters, self.lengths, self.precedes.sum(axis=0)
        facts = _zeros(2 * offers, beam.FACTS)
        facts[0, beam.LEFT] = count
        rng = random.Random(seed)
        urgency = taste.ahead * np.exp(-np.arange(int(4 * taste.horizon) + 1) / taste.horizon)
        urgency[0] = 1
        nearness = 1 / (1 + np.arange(count + 1) / taste.reach)
        return beam.Search(
            precedes=self.precedes,
            urgency=_scaled(urgency),
            length_cost=_scaled(_concave(np.arange(width + 2) - 1, taste.concavity) - taste.usual),
            noise=_scaled([1 + taste.noise * rng.uniform(-1, 1) for _ in range(rows)]),
            pull=_scaled(taste.pull + (1 - taste.pull) * nearness**2),
            distance_cost=_scaled(_concave(np.arange(3 * width + 9) / 2, taste.clifford_concavity)),
            rotation_cost=round((taste.usual + taste.reward) * _UNIT**3),
            layer_cost=round(taste.haste * _UNIT**3),
            slack=taste.slack,
            letters=letters,
            lengths=lengths,
            waits=waits,
            clocks=_zeros(2 * offers, width),
            facts=facts,
            history=np.zeros((breadth * (most_moves + 1) + 1, 2), np.int32),
            growth=_tables()[1],
            beam=_zeros(breadth),
            offers=_zeros(offers, beam.OFFER),
            active=_zeros(count, 3),
            allowed=np.zeros((width, width), np.int16),
            pairs=_zeros(beam.MOST_PAIRS),
            support=_zeros(width),
            sums=_zeros(16),
            work=_zeros(1),
        )


def _concave(values: Array, power: float) -> Array:
    """0 at 0 and 1 at 1."""
    return ((1 + np.maximum(values, 0)) ** power - 1) / (2**power - 1)


def _scaled(values: Array) -> Array:
    return np.rint(np.multiply(values, _UNIT)).astype(np.int64)


def _zeros(*shape: int) -> Array:
    return np.zeros(shape, np.int64)


def _bits(masks: Sequence[int], size: int) -> Array:
    length = (size + 7) // 8
    data = np.frombuffer(b"".join(mask.to_bytes(length, "little") for mask in masks), np.uint8)
    return np.unpackbits(data.reshape(len(masks), length), axis=1, count=size, bitorder="little")


def _letters(paulis: Sequence[tuple[int, int, object]], width: int) -> Array:
    return _bits([p[0] for p in paulis], width) + 2 * _bits([p[1] for p in paulis], width)


@cache
def _tables() -> tuple[Array, Array]:
    """How many of a byte's two letters and their product are not I, and how moves change that."""
    spread = np.array([len({0, byte & 3, byte >> 2}) for byte in range(16)], np.int8)
    spread[0] = 0
    growth = np.zeros((16, 16, 9, 2), np.int8)
    for x, y, kind in np.ndindex(16, 16, 9):
        p, q = kind // 3 + 1, kind % 3 + 1
        growth[x, y, kind, 0] = spread[x ^ beam.anticommuting(y, q) * p] - spread[x]
        growth[x, y, kind, 1] = spread[y ^ beam.anticommuting(x, p) * q] - spread[y]
    return spread, growth
