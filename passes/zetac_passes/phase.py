"""Exact angles."""

from __future__ import annotations

import cmath
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

Rational = Fraction | int
Terms = tuple[tuple[str, Fraction], ...]

SNAP_DISTANCE = Fraction(1, 10**13)
SNAP_DENOMINATOR = 1024


class Phase:
    """An angle modulo 2π: `pi`·π + `radians` + Σ coefficient·parameter. Immutable.

    Every part is rational (a float is a dyadic ratio), so sums are associative and cancel exactly.
    `eighths` is k if the angle is exactly kπ/4, and -1 otherwise.
    """

    __slots__ = ("eighths", "pi", "radians", "terms")

    pi: Rational
    radians: Rational
    terms: Terms
    eighths: int

    def __init__(
        self,
        pi: Rational = 0,
        radians: Rational | float = 0,
        terms: Iterable[tuple[str, Rational | float]] = (),
    ) -> None:
        self.pi = pi = pi % 2 or 0
        self.radians = (Fraction(radians) if isinstance(radians, float) else radians) or 0
        self.terms = _collected(terms) if terms else ()
        if self.radians or self.terms or 4 % pi.denominator:
            self.eighths = -1
        else:
            self.eighths = pi.numerator * (4 // pi.denominator)

    @staticmethod
    def symbol(name: str) -> Phase:
        return Phase(terms=((name, 1),))

    @staticmethod
    @lru_cache(maxsize=4096)
    def snapped(radians: float) -> Phase:
        """Read an angle from Qiskit, which hands over π/2 as a float."""
        exact = Fraction(radians)
        pi = _pi_for(exact)
        nearest = (exact / pi % 2).limit_denominator(SNAP_DENOMINATOR)
        if abs(exact % (2 * pi) - nearest * pi) <= SNAP_DISTANCE:
            return Phase(nearest)
        return Phase(radians=exact)

    @property
    def is_pauli(self) -> bool:
        return self.eighths in (0, 4)

    @property
    def is_clifford(self) -> bool:
        return self.eighths in (0, 2, 4, 6)

    @property
    def is_exact(self) -> bool:
        """Whether this is a rational multiple of π."""
        return not (self.radians or self.terms)

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.terms)

    @property
    def constant(self) -> float:
        """The part that is free of parameters, in radians, in (-π, π]."""
        if not self.radians:
            return math.pi * float(_centred(self.pi))
        if not self.pi and -3 <= self.radians <= 3:
            return float(self.radians)
        pi = _pi_for(self.radians)
        return float(_centred((self.pi + self.radians / pi) % 2) * pi)

    def __float__(self) -> float:
        if self.terms:
            raise TypeError(f"the phase {self} has unbound parameters")
        return self.constant

    def nearest_eighth(self) -> tuple[int, float]:
        """The multiple of π/4 that is nearest to the constant part, and the distance from it."""
        eighths = round(self.constant / (math.pi / 4))
        return eighths, abs(Phase(self.pi - Fraction(eighths, 4), self.radians).constant)

    def is_nearly_eighth(self, distance: float) -> bool:
        """Whether the constant part misses a multiple of π/4, but by less than `distance`."""
        return self.eighths < 0 and 0 < self.nearest_eighth()[1] < distance

    def exp(self) -> complex:
        """e^{i·self}, exact at the multiples of π/2."""
        if self.is_clifford:
            return (1 + 0j, 1j, -1 + 0j, -1j)[self.eighths // 2]
        return cmath.exp(1j * float(self))

    def bound(self, values: Mapping[str, float | Phase]) -> Phase:
        """Replace the parameters that `values` names."""
        if not self.terms:
            return self
        result = Phase(self.pi, self.radians, [t for t in self.terms if t[0] not in values])
        for name, coefficient in self.terms:
            if name in values:
                value = values[name]
                value = value if isinstance(value, Phase) else Phase(radians=float(value))
                result += value.scaled(coefficient)
        return result

    def scaled(self, factor: Rational) -> Phase:
        """The product with the representative whose multiple of π lies in (-1, 1]."""
        terms = [(name, coefficient * factor) for name, coefficient in self.terms]
        return Phase(_centred(self.pi) * factor, self.radians * factor, terms)

    def half(self) -> Phase:
        """One of the two phases whose double is this one."""
        return self.scaled(Fraction(1, 2))

    def __add__(self, other: Phase) -> Phase:
        if self.eighths >= 0 and other.eighths >= 0:
            return EIGHTHS[(self.eighths + other.eighths) & 7]
        if not other.eighths:
            return self
        if not self.eighths:
            return other
        return Phase(self.pi + other.pi, self.radians + other.radians, self.terms + other.terms)

    def __neg__(self) -> Phase:
        if self.eighths >= 0:
            return EIGHTHS[-self.eighths & 7]
        return Phase(-self.pi, -self.radians, [(name, -c) for name, c in self.terms])

    def __sub__(self, other: Phase) -> Phase:
        return self + -other

    def __mul__(self, times: int) -> Phase:
        if self.eighths >= 0:
            return EIGHTHS[self.eighths * times & 7]
        return self.scaled(times)

    def __bool__(self) -> bool:
        return self.eighths != 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Phase):
            return NotImplemented
        if self.eighths >= 0 or other.eighths >= 0:
            return self.eighths == other.eighths
        return (self.pi, self.radians, self.terms) == (other.pi, other.radians, other.terms)

    def __hash__(self) -> int:
        return self.eighths if self.eighths >= 0 else hash((self.pi, self.radians, self.terms))

    def __reduce__(self) -> tuple[Any, ...]:
        return Phase, (self.pi, self.radians, self.terms)

    def __repr__(self) -> str:
        return f"Phase({self})"

    def __str__(self) -> str:
        parts = [_multiple(coefficient, name) for name, coefficient in self.terms]
        if self.pi:
            pi = _centred(self.pi)
            top = {1: "", -1: "-"}.get(pi.numerator, str(pi.numerator))
            parts.append(f"{top}π" + (f"/{pi.denominator}" if pi.denominator > 1 else ""))
        if self.radians:
            parts.append(repr(Phase(radians=self.radians).constant))
        return " + ".join(parts).replace("+ -", "- ") or "0"


