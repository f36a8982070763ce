"""Level 3: rounds of seeded attempts on each piece, with the same result on any executor."""

from __future__ import annotations

import random
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass

from zetac_passes.circuit import Circuit
from zetac_passes.cost import Cost
from zetac_passes.options import Options
from zetac_passes.polish.anneal import Annealing
from zetac_passes.polish.improve import is_settled, rebuilt, refine, work_for

# For each round, how many attempts start from the input, and how many resynthesise the best so
# far. The others anneal one of the best again.
_PLAN = ((3, 3), (0, 1), (0, 1), (0, 0))
_ATTEMPTS = 8
_PARENTS = 3
_EFFORT = 3  # of an attempt, as a multiple of level 2's


@dataclass(frozen=True)
class _Attempt:
    start: Circuit
    objective: str
    effort: int
    seed: int
    anew: bool

    def run(self) -> Circuit:
        circuit, objective = self.start, self.objective
        if self.anew:
            circuit = rebuilt(circuit, objective, self.seed, 2 * self.effort)
        heat = random.Random(self.seed).uniform(0.03, 0.1)
        work = work_for(self.start, self.effort)
        return refine(circuit, objective, Annealing(work, self.seed, heat, objective == "depth"))


def search(
    pieces: list[Circuit], improved: list[Circuit], effort: int, options: Options
) -> Generator[tuple[int, Circuit], None, None]:
    """After each attempt, a piece's number and its best form so far, `improved` included."""
    objective = options.objective
    ranked = {k: [best] for k, best in enumerate(improved) if not is_settled(best, objective)}
    done, total = 0, len(ranked) * len(_PLAN) * _ATTEMPTS
    for round_, (fresh, anew) in enumerate(_PLAN):
        owners, attempts = [], []
        for k, parents in ranked.items():
            starts = [pieces[k]] * fresh + parents[:1] * anew + parents * _ATTEMPTS
            for n, start in enumerate(starts[:_ATTEMPTS]):
                seed = 2 + _ATTEMPTS * round_ + n
                owners.append(k)
                attempts.append(
                    _Attempt(start, objective, _EFFORT * effort, seed, 0 <= n - fresh < anew)
                )
        with closing(_results(attempts, options)) as results:
            for k, result in zip(owners, results, strict=True):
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
