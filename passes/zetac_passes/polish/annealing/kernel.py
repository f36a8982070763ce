"""The annealer's inner loop: plain Python on arrays, which Numba compiles for long runs.

It works on the rows of a `Skeleton`. A sweep moves rows from `ahead` to `behind`. At each gate it
gathers a *window* of later gates on three wires, and searches the graph of `cosets` at random for
another way through the same rotations. A sweep places every rotation as early as it can, and the
next sweep runs backwards; so a window holds only those that fit nowhere before it or after it.

This is one file because Numba's cache notices changes to one file only.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from zetac_passes.jit import Array

if TYPE_CHECKING:
    from zetac_passes.polish.annealing.cosets import Cosets


# A row is a gate on two wires with an axis of each, or a rotation, whose two halves are alike.
WIRE, AXIS, ROTATION, COLUMNS = 0, 2, 4, 5
GATE = -1  # in the column ROTATION

PAIRS = ((0, 1), (0, 2), (1, 2))
MOVES = 27
LEVEL_SHIFT, DISTANCE_SHIFT = MOVES, 2 * MOVES

CERTAIN = 1 << 16  # chances are out of this
MOST_GATES, MOST_ROTATIONS = 9, 24  # in a window
_LEAST_LIMIT = 4  # each window's limit on gates is drawn from here to MOST_GATES
_WIDENING = CERTAIN * 7 // 10  # the chance that a gate which can bring the third wire does
_PATIENCE = 32  # cosets that one search may visit

RANDOM, WORK, SHALLOW, PLACED, SPARED, REGISTERS = range(6)
# What describes the rows of a sweep. FROZEN is two counts, one for each direction.
SCORE, SIZE, DIRECTION, FROZEN, FACTS = 0, 1, 2, 3, 5
_FREE, _MIXED = 0, -1  # what rows use of a wire, if not one axis
_BEHIND, _BEFORE, _INSIDE, _AFTER = range(4)  # where a row stands to a window
_COSET, _TODO, _UNTRIED, _MOVE = range(4)  # columns of `path`
_DE_BRUIJN = tuple(sorted(range(32), key=lambda bit: 0x077CB531 << bit >> 27 & 31))


class State(NamedTuple):
    registers: Array
    facts: Array  # [0] of the rows in hand, [1] of the best
    ahead: Array  # rows, flush with the end
    behind: Array  # rows, flush with the start
    best: Array  # rows
    planes: Array  # [wire]: two of its axes, where the sweep stands
    clocks: Array  # [0, wire]: its depth and last axis behind; [1, wire]: the same in a trial
    # A gate on an ancilla's Z is free while the ancilla is still |0⟩. It leaves the rows if it can
    # commute to their end; otherwise it is only left out of the score.
    idle: Array  # [direction, wire]: the label of that Z, or 0
    frozen: Array  # [direction]: the free gates, outermost first
    # Rotations. `later[starts[direction, r] : starts[direction, r + 1]]` must follow r.
    starts: Array
    later: Array
    blockers: Array  # [direction, r]: how many r must follow
    waiting: Array  # [r]: how many of those are not placed; -1 once r is
    slots: Array  # [r]: the slot of its axis in `table`
    table: Array  # [slot]: an axis, the rotation about it that is free to go, the last wire with it
    stack: Array
    # The window.
    coupled: Array  # [wire, wire]: 1 if a gate may join them
    uses: Array  # [side, wire]
    sides: Array  # [row scanned]
    scanned: Array  # those rows, as they were
    wires: Array
    span: Array  # [string on the three wires]: its label
    needs: Array  # [k]: a rotation's string, the mask of those that must follow it, its number
    path: Array


def run(state: State, cosets: Cosets, work: int, heat: int) -> None:
    """Sweep until `work` is spent. The heat, which falls to 0, is a window's chance to worsen."""
    registers, facts = state.registers, state.facts
    while registers[WORK] < work:
        # For depth any window may grow, since it is kept only if the wires finish sooner.
        cooled = heat - heat * registers[WORK] // work
        _sweep(state, cosets, CERTAIN if registers[SHALLOW] else cooled)
        size = facts[0, SIZE] = registers[PLACED]
        depth = 0
        for wire in range(len(state.planes)):
            depth = max(depth, state.clocks[0, wire, 0])
        facts[0, SCORE] = size - registers[SPARED] + registers[SHALLOW] * depth * len(state.ahead)
        for k in range(size):
            _copy(state.behind, k, state.ahead, len(state.ahead) - 1 - k)
        if facts[0, SCORE] <= facts[1, SCORE]:
            for k in range(FACTS):
                facts[1, k] = facts[0, k]
            for k in range(size):
                _copy(state.behind, k, state.best, k)
        facts[0, DIRECTION] ^= 1


