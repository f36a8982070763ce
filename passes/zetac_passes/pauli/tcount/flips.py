"""The kernel that lowers a count of CCZ gates, written for Numba.

Each CCZ is a product u·v·w of three parities. Two that share a factor can be rewritten,
u·v·w + u·v'·w' = u·(v + v')·w + u·v'·(w + w'), and a random walk over such flips now and then makes
a factor 0 (Kauers and Moosbauer, arXiv 2212.01175). It finds Karatsuba's trick and its relatives.
"""

from __future__ import annotations

from zetac_passes.jit import Array

_STEPS_BEFORE_SPLIT = 5_000
_MOST_EXTRA = 2


def run(terms: Array, best: Array, pairs: Array, count: int, steps: int, seed: int) -> int:
    """Walk from `terms[:, :count]`. Leaves the fewest terms seen in `best`; returns how many."""
    fewest, stale, listed = count, 0, list_pairs(terms, count, pairs)
    for _ in range(steps):
        seed = seed * 48271 % 0x7FFFFFFF
        stale += 1
        if not listed or (stale > _STEPS_BEFORE_SPLIT and count < fewest + _MOST_EXTRA):
            if count < 2 or count >= fewest + 2 * _MOST_EXTRA:
                break
            count += split(terms, count, seed)
            stale, listed = 0, list_pairs(terms, count, pairs)
            continue
        pair = pairs[(seed >> 2) * listed >> 29]
        side, i, j = pair & 3, pair >> 16, pair >> 2 & 0x3FFF
        i, j = (i, j) if seed & 1 else (j, i)
        second = (side + 1 + (seed >> 1 & 1)) % 3
        third = 3 - side - second
        terms[second, i] ^= terms[second, j]
        terms[third, j] ^= terms[third, i]
        if terms[second, i] and terms[third, j]:
            listed = relist(terms, count, pairs, listed, second, i)
            listed = relist(terms, count, pairs, listed, third, j)
            continue
        count = drop_zeros(terms, count)
        listed = list_pairs(terms, count, pairs)
        if count <= fewest:
            fewest, stale = count, 0
            for side in range(3):
                for k in range(count):
                    best[side, k] = terms[side, k]
    return fewest


def list_pairs(terms: Array, count: int, pairs: Array) -> int:
    listed = 0
    for side in range(3):
        for i in range(count):
            for j in range(i):
                if terms[side, i] == terms[side, j]:
                    pairs[listed] = i << 16 | j << 2 | side
                    listed += 1
    return listed


def relist(terms: Array, count: int, pairs: Array, listed: int, side: int, term: int) -> int:
    """Bring the list of pairs with a common factor up to date after one factor changed."""
    kept, key = 0, term << 2 | side
    for k in range(listed):
        pair = pairs[kept] = pairs[k]
        kept += (pair & 0xFFFF != key) & (pair >> 14 & ~3 | pair & 3 != key)
    factors = terms[side]
    for other in range(count):
        if factors[other] == factors[term] and other != term:
            pairs[kept] = other << 16 | key
            kept += 1
    return kept


def split(terms: Array, count: int, seed: int) -> int:
    """Leave a dead end: write one term as two, and flip one. Returns the terms added."""
    side, i, j = seed % 3, seed // 3 % count, seed // 3 // count % count
    second, third = (side + 1) % 3, (side + 2) % 3
    for k in range(3):
        if terms[k, i] == terms[k, j]:
            return 0
        terms[k, count] = terms[k, i]
    terms[side, count] ^= terms[side, j]
    terms[side, i] = terms[side, j]
    terms[second, i] ^= terms[second, j]
    terms[third, j] ^= terms[third, i]
    return 1


def drop_zeros(terms: Array, count: int) -> int:
    kept = 0
    for k in range(count):
        if terms[0, k] and terms[1, k] and terms[2, k]:
            for side in range(3):
                terms[side, kept] = terms[side, k]
            kept += 1
    return kept
