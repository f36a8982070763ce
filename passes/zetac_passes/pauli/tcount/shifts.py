"""The kernel of TODD (arXiv 1712.01557, 2407.08695), written for Numba.

T gates on a set of parities, the *points*, are fixed up to Cliffords by the sums over the points of
every polynomial of degree 3 or less. Adding z to each point of a subset keeps those sums if every
polynomial of degree 2 or less that is blind to z sums to 0 on the subset. Two points that differ
by z, one in the subset and one not, then meet and cancel. Point 0 is the empty parity: it is free.

In terms of each point's *square* p·pᵀ, the subset's squares must sum to z·wᵀ + w·zᵀ for some w. So
the squares are reduced once, and each z costs only a small elimination on hashed residues.
"""

from __future__ import annotations

from zetac_passes.jit import Array

# Entries of `facts`. NOISE is added to a move's score, in sixteenths of a point saved.
DIMENSION, NOISE, RANDOM, WORK, FACTS = range(5)

# Rows of `lists`, first those with an entry for each point.
POINTS, BEST = 0, 1
CHOICE = 2  # whether the best move so far shifts the point
LANES = 3  # whether it is in each of some subsets whose squares sum to 0
PIVOTS = 4  # the entry of the square that its row stands for, or -1 if the row sums to 0
ROW_OF = 5  # for an entry of the square: the row with that pivot, or -1
HASHES = 6  # for an entry: a hash of what is left of it modulo the squares
RESIDUES, MIXES, GAINS = 7, 8, 9
FACTORS = 10  # for a subset: the lanes that it is added to
LISTS = 11

WORD = 62  # bits used in each word, so that no value is negative
SAMPLES = 12  # subsets tried for each z, one in each lane
NO_CHOICE = -(1 << 40)


def run(
    lists: Array,
    facts: Array,
    rows: Array,  # [point]: a sum of squares, then the subset that it is the sum of
    subsets: Array,  # rows for the z at hand
    wedges: Array,  # [point, k]: the hash of p·eₖᵀ + eₖ·pᵀ
    heads: Array,  # a hash table of z, each with a list of the pairs that differ by it
    links: Array,
    count: int,
    patience: int,
    most_work: int,
) -> int:
    """Move until `patience` moves bring no new low. Leaves the last lowest in BEST: so many."""
    points, fewest, stale = lists[POINTS], count, 0
    while stale <= patience and facts[WORK] < most_work and count + 1 < len(rows):
        write_squares(points[:count], rows, facts[DIMENSION])
        free = eliminate(lists, facts, rows[:count])
        hash_residues(lists, facts, rows[:count], wedges)
        top, z = NO_CHOICE, 0
        for head in heads[: group_pairs(points[:count], heads, links)]:
            if head < 0:
                continue
            found = subsets[: find_subsets(lists, facts, rows, subsets, wedges, head)]
            if free or len(found):
                lane, gain = best_lane(lists, facts, found, links, head)
                # A move that saves a point always comes before one that does not.
                score = (gain << 16) + draw(facts) % (facts[NOISE] << 12) + ((gain > 0) << 32)
                if score > top and adopt(lists, facts, found, links, head, lane, count):
                    top, z = score, difference(points, head)
        if top == NO_CHOICE:
            break
        count = shift(lists, z, count)
        stale = 0 if count < fewest else stale + 1
        if count <= fewest:
            fewest = count
            for j in range(count):
                lists[BEST, j] = points[j]
    return fewest


def draw(facts: Array) -> int:
    """62 random bits: two steps of the Lehmer generator modulo 2³¹ - 1, which never overflows."""
    high = facts[RANDOM] * 48271 % 0x7FFFFFFF
    facts[RANDOM] = low = high * 48271 % 0x7FFFFFFF
    return int(high << 31 | low)


def entry(a: int, b: int) -> int:
    high = max(a, b)
    return high * (high + 1) // 2 + min(a, b)


def square_words(dimension: int) -> int:
    return dimension * (dimension + 1) // 2 // WORD + 1