def _sweep(state: State, cosets: Cosets, heat: int) -> None:
    ahead = state.ahead
    _start(state)
    head = next_seed = len(ahead) - state.facts[0, SIZE]
    while head < len(ahead):
        if ahead[head, ROTATION] != GATE:
            head += 1
        elif head < next_seed:
            _pass_gate(state, head)
            head += 1
        else:
            roomy = state.registers[PLACED] + len(state.waiting) + MOST_GATES < head
            head, next_seed = _rewrite(state, cosets, head, heat if roomy else 0)


def _random(state: State, bound: int) -> int:
    """Lehmer's generator, whose products fit 64 bits."""
    value: int = state.registers[RANDOM] * 48271 % 2147483647
    state.registers[RANDOM] = value
    return value * bound >> 31


def _copy(source: Array, row: int, target: Array, place: int) -> None:
    for column in range(COLUMNS):
        target[place, column] = source[row, column]


def _write(rows: Array, row: int, a: int, b: int, p: int, q: int, rotation: int) -> None:
    rows[row, WIRE], rows[row, WIRE + 1], rows[row, ROTATION] = a, b, rotation
    rows[row, AXIS], rows[row, AXIS + 1] = p, q


def _entangled(axis: int, rows: Array, row: int, end: int) -> int:
    """A gate keeps its own axis of a wire, and multiplies the others by its axis opposite."""
    return axis if axis == rows[row, AXIS + end] else int(axis ^ rows[row, AXIS + 1 - end])


def _commutes(uses: Array, side: int, rows: Array, row: int) -> bool:
    """Whether the row uses each of its wires as the rows of that side do, if they do."""
    first, second = uses[side, rows[row, WIRE]], uses[side, rows[row, WIRE + 1]]
    first_fits: bool = (first == _FREE) | (first == rows[row, AXIS])
    second_fits: bool = (second == _FREE) | (second == rows[row, AXIS + 1])
    return first_fits & second_fits


def _use(uses: Array, side: int, rows: Array, row: int) -> None:
    for end in range(2):
        wire, axis = rows[row, WIRE + end], rows[row, AXIS + end]
        used = uses[side, wire]
        uses[side, wire] = axis if (used == _FREE) | (used == axis) else _MIXED


def _tick(clocks: Array, which: int, rows: Array, row: int) -> None:
    """Depth in half layers: about every other change of axis takes a one-qubit gate."""
    a, b = rows[row, WIRE], rows[row, WIRE + 1]
    first = clocks[which, a, 0] + (clocks[which, a, 1] != rows[row, AXIS])
    second = clocks[which, b, 0] + (clocks[which, b, 1] != rows[row, AXIS + 1])
    clocks[which, a, 0] = clocks[which, b, 0] = max(first, second) + 2
    clocks[which, a, 1], clocks[which, b, 1] = rows[row, AXIS], rows[row, AXIS + 1]


# Moving on, and placing rotations as early as they can go.


def _start(state: State) -> None:
    state.registers[PLACED] = state.registers[SPARED] = 0
    state.registers[WORK] += state.facts[0, SIZE] + len(state.planes) + len(state.later) // 8
    for r in range(len(state.waiting)):
        state.waiting[r] = state.blockers[state.facts[0, DIRECTION], r]
        if state.waiting[r] == 0:
            state.table[state.slots[r], 1] = r
    for wire in range(len(state.planes)):
        state.uses[_BEHIND, wire] = state.clocks[0, wire, 0] = state.clocks[0, wire, 1] = 0
    for wire in range(len(state.planes)):
        _visit(state, wire)


