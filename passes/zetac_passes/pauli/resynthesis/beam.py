"""The kernel of greedy synthesis: a beam search over two-qubit Clifford gates, written for Numba.

A state holds every Pauli string still to be dealt with, as seen after the gates chosen so far, one
byte for each qubit and row. A letter is X = 1, Z = 2 or Y = 3, so that XOR multiplies. The first
rows are rotations, each done as soon as it has one letter and nothing to wait for. Then comes one
row for each qubit of the final Clifford, which holds the images of its X and its Z in two letters
and is done when both are on that qubit alone.

A *move* (a, p, b, q) is the gate that applies letter q to qubit b where letter p on qubit a is -1.
All scores are integers, so the result is the same on every machine.

Numba's time to compile a function grows with the arrays that it is passed, so like arrays are the
rows of one, and each function takes only what it needs.
"""

from __future__ import annotations

from zetac_passes.jit import Array

# Rows of `weights`, by which states are scored: lower is better.
URGENCY = 0  # by the number of rotations that a rotation waits for
LENGTH_COST = 1  # by its number of letters
DISTANCE_COST = 2  # by a Clifford row's distance
PULL = 3  # the weight of the final Clifford, by the number of rotations left
NOISE = 4  # a factor for each row, which also makes equal scores mean equal states
SETTINGS = 5
# Entries of SETTINGS. A row is worked on if it has at most SLACK more letters than the shortest.
ROTATIONS, HORIZON, ROTATION_COST, LAYER_COST, SLACK = range(5)

# Rows of a state's `counts`.
LENGTHS = 0  # a rotation's letters, or a Clifford row's distance
WAITS = 1  # how many rotations a row waits for, or DONE
CLOCKS = 2  # the layers of gates on each qubit
DONE = -1

# Entries of a state's `facts`.
LEFT, STALL, ROTATION_SCORE, CLIFFORD_SCORE, DEPTH_SCORE, NODE, FACTS = range(7)

# Rows of `scratch`.
ACTIVE, GAINS, LOSSES = 0, 1, 2  # a rotation that counts; a letter fewer earns, one more costs
PAIRS, ALLOWED = 3, 4  # pairs of qubits, and for each a bit for each move worth trying
SUPPORT, SUMS, SCRATCH = 5, 6, 7

WORST = 1 << 62
MOST_PAIRS = 128