def bit(row: Array, place: int) -> int:
    return int(row[place // WORD] >> place % WORD & 1)


def flip(row: Array, place: int) -> None:
    row[place // WORD] ^= 1 << place % WORD


def add(row: Array, other: Array) -> None:
    for k in range(len(row)):
        row[k] ^= other[k]


def difference(points: Array, pair: int) -> int:
    return int(points[pair >> 16] ^ points[pair & 0xFFFF])


def write_squares(points: Array, rows: Array, dimension: int) -> None:
    """Each subset also takes point 0 if its size is odd, so that constants sum to 0 on it."""
    tags = square_words(dimension) * WORD
    for j in range(len(points)):
        row = rows[j]
        add(row, row)
        for a in range(dimension):
            for b in range((a + 1) * (points[j] >> a & 1)):
                if points[j] >> b & 1:
                    flip(row, entry(a, b))
        flip(row, tags + j)
        flip(row, tags)


def eliminate(lists: Array, facts: Array, rows: Array) -> int:
    """Gauss-Jordan on the squares. Returns how many independent subsets of them sum to 0."""
    entries, free = facts[DIMENSION] * (facts[DIMENSION] + 1) // 2, 0
    for k in range(entries):
        lists[ROW_OF, k] = -1
    for j in range(1, len(rows)):
        row, pivot = rows[j], 0
        while pivot < entries and not bit(row, pivot):
            pivot += 1 if row[pivot // WORD] else WORD
        if pivot >= entries:
            lists[PIVOTS, j], free = -1, free + 1
            continue
        lists[PIVOTS, j], lists[ROW_OF, pivot] = pivot, j
        for other in range(len(rows)):
            if other != j and bit(rows[other], pivot):
                add(rows[other], row)
    facts[WORK] += len(rows) * (4 * len(rows) + 3 * entries)
    return free


def hash_residues(lists: Array, facts: Array, rows: Array, wedges: Array) -> None:
    dimension, hashes = facts[DIMENSION], lists[HASHES]
    entries, tags = dimension * (dimension + 1) // 2, square_words(dimension) * WORD
    for k in range(entries):
        hashes[k] = draw(facts) * (lists[ROW_OF, k] < 0)
    add(lists[LANES], lists[LANES])
    for j in range(1, len(rows)):
        row, total = rows[j], 0
        if lists[PIVOTS, j] >= 0:
            for k in range(entries):
                total ^= hashes[k] & -bit(row, k)
            hashes[lists[PIVOTS, j]] = total
        else:
            factor = draw(facts)
            for k in range(len(rows)):
                lists[LANES, k] ^= factor & -bit(row, tags + k)
    for j in range(len(rows)):
        for a in range(dimension):
            total, others = 0, lists[POINTS, j] & ~(1 << a)
            for b in range(dimension):
                total ^= hashes[entry(a, b)] & -(others >> b & 1)
            wedges[j, a] = total


def group_pairs(points: Array, heads: Array, links: Array) -> int:
    """Chain the pairs (i << 16 | j) that differ by one z. Returns how much of `heads` is used."""
    size = 2
    while size < len(points) * len(points):
        size *= 2
    for slot in range(size):
        heads[slot] = -1
    for i in range(len(points)):
        for j in range(i):
            z = points[i] ^ points[j]
            slot = (z % 0x7FFFFFFF * 0x61C88647 >> 24) & size - 1
            while heads[slot] >= 0 and difference(points, heads[slot]) != z:
                slot = slot + 1 & size - 1
            links[i, j], heads[slot] = heads[slot], i << 16 | j
    return size


def find_subsets(
    lists: Array, facts: Array, rows: Array, subsets: Array, wedges: Array, pair: int
) -> int:
    """List the subsets that suit this pair's z alone, and return their number."""
    z, size = difference(lists[POINTS], pair), facts[DIMENSION]
    residues, mixes = lists[RESIDUES], lists[MIXES]
    for a in range(size):
        residues[a], mixes[a] = wedges[pair >> 16, a] ^ wedges[pair & 0xFFFF, a], 1 << a
    found = 0
    for a in range(size):
        residue, mix = residues[a], mixes[a]
        if residue:
            lowest, later, later_mixes = residue & -residue, residues[a + 1 :], mixes[a + 1 :]
            for b in range(size - a - 1):
                hit = -(later[b] & lowest != 0)
                later[b] ^= residue & hit
                later_mixes[b] ^= mix & hit
        elif mix != z:
            found += solve(subsets[found], rows, lists[ROW_OF], z, mix, size)
            facts[WORK] += 2 * size * size
    facts[WORK] += 40 + size * size // 2
    return found


def solve(subset: Array, rows: Array, row_of: Array, z: int, w: int, dimension: int) -> bool:
    """Find the subset whose squares sum to z·wᵀ + w·zᵀ. There is none only if the hash misled."""
    add(subset, subset)
    for a in range(dimension):
        partners = (w & -(z >> a & 1)) ^ (z & -(w >> a & 1))
        for b in range(a if partners else 0):
            if partners >> b & 1:
                flip(subset, entry(a, b))
                if row_of[entry(a, b)] >= 0:
                    add(subset, rows[row_of[entry(a, b)]])
    left = 0
    for k in range(square_words(dimension)):
        left |= subset[k]
    return left == 0


def membership(lists: Array, found: Array, tags: int, point: int) -> int:
    """A bit for each sampled subset, which says whether the point is in it."""
    lanes = lists[LANES, point]
    for k in range(len(found)):
        lanes ^= lists[FACTORS, k] & -bit(found[k], tags + point)
    return int(lanes)


def best_lane(lists: Array, facts: Array, found: Array, links: Array, pair: int) -> tuple[int, int]:
    """Sample subsets to shift by this z. Returns the best, and how many points it saves."""
    tags, gains = square_words(facts[DIMENSION]) * WORD, lists[GAINS, :SAMPLES]
    for k in range(len(found)):
        lists[FACTORS, k] = draw(facts)
    add(gains, gains)
    # Shifting point 0 adds a point. If it is in a pair, splitting that pair saves only one.
    added = membership(lists, found, tags, 0)
    while pair >= 0:
        i, j = pair >> 16, pair & 0xFFFF
        split = membership(lists, found, tags, i) ^ membership(lists, found, tags, j)
        added = added if j else 0
        for lane in range(SAMPLES):
            gains[lane] += (split >> lane & 1) * (2 if j else 1)
        pair = links[i, j]
        facts[WORK] += 50
    best, gain = 0, -2
    for lane in range(SAMPLES):
        if gains[lane] - (added >> lane & 1) > gain:
            best, gain = lane, gains[lane] - (added >> lane & 1)
    return best, gain


def adopt(
    lists: Array, facts: Array, found: Array, links: Array, pair: int, lane: int, count: int
) -> bool:
    """Make this subset the choice, unless it only swaps the points of some pairs."""
    tags, members, moved = square_words(facts[DIMENSION]) * WORD, lists[RESIDUES], 0
    for j in range(count):
        members[j] = membership(lists, found, tags, j) >> lane & 1
        moved += members[j]
    while pair >= 0:
        moved -= 2 * (members[pair >> 16] & members[pair & 0xFFFF])
        pair = links[pair >> 16, pair & 0xFFFF]
    facts[WORK] += 4 * count * (1 + len(found))
    for j in range(count if moved else 0):
        lists[CHOICE, j] = members[j]
    return moved > 0


def shift(lists: Array, z: int, count: int) -> int:
    """Make the chosen move, and drop the points that are then 0 or equal. Returns the count."""
    points = lists[POINTS]
    for j in range(count):
        points[j] ^= z * lists[CHOICE, j]
    points[count], points[0] = points[0], 0
    kept = 1
    for i in range(1, count + 1):
        for j in range(i + 1, count + 1):
            if points[i] == points[j]:
                points[i] = points[j] = 0
        if points[i]:
            points[kept] = points[i]
            kept += 1
    return kept