def _pass_gate(state: State, row: int) -> None:
    ahead, planes, direction = state.ahead, state.planes, state.facts[0, DIRECTION]
    idle, frozen = state.idle[direction], state.facts[0, FROZEN + direction]
    free = False
    for end in range(2):
        wire, axis = ahead[row, WIRE + end], ahead[row, AXIS + end]
        free |= idle[wire] == axis and state.uses[_BEHIND, wire] in (_FREE, axis)
        for k in range(2):
            planes[wire, k] = _entangled(planes[wire, k], ahead, row, end)
    if free and frozen < len(ahead) and _commutes(state.uses, _BEHIND, ahead, row):
        _copy(ahead, row, state.frozen[direction], frozen)
        state.facts[0, FROZEN + direction] += 1
        for end in range(2):
            wire = ahead[row, WIRE + end]
            idle[wire] = idle[wire] and _entangled(idle[wire], ahead, row, end)
    else:
        state.registers[SPARED] += free
        _copy(ahead, row, state.behind, state.registers[PLACED])
        _count_placed(state)
    for end in range(2):
        _visit(state, ahead[row, WIRE + end])


def _count_placed(state: State) -> None:
    _use(state.uses, _BEHIND, state.behind, state.registers[PLACED])
    _tick(state.clocks, 0, state.behind, state.registers[PLACED])
    state.registers[PLACED] += 1


def _visit(state: State, wire: int) -> None:
    """Place the rotations that this wire's axes allow, and those that they set free."""
    table, x, z = state.table, state.planes[wire, 0], state.planes[wire, 1]
    for axis in (x, z, x ^ z):
        slot = find_slot(table, axis)
        table[slot, 2] = wire
        if table[slot, 1] >= 0:
            _place(state, slot)


def find_slot(table: Array, axis: int) -> int:
    """Open addressing: labels are random already."""
    last = len(table) - 1
    slot = axis & last
    while table[slot, 0] != axis and table[slot, 0] != 0:
        slot = (slot + 1) & last
    return slot


def _place(state: State, slot: int) -> None:
    table, starts = state.table, state.starts[state.facts[0, DIRECTION]]
    state.stack[0], height = slot, 1
    while height:
        height -= 1
        slot = state.stack[height]
        axis, r, wire = table[slot, 0], table[slot, 1], table[slot, 2]
        table[slot, 1] = state.waiting[r] = -1
        _write(state.behind, state.registers[PLACED], wire, wire, axis, axis, r)
        _count_placed(state)
        for k in range(starts[r], starts[r + 1]):
            freed = state.later[k]
            state.waiting[freed] -= 1
            if state.waiting[freed] == 0:
                slot = state.slots[freed]
                table[slot, 1] = freed
                axis, wire = table[slot, 0], table[slot, 2]
                x, z = state.planes[wire, 0], state.planes[wire, 1]
                if (axis == x) | (axis == z) | (axis == x ^ z):
                    state.stack[height] = slot
                    height += 1


# Windows.


def _rewrite(state: State, cosets: Cosets, head: int, heat: int) -> tuple[int, int]:
    """Try the window that starts at `head`. Returns the new head, and the next row to try."""
    limit = _LEAST_LIMIT + _random(state, MOST_GATES + 1 - _LEAST_LIMIT)
    scanned, gates = _gather(state, head, limit)
    if gates < 2:
        return head, head + 1
    _keep_needed(state, head, scanned)
    coset, count = _read_window(state, cosets, scanned)
    hot, length = _random(state, CERTAIN) < heat, -1
    for most in (gates - 1, gates + hot):
        if length < 0:
            length = _search(state, cosets, coset, count, most)
    if length < 0:
        return head, head + 1
    end = head + scanned
    start, next_seed = _splice(state, cosets, end, scanned, count, length)
    if state.registers[SHALLOW] and _delay(state, start, end, scanned) > 2 * (gates - length):
        for k in range(scanned):
            _copy(state.scanned, k, state.ahead, head + k)
        return head, head + 1
    return start, next_seed


