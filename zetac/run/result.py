"""The counts of a run, and how they come from a circuit's classical bits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple


@dataclass(frozen=True)
class Result:
    """`counts` holds the outputs of the `kept` shots that passed post-selection, bit 0 last."""

    counts: dict[str, int]
    shots: int
    kept: int
    backend: str

    def __str__(self) -> str:
        from zetac.run.histogram import histogram

        return histogram(self)

    def _repr_mimebundle_(self, **_: Any) -> Any:
        from zetac.notebook import counts_bundle

        return counts_bundle(self)


class Readout(NamedTuple):
    """The classical bits to count, lowest first, and those that must be 0 in a kept shot."""

    shown: tuple[int, ...]
    postselected: tuple[int, ...]

    def result(self, outcomes: Mapping[int, int], backend: str) -> Result:
        """Bit k of an outcome is the circuit's classical bit k."""
        failed = sum(1 << bit for bit in self.postselected)
        width = max(self.shown, default=0) + 1
        places = [-1 - bit for bit in reversed(self.shown)]
        counts: Counter[str] = Counter()
        for outcome, count in outcomes.items():
            if not outcome & failed:
                bits = f"{outcome:0{width}b}"
                counts["".join([bits[place] for place in places])] += count
        return Result(dict(sorted(counts.items())), sum(outcomes.values()), counts.total(), backend)
