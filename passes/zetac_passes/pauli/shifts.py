"""The kernel of TODD (arXiv 1712.01557, 2407.08695), written for Numba.

T gates on a set of parities, the *points*, are fixed up to Cliffords by the sums over the points of
every polynomial of degree 3 or less. Adding z to each point of a subset keeps those sums if every
polynomial of degree 2 or less that is blind to z sums to 0 on the subset. Two points that differ
by z, one in the subset and one not, then meet and cancel. Point 0 is the empty parity: it is free.

In terms of each point's *square* p·pᵀ, the subset's squares must sum to z·wᵀ + w·zᵀ for some w. So
the squares are reduced once, and each z costs only a small elimination on hashed residues.
"""

from __future__ import annotations

from typing import Any, NamedTuple

Array = Any

# Entries of `Walk.facts`.
COUNT, BEST_COUNT, RANDOM, WORK, CHOICE_SCORE, CHOICE_SHIFT, FREE_SUBSETS, FACTS = range(8)
WORD = 62  # bits used in each word, so that no value is negative
LANES = 12  # subsets sampled for each z
NO_CHOICE = -(1 << 40)


class Walk(NamedTuple):
    dimension: int
    square_words: int
    noise: int  # added to a move's score, in sixteenths of a point saved
    facts: Array
    points: Array
    best: Array
    rows: Array  # [point]: a sum of squares, then the subset that it is the sum of
    pivots: Array  # [point]: the row's entry of the square, or -1 if its sum is 0
    row_of: Array  # [entry]: the row with that pivot, or -1
    hashes: Array  # [entry]: a hash of what is left of it modulo the squares
    wedges: Array  # [point, k]: that hash for p·eₖᵀ + eₖ·pᵀ
    lanes: Array  # [point]: whether it is in each of some subsets whose squares sum to 0
    heads: Array  # a hash table of z, each with a list of the pairs that differ by it
    links: Array
    residues: Array
    mixes: Array
    subsets: Array  # those that suit the z at hand
    factors: Array  # [subset]: the lanes that it is added to
    gains: Array
    choice: Array  # [point]: whether the best move so far shifts it


def run(s: Walk, patience: int, most_work: int) -> None:
    """Shift subsets until `patience` moves in a row bring no new low. Leaves the last lowest."""
    stale = 0
    while stale <= patience and s.facts[WORK] < most_work and s.facts[COUNT] + 1 < len(s.points):
        reduce_squares(s)
        hash_residues(s)
        choose(s)
        if s.facts[CHOICE_SCORE] == NO_CHOICE:
            return
        shift(s)
        stale = 0 if s.facts[COUNT] < s.facts[BEST_COUNT] else stale + 1
        if s.facts[COUNT] <= s.facts[BEST_COUNT]:
            s.facts[BEST_COUNT] = s.facts[COUNT]
            for j in range(s.facts[COUNT]):
                s.best[j] = s.points[j]


def draw(facts: Array) -> int:
    """62 random bits: two steps of the Lehmer generator modulo 2³¹ - 1, which never overflows."""
    high = facts[RANDOM] * 48271 % 0x7FFFFFFF
    facts[RANDOM] = low = high * 48271 % 0x7FFFFFFF
    return int(high << 31 | low)


def entry(a: int, b: int) -> int:
    high = max(a, b)
    return high * (high + 1) // 2 + min(a, b)


