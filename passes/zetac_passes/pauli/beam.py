"""The kernel of greedy synthesis: a beam search over two-qubit Clifford gates, written for Numba.

A state holds every Pauli string still to be dealt with, as seen after the gates chosen so far, one
byte for each qubit and row. A letter is X = 1, Z = 2 or Y = 3, so that XOR multiplies. The first
rows are rotations, each done as soon as it has one letter and nothing to wait for. Then comes one
row for each qubit of the final Clifford, which holds the images of its X and its Z in two letters
and is done when both are on that qubit alone.

A *move* (a, p, b, q) is the gate that applies letter q to qubit b where letter p on qubit a is -1.
All scores are integers, so the result is the same on every machine.
"""

from __future__ import annotations

from typing import Any, NamedTuple

Array = Any  # NumPy's own types would not follow Numba's scalars

# Columns of `Search.facts`.
LEFT, STALL, ROTATION_SCORE, CLIFFORD_SCORE, DEPTH_SCORE, NODE, SCORE, FACTS = range(8)
# Columns of `Search.offers`.
OFFER_SCORE, OFFER_PARENT, OFFER_MOVE, OFFER = range(4)
DONE = -1
WORST = 1 << 62
MOST_PAIRS = 128


class Search(NamedTuple):
    # The problem.
    precedes: Array  # [r, s]: 1 if rotation s has to wait for r
    # How states are scored: lower is better.
    urgency: Array  # by the number of rotations that a rotation waits for
    length_cost: Array  # by its number of letters
    noise: Array  # a factor for each row, which also makes equal scores mean equal states
    pull: Array  # the weight of the final Clifford, by the number of rotations left
    distance_cost: Array  # by a Clifford row's distance
    rotation_cost: int
    layer_cost: int  # of a move, for each layer before it
    slack: int  # how many letters more than the shortest a row may have, to be worked on
    # The states: two generations, one after the other.
    letters: Array  # [state, qubit, row]
    lengths: Array  # [state, row]: a rotation's letters, or a Clifford row's distance
    waits: Array  # [state, rotation]
    clocks: Array  # [state, qubit]
    facts: Array
    history: Array  # [node]: the node before, and the move
    # Tables and scratch space.
    growth: Array  # [byte on a, byte on b, 3p + q - 4, a or b]: how a move changes a Clifford row
    beam: Array
    offers: Array
    active: Array  # [k]: a rotation that counts, what one letter fewer earns, what one more costs
    allowed: Array  # [a, b]: a bit for each move worth trying
    pairs: Array
    support: Array
    sums: Array
    work: Array


def run(s: Search, most_moves: int) -> int:
    """Search from state 0. Returns the last node of the shortest way found, or -1."""
    half, width = s.letters.shape[0] // 2, s.beam.shape[0]
    settle(s, 0)
    s.beam[0] = 0
    count, nodes = 1, 1
    for step in range(most_moves + 1):
        for k in range(count):
            if s.facts[s.beam[k], LEFT] + s.facts[s.beam[k], CLIFFORD_SCORE] == 0:
                return int(s.facts[s.beam[k], NODE])
        pull = s.pull[s.facts[s.beam[0], LEFT]]
        for k in range(half):
            s.offers[k, OFFER_SCORE] = WORST
        for k in range(count):
            offer_moves(s, s.beam[k], pull)
        count, first = 0, 0 if step & 1 else half
        for k in range(half):
            if s.offers[k, OFFER_SCORE] < WORST:
                make_child(s, s.offers[k, OFFER_PARENT], s.offers[k, OFFER_MOVE], first + k)
                s.facts[first + k, SCORE] = score(s, first + k, pull)
                count = admit(s, first + k, count, width)
        for k in range(count):
            s.history[nodes, 0] = s.facts[s.beam[k], NODE]
            s.history[nodes, 1] = s.offers[s.beam[k] - first, OFFER_MOVE]
            s.facts[s.beam[k], NODE] = nodes
            nodes += 1
    return -1


def score(s: Search, state: int, pull: int) -> int:
    facts = s.facts[state]
    return int(facts[ROTATION_SCORE] + pull * facts[CLIFFORD_SCORE] + facts[DEPTH_SCORE])


def admit(s: Search, state: int, count: int, width: int) -> int:
    """Sort a state into the beam, unless it is there already. Returns the beam's new size."""
    value, place = s.facts[state, SCORE], count
    while place and s.facts[s.beam[place - 1], SCORE] > value:
        place -= 1
    if place == width or (place and s.facts[s.beam[place - 1], SCORE] == value):
        return count
    for k in range(min(count, width - 1), place, -1):
        s.beam[k] = s.beam[k - 1]
    s.beam[place] = state
    return min(count + 1, width)


