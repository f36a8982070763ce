"""Which of several exact circuits for one map is best."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from zetac_passes.circuit import Circuit
from zetac_passes.cost import Cost
from zetac_passes.extraction.blocks import Norm
from zetac_passes.extraction.wiring import Wiring

SAME_SCALE = 1e-9  # logarithms of scales that are this close differ only by rounding
_CLOSE, _IN_REACH = 0.3, 1.0  # logarithms of a ratio of prices that search may overturn


@dataclass(frozen=True)
class Candidate:
    circuit: Circuit
    log2_scale: float  # the block is 2^this times the matrix

    @staticmethod
    def of(wiring: Wiring) -> Candidate:
        return Candidate(wiring.to_circuit(), -wiring.log2)

    @cached_property
    def cost(self) -> Cost:
        return Cost.of(self.circuit)

    @property
    def postselected(self) -> int:
        return self.circuit.width - self.circuit.outputs

    def chance(self, norm: Norm) -> float | None:
        """Of success on the best input. None if it is not known, or is too small for a float."""
        if not self.postselected:
            return 1.0
        if norm.log2 is None:
            return None
        log2 = 2 * (self.log2_scale + norm.log2)
        if abs(log2 - round(log2)) < SAME_SCALE:
            log2 = round(log2)
        return 2.0**log2 or None

    def per_shot(self, norm: Norm) -> float:
        """Two-qubit gates, and one more, for each shot kept."""
        return (1 + self.cost.twoq) / (self.chance(norm) or 1e-300)


def contenders(candidates: list[Candidate], norm: Norm, objective: str) -> list[Candidate]:
    """Those that chance alone does not rule out. The first candidate is the program as written.

    One that is shown to succeed on every input comes first, and of those one with no spare qubit.
    If the program as written might be certain, nothing less likely may take its place.
    """
    if clean := [candidate for candidate in candidates if not candidate.postselected]:
        return clean
    top = max(candidate.log2_scale for candidate in candidates)
    likeliest = [c for c in candidates if c.log2_scale > top - SAME_SCALE]
    shown = norm.isometry and likeliest[0].chance(norm) == 1
    if objective == "success" or shown or may_be_certain(candidates, norm):
        return likeliest
    return candidates


def may_be_certain(candidates: list[Candidate], norm: Norm) -> bool:
    """Whether nothing shows that the first candidate can fail."""
    first = candidates[0]
    beaten = any(other.log2_scale > first.log2_scale + SAME_SCALE for other in candidates)
    return (
        not beaten and norm.isometry is not False and (norm.log2 is None or first.chance(norm) == 1)
    )


def ranked(candidates: list[Candidate], objective: str) -> list[Candidate]:
    """Best first, by the objective's cost for each kept shot: (1 + cost) / chance."""
    if len(candidates) == 1:
        return candidates
    return sorted(candidates, key=lambda candidate: _rank(candidate, objective))


def promising(candidates: list[Candidate], objective: str) -> list[int]:
    """Which of these, all lightly polished, could be best after a search.

    They are the best two, if close, and the best of the likeliest: search cannot change a chance.
    """
    first: dict[_Rank, int] = {}
    for k, candidate in enumerate(candidates):
        first.setdefault(_rank(candidate, objective), k)
    ranks = sorted(first)
    chosen = [rank for rank in ranks[:2] if rank.log2_price <= ranks[0].log2_price + _CLOSE]
    likeliest = min(ranks, key=lambda rank: rank.log2_rarity)
    if likeliest not in chosen and likeliest.log2_price <= ranks[0].log2_price + _IN_REACH:
        chosen.append(likeliest)
    return [first[rank] for rank in chosen]


class _Rank(NamedTuple):
    """Lower is better. The logarithms are off by a constant that all circuits of a map share."""

    log2_price: float  # (1 + cost) / chance
    log2_rarity: float  # 1 / chance
    postselected: int
    cost: tuple[int, ...]


def _rank(candidate: Candidate, objective: str) -> _Rank:
    cost, rarity = candidate.cost.key(objective), -2 * candidate.log2_scale
    price = math.log2(1 + cost[0]) + rarity
    return _Rank(round(price, 9), round(rarity, 9), candidate.postselected, cost)
