"""Exact numbers: a ratio, plus a multiple of π, plus a linear form in the parameters."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from zetac_passes.phase import ZERO, Phase, Rational

# Below this a decimal is the ratio that it spells, so that 0.1 + 0.2 is 0.3. Above it, that ratio
# and the float that other tools read would differ by a visible angle, so it is the float.
_SPELLED_BELOW = 1024


@dataclass(frozen=True, slots=True)
class Real:
    """`ratio` + `pi`·π + Σ coefficient·parameter. `decimal`: it came from a float."""

    ratio: Rational = 0
    pi: Rational = 0
    terms: tuple[tuple[str, Rational], ...] = ()
    decimal: bool = False

    def __float__(self) -> float:
        return float(self.ratio) + math.pi * float(self.pi)

    def scaled(self, factor: Rational, decimal: bool = False) -> Real:
        terms = tuple((name, c * factor) for name, c in self.terms) if factor else ()
        ratio, pi = self.ratio and self.ratio * factor, self.pi and self.pi * factor
        return Real(ratio, pi, terms, self.decimal or decimal)


Number: TypeAlias = int | Real

PI = Real(pi=1)


def real(number: Number) -> Real:
    return number if isinstance(number, Real) else Real(number)


def symbol(name: str) -> Real:
    return Real(terms=((name, 1),))


def from_float(value: float) -> Real:
    """The value must be finite."""
    return Real(Fraction(repr(value) if abs(value) < _SPELLED_BELOW else value), decimal=True)


def to_phase(number: Number) -> Phase:
    if isinstance(number, int):
        return Phase(radians=number) if number else ZERO
    return Phase(number.pi, number.ratio, number.terms)


def show_number(number: Number) -> str:
    """As a program would write it. A huge integer is cut short."""
    number = real(number)
    parts = [_multiple(c, name, "*", number.decimal) for name, c in number.terms]
    if number.pi:
        parts.append(_multiple(number.pi, "π", "", number.decimal))
    if number.ratio or not parts:
        parts.append(_show_ratio(number.ratio, number.decimal))
    return " + ".join(parts).replace("+ -", "- ")


def _multiple(coefficient: Rational, name: str, times: str, decimal: bool) -> str:
    if decimal and coefficient.denominator > 1:
        return _show_ratio(coefficient, decimal) + times + name
    top = {1: "", -1: "-"}.get(coefficient.numerator, _digits(coefficient.numerator) + times)
    return top + name + _over(coefficient)


def _show_ratio(ratio: Rational, decimal: bool) -> str:
    return repr(float(ratio)) if decimal else _digits(ratio.numerator) + _over(ratio)


def _over(ratio: Rational) -> str:
    return f"/{_digits(ratio.denominator)}" if ratio.denominator > 1 else ""


def _digits(integer: int) -> str:
    if integer.bit_length() < 200:
        return str(integer)
    return f"{'-' * (integer < 0)}10^{math.log10(abs(integer)):.1f}"
