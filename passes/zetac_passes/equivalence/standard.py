"""What counts as equal, given that some angles arrive as floats."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from zetac_passes.phase import Phase

ROUNDING = 1e-13  # how far an angle may have moved on its way through a float
RESOLUTION = 1e-9  # contraction cannot be trusted to see an angle smaller than this
_LAST_DIGITS = 2e-15
_SYNTHESIS_ERROR = 1e-11


@dataclass(frozen=True)
class Standard:
    """With `phase_counts` the factor between the maps must be positive, and not only non-zero."""

    phase_counts: bool
    dust: float  # a float angle this close to a multiple of π/4 is that multiple
    finest: float  # an angle this close to one is not dust: somebody wrote an angle as fine

    @staticmethod
    def for_equivalence(written: Iterable[Phase]) -> Standard:
        offsets = (
            (phase.nearest_eighth()[1], phase) for phase in set(written) if phase.eighths < 0
        )
        # acos(sqrt(1/2)) misses π/4 by rounding, and not because anybody meant it to.
        meant = (offset for offset, phase in offsets if offset > _rounding_of(phase))
        finest = min(meant, default=1.0) / 1000
        return Standard(False, min(ROUNDING, finest), finest)

    @staticmethod
    def for_verification() -> Standard:
        """A compiled circuit holds floats, so it cannot be held to a finer angle than they are."""
        return Standard(True, _SYNTHESIS_ERROR, math.inf)

    def swept(self, phase: Phase) -> Phase:
        """The phase without its dust."""
        if not phase.radians:
            return phase
        eighths, offset = phase.nearest_eighth()
        return Phase(Fraction(eighths, 4), terms=phase.terms) if offset < self.dust else phase

    def too_fine(self, phase: Phase) -> bool:
        """Whether contraction would take this angle for a multiple of π/4, which it is not."""
        return phase.is_nearly_eighth(RESOLUTION) and phase.nearest_eighth()[1] >= self.finest


def _rounding_of(phase: Phase) -> float:
    return _LAST_DIGITS * abs(float(max(-10, min(phase.radians, 10))))
