"""Counts a stage's work, so that a runaway program is refused and does not hang."""

from __future__ import annotations

from zetac import limits
from zetac.source import Span


class Budget:
    def __init__(self) -> None:
        self.left = self.most = limits.EXPANSION.value

    def spend(self, steps: int, span: Span | None) -> None:
        self.left -= steps
        if self.left < 0:
            self.run_out(steps, span)

    def run_out(self, steps: int, span: Span | None) -> None:
        raise limits.EXPANSION.exceeded(span)
