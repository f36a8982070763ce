"""Angles as short labels."""

from __future__ import annotations

import math
import re
from typing import Any

from zetac.draw.scene import plain
from zetac_passes.phase import Phase

_LONG_DECIMAL = re.compile(r"(?<![\w.])\d+\.\d{4,}(?:e[-+]?\d+)?")


def phase_label(phase: Phase) -> str:
    """Multiples of π are exact. A decimal is in radians, and is cut to four digits."""
    return _tidied(str(phase))


def angle_label(angle: Any) -> str:
    """The label of a Qiskit gate's parameter."""
    if getattr(angle, "parameters", None):
        return _tidied(_LONG_DECIMAL.sub(lambda match: _in_pis(float(match[0])), str(angle)))
    return _tidied(_in_pis(float(angle)))


def _in_pis(radians: float) -> str:
    phase = Phase.snapped(radians)
    # A rotation's angle matters modulo 4π, so it is shown as it stands.
    if not phase.is_exact or abs(radians) > 100 or 0 < abs(radians) < 1e-6:
        return f"{radians:.4g}"
    half_turns = phase.pi + 2 * round((radians - math.pi * phase.pi) / math.tau)
    if not half_turns:
        return "0"
    top = {1: "", -1: "-"}.get(half_turns.numerator, str(half_turns.numerator))
    return f"{top}π" + f"/{half_turns.denominator}" * (half_turns.denominator > 1)


def _tidied(text: str) -> str:
    text = _LONG_DECIMAL.sub(lambda match: f"{float(match[0]):.4g}", text)
    return plain(re.sub(r"(?<!\de)-", "−", text).replace("*", "·"))
