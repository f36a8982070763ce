"""What a caller asks of the passes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from concurrent.futures import Executor

LEVELS = (0, 1, 2, 3)
OBJECTIVES = ("twoq", "t", "depth", "success")


@dataclass
class Interruption:
    """Set when Ctrl-C ends a search, so that the rest of the compilation starts no other."""

    happened: bool = False


@dataclass(frozen=True)
class Options:
    """`executor` and `progress` never change the result."""

    level: int = 2
    objective: str = "twoq"
    gadgets: bool = False  # keep phase gadgets whole
    share: float = 1.0  # of the level's usual search that polishing may spend
    executor: Executor | None = None  # where the search at level 3 runs; None is this process
    progress: Callable[[int, int], None] | None = None  # called with (done, total)
    interruption: Interruption = field(default_factory=Interruption, compare=False)

    @staticmethod
    def checked(level: int, objective: str, gadgets: bool, executor: Executor | None) -> Options:
        """From the arguments of a public function. Raises ValueError."""
        if level not in LEVELS:
            raise ValueError(f"`optimize` must be 0, 1, 2 or 3, not {level!r}")
        if objective not in OBJECTIVES:
            listed = ", ".join(OBJECTIVES)
            raise ValueError(f"`objective` must be one of {listed}, not {objective!r}")
        return Options(int(level), objective, gadgets, executor=executor)
