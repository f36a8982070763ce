"""Complex factors that neither overflow nor lose their phase."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass

from zetac_passes.phase import ZERO, Phase


@dataclass(frozen=True, slots=True)
class Scalar:
    """e^{i·phase} · 2^log2. Powers of √2 are exact, and zero has `log2` = -∞."""

    phase: Phase = ZERO
    log2: float = 0.0

    @staticmethod
    def of(value: complex) -> Scalar:
        if not value:
            return Scalar(ZERO, -math.inf)
        return Scalar(Phase(radians=cmath.phase(value)), math.log2(abs(value)))

    @property
    def is_zero(self) -> bool:
        return self.log2 == -math.inf

    def conjugate(self) -> Scalar:
        return Scalar(-self.phase, self.log2)

    def __mul__(self, other: Scalar) -> Scalar:
        return Scalar(self.phase + other.phase, self.log2 + other.log2)


ONE = Scalar()