def _gather(state: State, head: int, most: int) -> tuple[int, int]:
    """Sort rows into those before, inside and after a window. Returns how many, and its gates."""
    ahead, uses = state.ahead, state.uses
    for wire in range(len(state.planes)):
        uses[_BEFORE, wire] = uses[_INSIDE, wire] = uses[_AFTER, wire] = _FREE
    a, b, c = ahead[head, WIRE], ahead[head, WIRE + 1], -1
    scanned = gates = rotations = k = 0
    for k in range(min(len(state.sides), len(ahead) - head)):
        row, side = head + k, _AFTER
        u, v, rotation = ahead[row, WIRE], ahead[row, WIRE + 1], ahead[row, ROTATION]
        if rotation != GATE and state.waiting[rotation] < 0:
            side = _BEHIND
        elif _commutes(uses, _AFTER, ahead, row):
            has_u, has_v = (u == a) | (u == b) | (u == c), (v == a) | (v == b) | (v == c)
            if c < 0 and has_u != has_v and _random(state, CERTAIN) < _WIDENING:
                c, side = v if has_u else u, _INSIDE
            elif has_u & has_v:
                side = _INSIDE
            elif _commutes(uses, _INSIDE, ahead, row):
                side = _BEFORE
        state.sides[k] = side
        if side < _INSIDE:
            continue
        _use(uses, side, ahead, row)
        if side == _INSIDE and rotation == GATE:
            scanned, gates = k + 1, gates + 1
        rotations += (side == _INSIDE) & (rotation != GATE)
        shut = 1 * (uses[_AFTER, a] == _MIXED) + (uses[_AFTER, b] == _MIXED)
        shut += (c >= 0) & (uses[_AFTER, c] == _MIXED)
        if (shut >= 2) | (gates == most) | (rotations == MOST_ROTATIONS):
            break
    state.wires[0], state.wires[1], state.wires[2] = a, b, c
    state.registers[WORK] += 8 + k
    return scanned, gates


def _keep_needed(state: State, head: int, scanned: int) -> None:
    """Leave before the window only what must be, so that the rest still get their turn."""
    for k in range(scanned - 1, -1, -1):
        _copy(state.ahead, head + k, state.scanned, k)
        if state.sides[k] == _BEFORE and _commutes(state.uses, _BEFORE, state.scanned, k):
            state.sides[k] = _AFTER
        elif state.sides[k] == _BEFORE or state.sides[k] == _INSIDE:
            _use(state.uses, _BEFORE, state.scanned, k)


