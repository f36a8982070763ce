"""Fewer T gates for one diagonal operator, which may change by a Clifford.

The operator is a list of *points*: the parities, as bit masks, that get an odd multiple of π/4.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Iterable
from itertools import combinations, permutations

import numpy as np

from zetac_passes.gf2 import ones
from zetac_passes.jit import compiled, zeros
from zetac_passes.pauli.tcount import flips, shifts

MOST_DIMENSIONS = shifts.WORD
Product = tuple[int, int, int]


def shifted(
    points: list[int], rng: random.Random, patience: int, most_work: int
) -> tuple[list[int], int]:
    """No more points, by TODD, and the work that took, in units of about 1 ns."""
    dimension, count = max(points, default=0).bit_length(), len(points) + 1
    room = count + 8
    words = shifts.square_words(dimension) + room // shifts.WORD + 1
    lists = zeros(shifts.LISTS, max(room, dimension**2, shifts.SAMPLES))
    lists[shifts.POINTS, 1:count] = lists[shifts.BEST, 1:count] = points
    facts = zeros(shifts.FACTS)
    facts[shifts.DIMENSION], facts[shifts.RANDOM] = dimension, _seed(rng)
    facts[shifts.NOISE] = rng.choice((4, 16, 64, 256))
    tables = zeros(room, words), zeros(dimension, words), zeros(room, dimension)
    pairs = zeros(2 * room * room), zeros(room, room)
    count = compiled(shifts.run)(lists, facts, *tables, *pairs, count, patience, most_work)
    return lists[shifts.BEST, 1:count].tolist(), int(facts[shifts.WORK])


def columns(points: list[int], dimension: int) -> list[int]:
    """For each variable, a mask of the points that have it."""
    result = [0] * dimension
    for number, point in enumerate(points):
        for variable in ones(point):
            result[variable] |= 1 << number
    return result


def as_products(points: list[int]) -> tuple[list[Product], list[int]]:
    """The operator as CCZ gates on three parities each, and points for its T and CS gates."""
    has = columns(points, max(points).bit_length())
    rest = [1 << a for a, column in enumerate(has) if column.bit_count() & 1]
    triples = []
    for a, b in combinations(range(len(has)), 2):
        if both := has[a] & has[b]:
            rest += _span(1 << a, 1 << b) if both.bit_count() & 1 else []
            triples += [
                (a, b, c) for c in range(b + 1, len(has)) if (both & has[c]).bit_count() & 1
            ]
    sides = _sides(triples, len(has))
    groupings = []
    for turn in range(3):
        thirds: dict[tuple[int, int], int] = {}
        for triple in triples:
            a, b, c = sorted(triple, key=lambda variable: (sides[variable] + turn) % 3)
            thirds[a, b] = thirds.get((a, b), 0) | 1 << c
        groupings.append([(1 << a, 1 << b, third) for (a, b), third in thirds.items()])
    return min(groupings, key=len), _odd(rest)


def _sides(triples: list[Product], dimension: int) -> list[int]:
    """Colour the variables so that most triples have one of each colour, as in a multiplication."""
    met: list[Counter[int]] = [Counter() for _ in range(dimension)]
    for triple in triples:
        for a, b in permutations(triple, 2):
            met[a][b] += 1
    clashes = [[0, 0, 0] for _ in range(dimension)]
    sides, left = [0] * dimension, list(range(dimension))
    while left:
        variable = max(left, key=lambda v: (-clashes[v].count(0), sum(clashes[v])))
        left.remove(variable)
        sides[variable] = side = clashes[variable].index(min(clashes[variable]))
        for other, times in met[variable].items():
            clashes[other][side] += times
    return sides


def fewer_products(products: list[Product], rng: random.Random, steps: int) -> list[Product]:
    """A walk among many terms gets lost, so they join a variable at a time (arXiv 2312.16960)."""
    firsts, seconds = (sorted({product[side] for product in products}) for side in (0, 1))
    stages: dict[int, list[Product]] = {}
    for product in products:
        stage = max(2 * firsts.index(product[0]) + 1, 2 * seconds.index(product[1]) + 2)
        stages.setdefault(stage, []).append(product)
    total = sum(stage**2 for stage in stages)
    found: list[Product] = []
    for stage in sorted(stages):
        found = _flipped(found + stages[stage], rng, steps * stage**2 // total)
    return found


def _flipped(products: list[Product], rng: random.Random, steps: int) -> list[Product]:
    room = len(products) + 8
    terms = zeros(3, room)
    terms[:, : len(products)] = np.transpose(products)
    best = terms.copy()
    pairs = np.zeros(2 * room * room, np.int32)
    count = compiled(flips.run)(terms, best, pairs, len(products), steps, _seed(rng))
    return [(u, v, w) for u, v, w in best[:, :count].T.tolist()]


def as_points(products: list[Product], rest: list[int]) -> list[int]:
    return _odd(rest + [point for product in products for point in _span(*product)])


def _span(*vectors: int) -> list[int]:
    points = [0]
    for vector in vectors:
        points += [point ^ vector for point in points]
    return points


def _odd(points: Iterable[int]) -> list[int]:
    return [point for point, times in Counter(points).items() if point and times & 1]


def _seed(rng: random.Random) -> int:
    return rng.getrandbits(30) + 1
