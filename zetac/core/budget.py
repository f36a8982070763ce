"""Counts a stage's work, so that a runaway program is refused and does not hang."""

from __future__ import annotations

from zetac import limits
from zetac.source import Span


class Budget:
    def __init__(self, most: int | None = None) -> None:
        self.left = self.most = limits.EXPANSION.value if most is None else most

    def spend(self, steps: int, span: Span | None) -> None:
        self.left -= steps
        if self.left < 0:
            raise limits.EXPANSION.exceeded(span)
