"""Counts as text for a terminal."""

from __future__ import annotations

import shutil
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from zetac.run.result import Result

_MOST_ROWS = 32
_LONGEST_BAR = 40
_EIGHTHS = " ▏▎▍▌▋▊▉"


def histogram(result: Result) -> str:
    """A bar for each of the commonest outcomes, in their order, and how many shots were kept."""
    return "\n".join([*_bars(result), kept_line(result)])


def kept_line(result: Result) -> str:
    if result.kept == result.shots:
        return f"kept {result.kept} of {result.shots} shots on {result.backend}"
    return (
        f"kept {result.kept} of {result.shots} shots on {result.backend} "
        f"({result.kept / result.shots:.1%}); the rest failed post-selection"
    )


def _bars(result: Result) -> list[str]:
    if not result.counts:
        return []
    commonest = sorted(result.counts, key=lambda bits: (-result.counts[bits], bits))[:_MOST_ROWS]
    most = result.counts[commonest[0]]
    digits = len(str(most))
    room = shutil.get_terminal_size().columns - len(commonest[0]) - digits - 12
    longest = max(10, min(_LONGEST_BAR, room))
    lines = []
    for bits in sorted(commonest):
        count = result.counts[bits]
        whole, part = divmod(max(1, round(8 * longest * count / most)), 8)
        bar = ("█" * whole + _EIGHTHS[part]).rstrip()
        lines.append(
            f"{bits or '(no outputs)'}  {count:>{digits}}  {count / result.kept:6.1%}  {bar}"
        )
    if others := len(result.counts) - len(commonest):
        shots = result.kept - sum(result.counts[bits] for bits in commonest)
        lines.append(f"… and {others} more, in {shots} shots; --json lists every outcome")
    return lines