def total(phases: Iterable[Phase]) -> Phase:
    """The sum, in linear time however many parameters there are."""
    parts = [phase for phase in phases if phase.eighths]
    if len(parts) <= 2:
        return sum(parts, ZERO)
    # Most are a few objects many times over, and adding ratios is slow.
    distinct = {id(phase): phase for phase in parts}
    counted = [(distinct[key], times) for key, times in Counter(map(id, parts)).items()]
    return Phase(
        Fraction(sum(phase.pi * times for phase, times in counted if phase.pi)),
        sum(phase.radians * times for phase, times in counted if phase.radians),
        [(name, c * times) for phase, times in counted for name, c in phase.terms],
    )


def _collected(terms: Iterable[tuple[str, Rational | float]]) -> Terms:
    totals: dict[str, Fraction] = {}
    for name, coefficient in terms:
        totals[name] = totals.get(name, 0) + Fraction(coefficient)
    return tuple(sorted(term for term in totals.items() if term[1]))


def _centred(half_turns: Rational) -> Rational:
    return half_turns - 2 if half_turns > 1 else half_turns


def _multiple(coefficient: Fraction, name: str) -> str:
    if abs(coefficient) == 1:
        return name if coefficient > 0 else f"-{name}"
    return f"{coefficient if coefficient.denominator == 1 else float(coefficient)}*{name}"


def _pi_for(radians: Rational) -> Fraction:
    """π with enough bits that `radians` modulo 2π keeps a float's precision, however large."""
    return _pi(256 * (int(radians).bit_length() // 256 + 2))


@cache
def _pi(bits: int) -> Fraction:
    """Machin's formula in fixed point."""

    def arccot(x: int) -> int:
        total, power, k = 0, (1 << bits) // x, 1
        while power:
            total += power // k if k & 2 == 0 else -(power // k)
            power //= x * x
            k += 2
        return total

    return Fraction(16 * arccot(5) - 4 * arccot(239), 1 << bits)


EIGHTHS = tuple(Phase(Fraction(k, 4)) for k in range(8))
ZERO, QUARTER_PI, HALF_PI, PI = EIGHTHS[0], EIGHTHS[1], EIGHTHS[2], EIGHTHS[4]