def make_child(s: Search, parent: int, move: int, child: int) -> None:
    qubits, rows = s.letters.shape[1:]
    rotations = s.waits.shape[1]
    for qubit in range(qubits):
        copy(s.letters[parent, qubit], s.letters[child, qubit])
    copy(s.lengths[parent], s.lengths[child])
    copy(s.waits[parent], s.waits[child])
    copy(s.clocks[parent], s.clocks[child])
    copy(s.facts[parent], s.facts[child])
    a, b, kind = move // 9 // qubits, move // 9 % qubits, move % 9
    p, q = kind // 3 + 1, kind % 3 + 1
    on_a, on_b, lengths = s.letters[child, a], s.letters[child, b], s.lengths[child]
    for row in range(rotations, rows):
        lengths[row] += distance_change(s, on_a[row], on_b[row], kind, a, b, row - rotations)
    for row in range(rotations):
        lengths[row] -= (on_a[row] != 0) + (on_b[row] != 0)
    for row in range(rows):
        x, y = on_a[row], on_b[row]
        on_a[row], on_b[row] = x ^ anticommuting(y, q) * p, y ^ anticommuting(x, p) * q
    for row in range(rotations):
        lengths[row] += (on_a[row] != 0) + (on_b[row] != 0)
    s.facts[child, DEPTH_SCORE] += delay(s, child, a, b)
    s.clocks[child, a] = s.clocks[child, b] = max(s.clocks[child, a], s.clocks[child, b]) + 1
    s.facts[child, STALL] += 1
    s.work[0] += 100 + rows * (3 + qubits // 16)
    settle(s, child)


def copy(source: Array, target: Array) -> None:
    for k in range(source.shape[0]):
        target[k] = source[k]


def anticommuting(byte: int, letter: int) -> int:
    """The low bit of each of the byte's two letters that anticommutes with `letter`."""
    return ((byte & 5 * (letter >> 1)) ^ (byte >> 1 & 5 * (letter & 1))) & 5


def distance_change(s: Search, x: int, y: int, kind: int, a: int, b: int, home: int) -> int:
    """A Clifford row's distance counts letters away from its qubit, and identities on it."""
    on_a, on_b = s.growth[x, y, kind, 0], s.growth[x, y, kind, 1]
    return int((-on_a if home == a else on_a) + (-on_b if home == b else on_b))


def delay(s: Search, state: int, a: int, b: int) -> int:
    return int(s.layer_cost * max(s.clocks[state, a], s.clocks[state, b]))


def settle(s: Search, state: int) -> None:
    """Do the rotations that need no more gates, and score what is left."""
    waits, lengths, facts = s.waits[state], s.lengths[state], s.facts[state]
    rotations = waits.shape[0]
    total = 0
    for row in range(rotations):
        wait = waits[row]
        if wait == 0 and lengths[row] == 1:
            later, flags = waits[row:], s.precedes[row, row:]
            for k in range(later.shape[0]):
                later[k] -= flags[k]
            waits[row] = DONE
            facts[LEFT] -= 1
            facts[STALL] = 0
        elif 0 <= wait < s.urgency.shape[0]:
            total += s.urgency[wait] * s.length_cost[lengths[row]] * s.noise[row]
    facts[ROTATION_SCORE] = total + s.rotation_cost * facts[LEFT]
    total = 0
    for row in range(rotations, lengths.shape[0]):
        total += s.distance_cost[lengths[row]] * s.noise[row]
    facts[CLIFFORD_SCORE] = total


def offer_moves(s: Search, state: int, pull: int) -> None:
    """Estimate the children of a state, and keep the best offers so far."""
    qubits = s.letters.shape[1]
    # Working on the very shortest row is sure to end, so fall back on that when nothing gets done.
    slack = s.slack if s.facts[state, STALL] < 2 * qubits else 0
    if s.facts[state, LEFT]:
        active = list_active(s, state)
        pairs = allow_for_rotations(s, state, active, slack)
    else:
        active, pairs = 0, allow_for_clifford(s, state, slack)
    base = score(s, state, pull)
    for k in range(pairs):
        a, b = s.pairs[k] // qubits, s.pairs[k] % qubits
        tally(s, state, active, a, b)
        for kind in range(9):
            if s.allowed[a, b] >> kind & 1:
                change = rotation_change(s, kind) + pull * clifford_change(s, state, a, b, kind)
                offer(s, base + change + delay(s, state, a, b), state, s.pairs[k] * 9 + kind)
        s.allowed[a, b] = 0
    s.work[0] += s.waits.shape[1] + pairs * (60 + active + 6 * qubits)


def list_active(s: Search, state: int) -> int:
    count = 0
    for row in range(s.waits.shape[1]):
        wait = s.waits[state, row]
        if 0 <= wait < s.urgency.shape[0]:
            length, weight = s.lengths[state, row], s.urgency[wait] * s.noise[row]
            here = s.length_cost[length]
            s.active[count, 0] = row
            s.active[count, 1] = weight * (here - s.length_cost[length - 1])
            s.active[count, 2] = weight * (s.length_cost[length + 1] - here)
            if wait == 0 and length == 2:
                s.active[count, 1] = weight * here + s.rotation_cost
            count += 1
    return count


def allow_for_rotations(s: Search, state: int, active: int, slack: int) -> int:
    """List the moves that shorten one of the shortest rotations that wait for nothing."""
    waits, lengths, letters = s.waits[state], s.lengths[state], s.letters[state]
    shortest = WORST
    for k in range(active):
        if waits[s.active[k, 0]] == 0:
            shortest = min(shortest, lengths[s.active[k, 0]])
    pairs = 0
    for length in range(shortest, shortest + slack + 1):
        for k in range(active):
            row = s.active[k, 0]
            if waits[row] == 0 and lengths[row] == length and pairs < MOST_PAIRS:
                size = list_support(s, state, row, -1)
                for gap in range(1, size):
                    for i in range(size - gap):
                        a, b = s.support[i], s.support[i + gap]
                        # A move that shares exactly one of its two letters removes one.
                        kinds = 7 << 3 * (letters[a, row] - 1) ^ 73 << letters[b, row] - 1
                        pairs = allow(s, pairs, a, b, kinds)
    return pairs


def allow_for_clifford(s: Search, state: int, slack: int) -> int:
    """List the moves that bring one of the nearest Clifford rows nearer. There always is one."""
    lengths, letters = s.lengths[state], s.letters[state]
    first, qubits = s.waits.shape[1], letters.shape[0]
    nearest = WORST
    for home in range(qubits):
        if lengths[first + home]:
            nearest = min(nearest, lengths[first + home])
    pairs = 0
    for distance in range(nearest, nearest + 4 * slack + 1):
        for home in range(qubits):
            row = first + home
            if lengths[row] == distance and pairs < MOST_PAIRS:
                size = list_support(s, state, row, home)
                for gap in range(1, size):
                    for i in range(size - gap):
                        a, b = s.support[i], s.support[i + gap]
                        x, y, kinds = letters[a, row], letters[b, row], 0
                        for kind in range(9):
                            kinds |= (distance_change(s, x, y, kind, a, b, home) < 0) << kind
                        pairs = allow(s, pairs, a, b, kinds)
    return pairs


def list_support(s: Search, state: int, row: int, home: int) -> int:
    size = 0
    for qubit in range(s.letters.shape[1]):
        if s.letters[state, qubit, row] or qubit == home:
            s.support[size] = qubit
            size += 1
    return size


def allow(s: Search, pairs: int, a: int, b: int, kinds: int) -> int:
    if kinds and not s.allowed[a, b]:
        if pairs == MOST_PAIRS:
            return pairs
        s.pairs[pairs] = a * s.letters.shape[1] + b
        pairs += 1
    s.allowed[a, b] |= kinds
    return pairs


def tally(s: Search, state: int, active: int, a: int, b: int) -> None:
    """Add up, by their letters on a and b, what the rotations stand to gain or lose."""
    on_a, on_b, sums = s.letters[state, a], s.letters[state, b], s.sums
    for k in range(16):
        sums[k] = 0
    for k in range(active):
        x, y = on_a[s.active[k, 0]], on_b[s.active[k, 0]]
        sums[4 * x + y] += s.active[k, 2 - ((x != 0) & (y != 0))]


def rotation_change(s: Search, kind: int) -> int:
    p, q = kind // 3 + 1, kind % 3 + 1
    change = 0
    for letter in range(1, 4):
        if letter != p:
            change += s.sums[4 * letter] - s.sums[4 * letter + q]
        if letter != q:
            change += s.sums[letter] - s.sums[4 * p + letter]
    return change


def clifford_change(s: Search, state: int, a: int, b: int, kind: int) -> int:
    on_a, on_b, lengths = s.letters[state, a], s.letters[state, b], s.lengths[state]
    first, change = s.waits.shape[1], 0
    for row in range(first, lengths.shape[0]):
        after = lengths[row] + distance_change(s, on_a[row], on_b[row], kind, a, b, row - first)
        change += (s.distance_cost[after] - s.distance_cost[lengths[row]]) * s.noise[row]
    return change


def offer(s: Search, value: int, parent: int, move: int) -> None:
    """Sort an offer in. One with the score of another is taken to lead to the same state."""
    offers = s.offers
    place = last = offers.shape[0] - 1
    if value >= offers[last, OFFER_SCORE]:
        return
    while place and offers[place - 1, OFFER_SCORE] > value:
        place -= 1
    if place and offers[place - 1, OFFER_SCORE] == value:
        return
    for k in range(last, place, -1):
        for column in range(OFFER):
            offers[k, column] = offers[k - 1, column]
    offers[place, OFFER_SCORE] = value
    offers[place, OFFER_PARENT] = parent
    offers[place, OFFER_MOVE] = move
