"""Finding the gates that cancel once the others are taken out, and so need no control."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Callable, Hashable, Iterable, Sequence

from zetac_passes.control.steps import Step

# A pair may reach past the ends of this many others, which keeps the work linear.
_MOST_CROSSINGS = 200


def inverse_pairs(
    keys: Sequence[Hashable], inverses: Sequence[Hashable], commute: Callable[[int, int], bool]
) -> dict[int, int]:
    """Pairs of a gate and a later inverse, which nest like brackets unless they commute.

    Each gate takes the farthest partner it can, so the U and U† of U·V·U† pair off whole.
    """
    free: dict[Hashable, list[int]] = {}
    for place, key in enumerate(keys):
        free.setdefault(key, []).append(place)
    pairs: dict[int, int] = {}
    ends: list[int] = []  # of the pairs that are open, negated so that the nearest comes last
    for place, inverse in enumerate(inverses):
        if ends and ends[-1] == -place:
            ends.pop()
            continue
        partners = free.get(inverse, [])
        if not partners or partners[-1] <= place:
            continue
        limit = len(keys)
        for crossings, end in enumerate(reversed(ends)):
            if -end > partners[-1] or crossings > _MOST_CROSSINGS or not commute(place, -end):
                limit = -end
                break
        farthest = bisect_left(partners, limit) - 1
        if farthest >= 0 and partners[farthest] > place:
            pairs[place] = partners.pop(farthest)
            insort(ends, -pairs[place])
    return pairs


def step_pairs(steps: list[Step]) -> dict[int, int]:
    inverses = [step.inverse() for step in steps]
    return inverse_pairs(steps, inverses, lambda a, b: steps[a].commutes(steps[b]))


def peel(steps: list[Step]) -> tuple[list[Step], list[Step]]:
    """U and V such that the steps are U, V, U†."""
    pairs = step_pairs(steps)
    first = _exposed(steps, range(len(steps)), set(pairs))
    last = _exposed(steps, reversed(range(len(steps))), set(pairs.values()))
    outer = [start for start, end in pairs.items() if start in first and end in last]
    peeled = {*outer, *(pairs[start] for start in outer)}
    return [steps[k] for k in outer], [s for k, s in enumerate(steps) if k not in peeled]


def _exposed(steps: list[Step], order: Iterable[int], paired: set[int]) -> set[int]:
    """Those of `paired` that can move to where `order` begins."""
    exposed = set()
    behind_phase: set[int] = set()
    behind_hadamard: set[int] = set()
    for place in order:
        qubits, phase = steps[place]
        blocked = not behind_hadamard.isdisjoint(qubits)
        blocked |= phase is None and qubits[0] in behind_phase
        if place in paired and not blocked:
            exposed.add(place)
        else:
            (behind_hadamard if phase is None else behind_phase).update(qubits)
    return exposed
