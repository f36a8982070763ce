"""Angles as OpenQASM text that reads back as the very same floats."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from qiskit.circuit import Parameter, ParameterExpression

from zetac.diagnostics import fault
from zetac_passes.interop.angles import linear_form

# The fractions of π that are written as such have denominators that divide this.
_DENOMINATORS = 2**12 * 3**2 * 5 * 7
_FUNCTIONS = {"asin": "arcsin", "acos": "arccos", "atan": "arctan"}


def angle_text(value: Any, names: Mapping[Parameter, str]) -> str:
    if isinstance(value, float):
        return _number(value)
    return " + ".join(angle_terms(value, names)).replace("+ -", "- ") or "0"


def angle_terms(value: Any, names: Mapping[Parameter, str]) -> list[str]:
    """Texts that add up to the angle, none of them zero."""
    if not isinstance(value, ParameterExpression) or not value.parameters:
        return [_number(float(value))] if float(value) else []
    form = linear_form(value)
    if form is None:
        return [_formula(value, names)]
    constant, slopes = form
    terms = [_multiple(slope, names[parameter]) for parameter, slope in slopes.items() if slope]
    return terms + angle_terms(constant, names)


def _multiple(slope: float, name: str) -> str:
    if abs(slope) == 1:
        return name if slope > 0 else f"-{name}"
    return f"{_decimal(slope)}*{name}"


def _formula(value: ParameterExpression, names: Mapping[Parameter, str]) -> str:
    present = sorted(value.parameters, key=lambda parameter: parameter.name)
    # Stand-ins first: a parameter's own name may look like a function, or like a formula.
    stand_ins = {parameter: Parameter(f"<{k}>") for k, parameter in enumerate(present)}
    text = str(value.subs(stand_ins))
    if unknown := re.search(r"\b(abs|sign|conj)\(", text):
        raise fault(f"OpenQASM has no function `{unknown[1]}`", "write QPY with --emit qpy")
    text = re.sub(r"\ba(sin|cos|tan)\b", lambda match: _FUNCTIONS[match[0]], text)
    return re.sub(r"<(\d+)>", lambda match: names[present[int(match[1])]], text)


def _number(value: float) -> str:
    if not math.isfinite(value):
        raise fault(f"an angle must be a finite number, not {value}")
    if not value:
        return "0"
    steps = value / math.pi * _DENOMINATORS if abs(value) < 100 else 0.5
    if abs(steps - round(steps)) < 1e-6:
        top, bottom = Fraction(round(steps), _DENOMINATORS).as_integer_ratio()
        if top * math.pi / bottom == value:
            factor = {1: "", -1: "-"}.get(top, f"{top}*")
            return f"{factor}pi/{bottom}" if bottom > 1 else f"{factor}pi"
    return _decimal(value)


def _decimal(value: float) -> str:
    """Strict OpenQASM 2 wants a point in every real number."""
    text = repr(float(value))
    return text if "." in text else text.replace("e", ".0e")
