"""Setting up the beam search for some rotations, and reading its answer."""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from zetac_passes.jit import Array, compiled, zeros
from zetac_passes.pauli.order import ancestors
from zetac_passes.pauli.resynthesis import beam
from zetac_passes.pauli.resynthesis.replay import Move
from zetac_passes.pauli.rotations import Rotations

_UNIT = 256  # of each of the three factors of a score
_SETTING_UP = 100_000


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
        self.waits = self.precedes.sum(axis=0)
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
        """Moves that finish the picture, or None if more are needed."""
        (width, rows), count = self.letters.shape, len(self.waits_for)
        offers = 2 * breadth + 1
        letters = np.zeros((2 * offers, width, rows), np.uint8)
        counts = np.zeros((2 * offers, 3, rows), np.int16)
        facts = zeros(2 * offers, beam.FACTS)
        letters[0], counts[0, beam.LENGTHS], facts[0, beam.LEFT] = self.letters, self.lengths, count
        counts[0, beam.WAITS, :count] = self.waits
        history = np.zeros((breadth * (most_moves + 2), 2), np.int32)
        node, work = compiled(beam.run)(
            letters,
            counts,
            facts,
            self.precedes,
            _weights(taste, width, count, seed),
            _tables()[1],
            zeros(offers, 3),
            zeros(breadth, 3),
            history,
            zeros(beam.SCRATCH, max(rows, width * width, beam.MOST_PAIRS)),
        )
        work += _SETTING_UP
        if node < 0:
            return Outcome(None, work)
        moves = []
        while node:
            node, move = history[node].tolist()
            a, b = divmod(move // 9, width)
            moves.append((a, move % 9 // 3 + 1, b, move % 3 + 1))
        return Outcome(moves[::-1], work + 1000 * len(moves))


def _weights(taste: Taste, width: int, rotations: int, seed: int) -> Array:
    horizon = int(4 * taste.horizon) + 1
    counting = np.arange(max(rotations + width, 3 * width + 9, horizon))
    rng = random.Random(seed)
    jitter = np.frombuffer(rng.randbytes(len(counting)), np.int8) / 128
    weights = np.zeros((beam.SETTINGS + 1, len(counting)))
    weights[beam.URGENCY] = taste.ahead * np.exp(-counting / taste.horizon)
    weights[beam.URGENCY, 0] = 1
    weights[beam.LENGTH_COST] = _concave(counting - 1, taste.concavity) - taste.usual
    weights[beam.DISTANCE_COST] = _concave(counting / 2, taste.clifford_concavity)
    weights[beam.PULL] = taste.pull + (1 - taste.pull) / (1 + counting / taste.reach) ** 2
    weights[beam.NOISE] = 1 + taste.noise * jitter
    # The cap keeps a sum of products of three of these within 63 bits.
    scaled = np.rint(np.minimum(weights, 2**20) * _UNIT).astype(np.int64)
    settings = scaled[beam.SETTINGS]
    settings[beam.ROTATIONS], settings[beam.HORIZON] = rotations, horizon
    settings[beam.ROTATION_COST] = round((taste.usual + taste.reward) * _UNIT**3)
    settings[beam.LAYER_COST] = round(taste.haste * _UNIT**3)
    settings[beam.SLACK] = taste.slack
    return scaled


def _concave(values: Array, power: float) -> Array:
    """0 at 0 and 1 at 1."""
    return ((1 + np.maximum(values, 0)) ** power - 1) / (2**power - 1)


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
