"""Level 3: rounds of seeded attempts on each piece, with the same result on any executor."""

from __future__ import annotations

import random
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

from zetac_passes.circuit import Circuit
from zetac_passes.cost import Cost
from zetac_passes.options import Options
from zetac_passes.polish.annealing.anneal import Annealing
from zetac_passes.polish.improve import is_settled, rebuilt, refine, work_for


class _Step(NamedTuple):
    """Take a circuit, build it anew for `aim` if one is given, and anneal it."""

    parent: int | None  # a rank among the best so far, or None for the input
    aim: str | None = None
    boost: int = 6  # the effort of building anew, as a multiple of level 2's

    def start(self, given: Circuit, ranked: list[Circuit]) -> Circuit:
        return given if self.parent is None else ranked[self.parent % len(ranked)]


_PARENTS = 3
_ANNEALING_BOOST = 3


def _rounds(objective: str) -> list[list[_Step]]:
    again = [_Step(k) for k in range(8)]
    if objective == "t":
        anew, onward = _Step(None, "t"), _Step(0, "t")
        return [[anew, anew, anew, onward], [onward, _Step(1, "t")], [_Step(0, "twoq"), *again[:3]]]
    # Fewer T gates often need fewer two-qubit gates.
    fresh = [_Step(None), _Step(None, objective), _Step(None, "t", 1)] * 2
    mixed = [_Step(0, objective), _Step(0, "t", 1), *again[:6]]
    return [[*fresh, _Step(0, objective), _Step(0)], mixed, mixed, again]


@dataclass(frozen=True)
class _Attempt:
    start: Circuit
    step: _Step
    objective: str
    effort: int
    seed: int

    def run(self) -> Circuit:
        circuit, objective = self.start, self.objective
        if self.step.aim:
            circuit = rebuilt(circuit, self.step.aim, self.seed, self.step.boost * self.effort)
        heat = random.Random(self.seed).uniform(0.03, 0.1)
        work = work_for(self.start, _ANNEALING_BOOST * self.effort)
        return refine(circuit, objective, Annealing(work, self.seed, heat, objective == "depth"))


def search(
    pieces: list[Circuit], improved: list[Circuit], effort: int, options: Options
) -> Generator[tuple[int, Circuit], None, None]:
    """After each attempt, a piece's number and its best form so far, `improved` included."""
    objective, rounds = options.objective, _rounds(options.objective)
    ranked = {k: [c] for k, c in enumerate(improved) if not is_settled(c, objective)}
    done, total = 0, len(ranked) * sum(map(len, rounds))
    for steps in rounds:
        jobs = [(k, step) for k in ranked for step in steps]
        starts = [step.start(pieces[k], ranked[k]) for k, step in jobs]
        attempts = [
            _Attempt(start, step, objective, effort, seed)
            for seed, (start, (_, step)) in enumerate(zip(starts, jobs, strict=True), 2 + done)
        ]
        with closing(_results(attempts, options)) as results:
            for (k, _), result in zip(jobs, results, strict=True):
                found = sorted([*ranked[k], result], key=lambda c: Cost.of(c).key(objective))
                ranked[k] = found[:_PARENTS]
                yield k, found[0]
                done += 1
                if options.progress:
                    options.progress(done, total)


def _results(attempts: list[_Attempt], options: Options) -> Generator[Circuit, None, None]:
    """In order. What has not started is cancelled if the caller stops early."""
    if options.executor is None:
        yield from map(_Attempt.run, attempts)
        return
    futures = []
    try:
        for attempt in attempts:
            futures.append(options.executor.submit(_Attempt.run, attempt))
        for future in futures:
            yield future.result()
    finally:
        for future in futures:
            future.cancel()