def run(
    letters: Array,  # [state, qubit, row], for two generations of states
    counts: Array,
    facts: Array,
    precedes: Array,  # [r, s]: 1 if rotation s has to wait for r
    weights: Array,
    growth: Array,  # [byte on a, byte on b, 3p + q - 4, a or b]: the change in a row's distance
    offers: Array,  # the best children, estimated: score, parent and move
    beam: Array,  # the best children, made: score, state and move
    history: Array,  # [node]: the node before, and the move
    scratch: Array,
) -> tuple[int, int]:
    """Search from state 0. Returns the last node of the shortest way or -1, and the work done."""
    qubits, rows = letters.shape[1:]
    half, breadth = len(offers), len(beam)
    beam[0, 1] = work = 0
    count = nodes = 1
    settle(counts[0], facts[0], precedes, weights, qubits)
    for step in range(len(history) // breadth - 1):
        pull = weights[PULL, facts[beam[0, 1], LEFT]]
        for k in range(half):
            offers[k, 0] = WORST
        for k in range(count):
            parent = beam[k, 1]
            text, sizes, known = letters[parent], counts[parent], facts[parent]
            if known[LEFT] + known[CLIFFORD_SCORE] == 0:
                return known[NODE], work
            active = list_active(sizes, weights, scratch)
            pairs = list_pairs(text, sizes, known, weights, growth, scratch)
            work += rows + pairs * (60 + active + 6 * qubits)
            for pair in scratch[PAIRS, :pairs]:
                a, b = pair // qubits, pair % qubits
                tally(text[a], text[b], active, scratch)
                base = score(known, pull) + delay(sizes, weights, a, b)
                for kind in range(9):
                    if scratch[ALLOWED, pair] >> kind & 1:
                        value = base + rotation_change(scratch[SUMS], kind)
                        value += pull * clifford_change(text, sizes, weights, growth, a, b, kind)
                        insert(offers, value, parent, pair * 9 + kind)
                scratch[ALLOWED, pair] = 0
        for k in range(breadth):
            beam[k, 0] = WORST
        for k in range(half):
            if offers[k, 0] < WORST:
                parent, move, child = offers[k, 1], offers[k, 2], k if step & 1 else half + k
                copy(letters[parent], letters[child])
                copy(counts[parent], counts[child])
                for fact in range(FACTS):
                    facts[child, fact] = facts[parent, fact]
                play(letters[child], counts[child], facts[child], weights, growth, move)
                settle(counts[child], facts[child], precedes, weights, qubits)
                insert(beam, score(facts[child], pull), child, move)
                work += 100 + rows * (3 + qubits // 16)
        count = 0
        while count < breadth and beam[count, 0] < WORST:
            history[nodes, 0], history[nodes, 1] = facts[beam[count, 1], NODE], beam[count, 2]
            facts[beam[count, 1], NODE] = nodes
            nodes, count = nodes + 1, count + 1
    return -1, work


def score(facts: Array, pull: int) -> int:
    return int(facts[ROTATION_SCORE] + pull * facts[CLIFFORD_SCORE] + facts[DEPTH_SCORE])


def insert(ranking: Array, value: int, state: int, move: int) -> None:
    """Sort an entry in. One with the score of another is taken to be the same state."""
    place = last = len(ranking) - 1
    if value >= ranking[last, 0]:
        return
    while place and ranking[place - 1, 0] > value:
        place -= 1
    if place and ranking[place - 1, 0] == value:
        return
    for k in range(last, place, -1):
        for column in range(3):
            ranking[k, column] = ranking[k - 1, column]
    ranking[place, 0], ranking[place, 1], ranking[place, 2] = value, state, move


def copy(source: Array, target: Array) -> None:
    for line in range(source.shape[0]):
        for k in range(source.shape[1]):
            target[line, k] = source[line, k]


def play(
    text: Array, counts: Array, facts: Array, weights: Array, growth: Array, move: int
) -> None:
    qubits, rows = text.shape
    a, b, kind = move // 9 // qubits, move // 9 % qubits, move % 9
    p, q, first = kind // 3 + 1, kind % 3 + 1, weights[SETTINGS, ROTATIONS]
    on_a, on_b, lengths = text[a], text[b], counts[LENGTHS]
    for row in range(first, rows):
        lengths[row] += distance_change(growth, on_a[row], on_b[row], kind, a, b, row - first)
    for row in range(rows):
        x, y = on_a[row], on_b[row]
        u, v = x ^ anticommuting(y, q) * p, y ^ anticommuting(x, p) * q
        on_a[row], on_b[row] = u, v
        lengths[row] += (row < first) * ((u != 0) + (v != 0) - (x != 0) - (y != 0))
    facts[DEPTH_SCORE] += delay(counts, weights, a, b)
    counts[CLOCKS, a] = counts[CLOCKS, b] = max(counts[CLOCKS, a], counts[CLOCKS, b]) + 1
    facts[STALL] += 1


def anticommuting(byte: int, letter: int) -> int:
    """The low bit of each of the byte's two letters that anticommutes with `letter`."""
    return ((byte & 5 * (letter >> 1)) ^ (byte >> 1 & 5 * (letter & 1))) & 5


def distance_change(growth: Array, x: int, y: int, kind: int, a: int, b: int, home: int) -> int:
    """A Clifford row's distance counts letters away from its qubit, and identities on it."""
    on_a, on_b = growth[x, y, kind, 0], growth[x, y, kind, 1]
    return int((-on_a if home == a else on_a) + (-on_b if home == b else on_b))


def delay(counts: Array, weights: Array, a: int, b: int) -> int:
    return int(weights[SETTINGS, LAYER_COST] * max(counts[CLOCKS, a], counts[CLOCKS, b]))


def settle(counts: Array, facts: Array, precedes: Array, weights: Array, qubits: int) -> None:
    """Do the rotations that need no more gates, and score what is left."""
    first, horizon = weights[SETTINGS, ROTATIONS], weights[SETTINGS, HORIZON]
    waits, lengths = counts[WAITS], counts[LENGTHS]
    total = 0
    for row in range(first):
        wait = waits[row]
        if wait == 0 and lengths[row] == 1:
            later, flags = waits[row:], precedes[row, row:]
            for k in range(len(flags)):
                later[k] -= flags[k]
            waits[row] = DONE
            facts[LEFT] -= 1
            facts[STALL] = 0
        elif 0 <= wait < horizon:
            total += (
                weights[URGENCY, wait] * weights[LENGTH_COST, lengths[row]] * weights[NOISE, row]
            )
    facts[ROTATION_SCORE] = total + weights[SETTINGS, ROTATION_COST] * facts[LEFT]
    total = 0
    for row in range(first, first + qubits):
        total += weights[DISTANCE_COST, lengths[row]] * weights[NOISE, row]
    facts[CLIFFORD_SCORE] = total


def list_active(counts: Array, weights: Array, scratch: Array) -> int:
    count, horizon = 0, weights[SETTINGS, HORIZON]
    for row in range(weights[SETTINGS, ROTATIONS]):
        wait = counts[WAITS, row]
        if 0 <= wait < horizon:
            length, weight = counts[LENGTHS, row], weights[URGENCY, wait] * weights[NOISE, row]
            here = weights[LENGTH_COST, length]
            scratch[ACTIVE, count] = row
            scratch[GAINS, count] = weight * (here - weights[LENGTH_COST, length - 1])
            scratch[LOSSES, count] = weight * (weights[LENGTH_COST, length + 1] - here)
            if wait == 0 and length == 2:
                scratch[GAINS, count] = weight * here + weights[SETTINGS, ROTATION_COST]
            count += 1
    return count


def list_pairs(
    text: Array, counts: Array, facts: Array, weights: Array, growth: Array, scratch: Array
) -> int:
    """List the moves that shorten one of the shortest rows that are due. There always is one."""
    qubits, first = len(text), weights[SETTINGS, ROTATIONS]
    start, stop, stride = (0, first, 1) if facts[LEFT] else (first, first + qubits, 4)
    # Working on the very shortest row is sure to end, so fall back on that when nothing gets done.
    slack = stride * weights[SETTINGS, SLACK] * (facts[STALL] < 2 * qubits)
    shortest = WORST
    for row in range(start, stop):
        if counts[WAITS, row] == 0 and counts[LENGTHS, row]:
            shortest = min(shortest, counts[LENGTHS, row])
    pairs = 0
    for length in range(shortest, shortest + slack + 1):
        for row in range(start, stop):
            if counts[WAITS, row] == 0 and counts[LENGTHS, row] == length and pairs < MOST_PAIRS:
                pairs = allow(text, row, row - first, growth, scratch, pairs)
    return pairs


def allow(text: Array, row: int, home: int, growth: Array, scratch: Array, pairs: int) -> int:
    """Add the moves that shorten this row. A rotation's `home` is negative."""
    size = 0
    for qubit in range(len(text)):
        if text[qubit, row] or qubit == home:
            scratch[SUPPORT, size] = qubit
            size += 1
    for gap in range(1, size):
        for k in range(size - gap):
            a, b = scratch[SUPPORT, k], scratch[SUPPORT, k + gap]
            x, y, pair, kinds = text[a, row], text[b, row], a * len(text) + b, 0
            for kind in range(9):
                kinds |= (distance_change(growth, x, y, kind, a, b, home) < 0) << kind
            if kinds and not scratch[ALLOWED, pair]:
                if pairs == MOST_PAIRS:
                    return pairs
                scratch[PAIRS, pairs] = pair
                pairs += 1
            scratch[ALLOWED, pair] |= kinds
    return pairs


def tally(on_a: Array, on_b: Array, active: int, scratch: Array) -> None:
    """Add up, by their letters on two qubits, what the rotations stand to gain or lose."""
    for k in range(16):
        scratch[SUMS, k] = 0
    for k in range(active):
        x, y = on_a[scratch[ACTIVE, k]], on_b[scratch[ACTIVE, k]]
        scratch[SUMS, 4 * x + y] += scratch[GAINS if (x != 0) & (y != 0) else LOSSES, k]


def rotation_change(sums: Array, kind: int) -> int:
    p, q = kind // 3 + 1, kind % 3 + 1
    change = 0
    for letter in range(1, 4):
        if letter != p:
            change += sums[4 * letter] - sums[4 * letter + q]
        if letter != q:
            change += sums[letter] - sums[4 * p + letter]
    return change


def clifford_change(
    text: Array, counts: Array, weights: Array, growth: Array, a: int, b: int, kind: int
) -> int:
    first, change = weights[SETTINGS, ROTATIONS], 0
    for home in range(len(text)):
        row = first + home
        before = counts[LENGTHS, row]
        after = before + distance_change(growth, text[a, row], text[b, row], kind, a, b, home)
        change += weights[NOISE, row] * (
            weights[DISTANCE_COST, after] - weights[DISTANCE_COST, before]
        )
    return change
