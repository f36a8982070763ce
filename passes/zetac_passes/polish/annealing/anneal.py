"""Simulated annealing of the two-qubit gates, around rotations that stay the same."""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, chain

import numpy as np

from zetac_passes.circuit import Circuit
from zetac_passes.jit import Array, compiled, zeros
from zetac_passes.polish.ancillas import use_ancillas
from zetac_passes.polish.annealing import kernel
from zetac_passes.polish.annealing.cosets import cosets
from zetac_passes.polish.annealing.skeleton import Row, Skeleton


@dataclass(frozen=True)
class Annealing:
    work: int  # in units of about 15 ns
    seed: int = 0
    heat: float = 0.05  # at the start, the chance that a window may grow by a gate
    shallow: bool = False  # aim for depth, which needs no heat
    coupled: bool = False  # join no two wires that are not joined already


def anneal(circuit: Circuit, how: Annealing) -> Circuit:
    """The block is unchanged, phase included, and rotations never grow in number.

    Nor do two-qubit gates, unless the aim is depth.
    """
    skeleton = Skeleton(circuit)
    state = _state(skeleton, how)
    _RUNNER.pick(how.work)(state, cosets(), how.work, int(how.heat * kernel.CERTAIN))
    return use_ancillas(skeleton.rebuilt(_best_rows(state)))


class _Runner:
    """Interprets the kernel until that has taken about as long as loading Numba would."""

    def __init__(self, allowance: int) -> None:
        self._allowance = allowance

    def pick(self, work: int) -> Callable[..., None]:
        self._allowance -= work
        return compiled(kernel.run) if self._allowance < 0 else kernel.run


_RUNNER = _Runner(allowance=150_000)


def _best_rows(state: kernel.State) -> list[Row]:
    facts = state.facts[1]
    rows: list[Row] = state.best[: facts[kernel.SIZE]].tolist()
    first, last = (state.frozen[d, : facts[kernel.FROZEN + d]].tolist() for d in range(2))
    return [*first, *(rows[::-1] if facts[kernel.DIRECTION] else rows), *last[::-1]]


def _state(skeleton: Skeleton, how: Annealing) -> kernel.State:
    size, width = len(skeleton.rows), len(skeleton.planes)
    room, horizon = 4 * size + 8 * kernel.MOST_GATES, min(32 + 6 * width, 400)
    registers = zeros(kernel.REGISTERS)
    registers[kernel.RANDOM] = random.Random(how.seed).getrandbits(30) + 1
    registers[kernel.SHALLOW] = how.shallow
    facts = zeros(2, kernel.FACTS)
    facts[:, kernel.SIZE] = size
    facts[:, kernel.SCORE] = np.iinfo(np.int64).max if how.shallow else size
    ahead, best = zeros(2, room, kernel.COLUMNS)
    ahead[room - size :] = best[:size] = np.reshape(skeleton.rows, (size, kernel.COLUMNS))
    coupled = zeros(width, width) + (not how.coupled)
    a, b = best[:size, kernel.WIRE], best[:size, kernel.WIRE + 1]
    coupled[a, b] = coupled[b, a] = 1
    return kernel.State(
        registers=registers,
        facts=facts,
        ahead=ahead,
        behind=zeros(room, kernel.COLUMNS),
        best=best,
        planes=np.array(skeleton.planes, np.int64),
        clocks=zeros(2, width, 2),
        idle=np.array(skeleton.idle_labels(), np.int64),
        frozen=zeros(2, room, kernel.COLUMNS),
        **_rotation_arrays(skeleton),
        coupled=coupled,
        uses=zeros(4, width),
        sides=zeros(horizon),
        scanned=zeros(horizon, kernel.COLUMNS),
        wires=zeros(3),
        span=zeros(64),
        needs=zeros(kernel.MOST_ROTATIONS, 3),
        path=zeros(kernel.MOST_GATES + 2, 4),
    )


def _rotation_arrays(skeleton: Skeleton) -> dict[str, Array]:
    follows, count = skeleton.follows, len(skeleton.follows)
    precedes: list[list[int]] = [[] for _ in range(count)]
    for number, earlier in enumerate(follows):
        for other in earlier:
            precedes[other].append(number)
    starts = list(accumulate(map(len, precedes + follows), initial=0))
    table, slots = zeros(4 << count.bit_length(), 3), zeros(count)
    table[:, 1] = -1
    for _, _, label, _, number in skeleton.rows:
        if number != kernel.GATE:
            slots[number] = slot = kernel.find_slot(table, label)
            table[slot, 0] = label
    return {
        "starts": np.array([starts[: count + 1], starts[count:]], np.int64),
        "later": np.fromiter(chain(*precedes, *follows), np.int64),
        "blockers": np.array([[*map(len, follows)], [*map(len, precedes)]], np.int64),
        "waiting": zeros(count),
        "slots": slots,
        "table": table,
        "stack": zeros(count),
    }