def bit(row: Array, place: int) -> int:
    return int(row[place // WORD] >> place % WORD & 1)


def flip(row: Array, place: int) -> None:
    row[place // WORD] ^= 1 << place % WORD


def add(row: Array, other: Array) -> None:
    for k in range(row.shape[0]):
        row[k] ^= other[k]


def reduce_squares(s: Walk) -> None:
    """Gauss-Jordan elimination. The constant polynomial is left to point 0."""
    count, tags = s.facts[COUNT], s.square_words * WORD
    for j in range(count):
        row, point = s.rows[j], s.points[j]
        for k in range(row.shape[0]):
            row[k] = 0
        for a in range(s.dimension):
            if point >> a & 1:
                for b in range(a + 1):
                    if point >> b & 1:
                        flip(row, entry(a, b))
        if j:
            flip(row, tags + j)
            flip(row, tags)
    for k in range(s.row_of.shape[0]):
        s.row_of[k] = -1
    for j in range(count):
        row, pivot = s.rows[j], 0
        while pivot < tags and not bit(row, pivot):
            pivot += 1 if row[pivot // WORD] else WORD
        s.pivots[j] = pivot if pivot < tags else -1
        if pivot < tags:
            s.row_of[pivot] = j
            for other in range(count):
                if other != j and bit(s.rows[other], pivot):
                    add(s.rows[other], row)
    s.facts[WORK] += count * (count * 4 + 3 * s.row_of.shape[0])


def hash_residues(s: Walk) -> None:
    count, entries = s.facts[COUNT], s.row_of.shape[0]
    for k in range(entries):
        s.hashes[k] = draw(s.facts) if s.row_of[k] < 0 else 0
    for j in range(count):
        s.lanes[j] = 0
    s.facts[FREE_SUBSETS] = 0
    for j in range(1, count):
        row, total = s.rows[j], 0
        if s.pivots[j] >= 0:
            for k in range(entries):
                total ^= s.hashes[k] & -bit(row, k)
            s.hashes[s.pivots[j]] = total
        else:
            factor = draw(s.facts)
            s.facts[FREE_SUBSETS] += 1
            for k in range(count):
                s.lanes[k] ^= factor & -bit(row, s.square_words * WORD + k)
    for j in range(count):
        for a in range(s.dimension):
            total, others = 0, s.points[j] & ~(1 << a)
            for b in range(s.dimension):
                total ^= s.hashes[entry(a, b)] & -(others >> b & 1)
            s.wedges[j, a] = total


def choose(s: Walk) -> None:
    """Find the best move over every z by which two points differ."""
    count, size = s.facts[COUNT], 16
    while size < count * count:
        size *= 2
    for slot in range(size):
        s.heads[slot] = -1
    for i in range(count):
        for j in range(i):
            z = s.points[i] ^ s.points[j]
            slot = (z * 0x2545F4914F6CDD1D >> 32) & size - 1
            while s.heads[slot] >= 0 and difference(s, s.heads[slot]) != z:
                slot = slot + 1 & size - 1
            s.links[i, j], s.heads[slot] = s.heads[slot], i << 16 | j
    s.facts[CHOICE_SCORE] = NO_CHOICE
    for slot in range(size):
        if s.heads[slot] >= 0:
            consider(s, s.heads[slot], find_subsets(s, s.heads[slot]))


def difference(s: Walk, pair: int) -> int:
    return int(s.points[pair >> 16] ^ s.points[pair & 0xFFFF])


def find_subsets(s: Walk, pair: int) -> int:
    """List the subsets that suit this pair's z alone, and return their number."""
    z, size = difference(s, pair), s.dimension
    residues, mixes = s.residues, s.mixes
    one, other = s.wedges[pair >> 16], s.wedges[pair & 0xFFFF]
    for a in range(size):
        residues[a], mixes[a] = one[a] ^ other[a], 1 << a
    found = 0
    for a in range(size):
        residue, mix = residues[a], mixes[a]
        if residue:
            lowest = residue & -residue
            for b in range(a + 1, size):
                hit = -int(residues[b] & lowest != 0)
                residues[b] ^= residue & hit
                mixes[b] ^= mix & hit
        elif mix != z:
            found += solve(s, z, mix, s.subsets[found])
    s.facts[WORK] += 40 + size * size // 2
    return found


def solve(s: Walk, z: int, w: int, subset: Array) -> int:
    """The subset whose squares sum to z·wᵀ + w·zᵀ. Returns 0 if there is none: the hash misled."""
    for k in range(subset.shape[0]):
        subset[k] = 0
    for a in range(s.dimension):
        partners = (w & -(z >> a & 1)) ^ (z & -(w >> a & 1))
        for b in range(a if partners else 0):
            if partners >> b & 1:
                flip(subset, entry(a, b))
                if s.row_of[entry(a, b)] >= 0:
                    add(subset, s.rows[s.row_of[entry(a, b)]])
    s.facts[WORK] += 2 * s.dimension * s.dimension
    left = 0
    for k in range(s.square_words):
        left |= subset[k]
    return int(left == 0)


def membership(s: Walk, point: int, found: int) -> int:
    """A bit for each sampled subset, which says whether the point is in it."""
    lanes = s.lanes[point]
    for k in range(found):
        lanes ^= s.factors[k] & -bit(s.subsets[k], s.square_words * WORD + point)
    return int(lanes)


def consider(s: Walk, head: int, found: int) -> None:
    """Sample subsets to shift by this z, and keep the best if it beats the choice so far."""
    if not found and not s.facts[FREE_SUBSETS]:
        return
    for k in range(found):
        s.factors[k] = draw(s.facts)
    # Shifting point 0 adds a point. If it is in a pair, splitting that pair saves only one.
    added = membership(s, 0, found)
    for lane in range(LANES):
        s.gains[lane] = 0
    pair, paired = head, 0
    while pair >= 0:
        i, j = pair >> 16, pair & 0xFFFF
        split = membership(s, i, found) ^ membership(s, j, found)
        added = added if j else 0
        for lane in range(LANES):
            s.gains[lane] += (split >> lane & 1) * (2 if j else 1)
        pair, paired = s.links[i, j], paired + 1
    best, gain = 0, -2
    for lane in range(LANES):
        if s.gains[lane] - (added >> lane & 1) > gain:
            best, gain = lane, s.gains[lane] - (added >> lane & 1)
    s.facts[WORK] += 30 * (1 + paired)
    # A move that saves a point always comes before one that does not.
    score = (gain << 16) + draw(s.facts) % (s.noise << 12) + (int(gain > 0) << 32)
    if score > s.facts[CHOICE_SCORE]:
        adopt(s, head, found, best, score)


def adopt(s: Walk, head: int, found: int, lane: int, score: int) -> None:
    """Make this move the choice, unless it only swaps the points of some pairs."""
    count, moved, pair = s.facts[COUNT], 0, head
    for j in range(count):
        moved += membership(s, j, found) >> lane & 1
    while pair >= 0:
        i, j = pair >> 16, pair & 0xFFFF
        moved -= 2 * ((membership(s, i, found) & membership(s, j, found)) >> lane & 1)
        pair = s.links[i, j]
    s.facts[WORK] += 4 * count * (1 + found)
    if moved:
        s.facts[CHOICE_SCORE], s.facts[CHOICE_SHIFT] = score, difference(s, head)
        for j in range(count):
            s.choice[j] = membership(s, j, found) >> lane & 1


def shift(s: Walk) -> None:
    """Make the chosen move, and drop the points that are then 0 or equal to another."""
    count, points = s.facts[COUNT], s.points
    for j in range(count):
        points[j] ^= s.facts[CHOICE_SHIFT] * s.choice[j]
    points[count], points[0] = points[0], 0
    kept = 1
    for i in range(1, count + 1):
        for j in range(i + 1, count + 1):
            if points[i] == points[j]:
                points[i] = points[j] = 0
        if points[i]:
            points[kept] = points[i]
            kept += 1
    s.facts[COUNT] = kept