def _read_window(state: State, cosets: Cosets, scanned: int) -> tuple[int, int]:
    """Fill `span` and `needs`. Returns the window's coset and its number of rotations."""
    rows, needs = state.scanned, state.needs
    _fill_span(state, scanned)
    coset = count = 0
    for k in range(scanned):
        if state.sides[k] != _INSIDE:
            continue
        first = _axis_place(state, cosets, coset, k, 0)
        if rows[k, ROTATION] == GATE:
            second = _axis_place(state, cosets, coset, k, 1)
            first, second = min(first, second), max(first, second)
            move = 9 * (first // 3 + second // 3 - 1) + 3 * (first % 3) + second % 3
            coset = int(cosets.step[coset, move])
            continue
        string = int(cosets.axes[coset, first])
        needs[count, 0], needs[count, 1], needs[count, 2] = string, 0, rows[k, ROTATION]
        for earlier in range(count):
            other = needs[earlier, 0]
            clashes = ((string & other >> 1) ^ (string >> 1 & other)) & 0b010101
            needs[earlier, 1] |= ((clashes ^ clashes >> 2 ^ clashes >> 4) & 1) << count
        count += 1
    return coset, count


def _fill_span(state: State, scanned: int) -> None:
    rows, span = state.scanned, state.span
    for bit in range(6):
        span[1 << bit] = state.planes[state.wires[bit >> 1], bit & 1]
    for k in range(scanned):
        if state.sides[k] == _BEFORE and rows[k, ROTATION] == GATE:
            for bit in range(6):
                for end in range(2):
                    if state.wires[bit >> 1] == rows[k, WIRE + end]:
                        span[1 << bit] = _entangled(span[1 << bit], rows, k, end)
    for bit in range(1, 6):
        for low in range(1, 1 << bit):
            span[1 << bit | low] = span[1 << bit] ^ span[low]


def _axis_place(state: State, cosets: Cosets, coset: int, row: int, end: int) -> int:
    """Which of the coset's nine axes one end of a scanned row uses."""
    wire, axis = state.scanned[row, WIRE + end], state.scanned[row, AXIS + end]
    place = 3 * (wire == state.wires[1]) + 6 * (wire == state.wires[2])
    second = state.span[cosets.axes[coset, place + 1]] == axis
    third = state.span[cosets.axes[coset, place + 2]] == axis
    return int(place + second + 2 * third)


def _search(state: State, cosets: Cosets, coset: int, count: int, most: int) -> int:
    """Find a random `path` of at most `most` moves from the window's end back to its start.

    Returns its length, or -1 if there is none or it is slow to find.
    """
    path, needs = state.path, state.needs
    possible = _possible_moves(state)
    depth, todo, useless = 0, (1 << count) - 1, 0
    for _ in range(_PATIENCE):
        state.registers[WORK] += 2
        untried = possible & _moves_within(cosets.guide[coset, 0], most - depth)
        for k in range(count - 1, -1, -1):
            if not todo >> k & 1:
                continue
            if cosets.present[coset] >> (needs[k, 0] - 1) & 1 and not needs[k, 1] & todo:
                todo, useless = todo ^ 1 << k, 0
            else:
                untried &= _moves_within(cosets.guide[coset, needs[k, 0]], most - depth)
        path[depth, _COSET], path[depth, _TODO] = coset, todo
        if coset == 0 and todo == 0:
            return depth
        untried &= ~useless
        while untried == 0:
            depth -= 1
            if depth < 0:
                return -1
            untried = path[depth, _UNTRIED]
        move = _random_bit(state, untried)
        path[depth, _UNTRIED], path[depth, _MOVE] = untried ^ 1 << move, move
        coset, todo = path[depth, _COSET], path[depth, _TODO]
        coset, useless = int(cosets.step[coset, move]), int(cosets.redundant[coset, move])
        depth += 1
    return -1


def _possible_moves(state: State) -> int:
    a, b, c = state.wires[0], state.wires[1], state.wires[2]
    others = 0 if c < 0 else state.coupled[a, c] << 9 | state.coupled[b, c] << 18
    return ((1 << 9) - 1) * (1 | others)


def _moves_within(guide: int, left: int) -> int:
    """A mask whose low bits are the moves after which `left - 1` more can be enough."""
    slack = left - (guide >> DISTANCE_SHIFT)
    return 0 if slack < 0 or left == 0 else -1 if slack > 1 else guide >> LEVEL_SHIFT * slack


def _random_bit(state: State, mask: int) -> int:
    """The first set bit from a random place on, going round."""
    offset = _random(state, MOVES)
    turned = (mask | mask << MOVES) >> offset
    return (offset + _DE_BRUIJN[(turned & -turned) * 0x077CB531 >> 27 & 31]) % MOVES


def _splice(
    state: State, cosets: Cosets, row: int, scanned: int, count: int, length: int
) -> tuple[int, int]:
    """Write the scanned rows back, ending before `row`, with `path` in the window's place.

    Returns the first row, and the row after the window's first gate.
    """
    ahead, path, needs, wires = state.ahead, state.path, state.needs, state.wires
    row = _write_side(state, _AFTER, scanned, row)
    todo, next_seed = (1 << count) - 1, row
    for depth in range(length + 1):
        axes = cosets.axes[path[depth, _COSET]]
        for k in range(count - 1, -1, -1):
            if (todo ^ path[depth, _TODO]) >> k & 1:
                place = 0
                while axes[place] != needs[k, 0]:
                    place += 1
                row -= 1
                wire, axis = wires[place // 3], state.span[needs[k, 0]]
                _write(ahead, row, wire, wire, axis, axis, needs[k, 2])
        todo = path[depth, _TODO]
        if depth < length:
            move = path[depth, _MOVE]
            u, v = PAIRS[move // 9]
            p, q = state.span[axes[3 * u + move // 3 % 3]], state.span[axes[3 * v + move % 3]]
            row, next_seed = row - 1, row
            _write(ahead, row, wires[u], wires[v], p, q, GATE)
    return _write_side(state, _BEFORE, scanned, row), next_seed


def _write_side(state: State, side: int, scanned: int, row: int) -> int:
    for k in range(scanned - 1, -1, -1):
        if state.sides[k] == side:
            row -= 1
            _copy(state.scanned, k, state.ahead, row)
    return row


def _delay(state: State, start: int, end: int, scanned: int) -> int:
    """How much later, in sum, the wires finish after the new rows than after the scanned ones."""
    clocks, delay = state.clocks, 0
    for rows, first, last in ((state.scanned, 0, scanned), (state.ahead, start, end)):
        for wire in range(len(state.planes)):
            clocks[1, wire, 0], clocks[1, wire, 1] = clocks[0, wire, 0], clocks[0, wire, 1]
        for row in range(first, last):
            if rows[row, ROTATION] == GATE or state.waiting[rows[row, ROTATION]] >= 0:
                _tick(clocks, 1, rows, row)
        delay = -delay
        for wire in range(len(state.planes)):
            delay += clocks[1, wire, 0]
    state.registers[WORK] += scanned
    return delay
