"""PyZX's phases, which count half turns, as ours and back.

A variable means the same on both sides: binding it to one number gives one matrix. So its
coefficient gains or loses a factor of π on the way.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from numbers import Rational
from typing import Any

from pyzx.symbolic import Poly, Term

from zetac_passes.errors import DiagramError
from zetac_passes.phase import Phase

_PI = Fraction(math.pi)
_PLAIN_DENOMINATOR = 1024


def half_turns(phase: Phase, variable: Callable[[str], Any]) -> Any:
    """`variable` gives PyZX's `Var` for a name. Radians keep a float's precision."""
    constant = Fraction(phase.pi)
    if phase.radians:
        constant = (constant + Fraction(Phase(radians=phase.radians).constant / math.pi)) % 2
    if not phase.terms:
        return constant
    terms = [(_in_half_turns(c), Term([(variable(name), 1)])) for name, c in phase.terms]
    return Poly(terms + [(constant, Term([]))] * bool(constant))


def phase_of(angle: Any) -> Phase:
    if not isinstance(angle, Poly):
        return Phase(_real(angle))
    constant, terms = Fraction(0), []
    for coefficient, term in angle.terms:
        if not term.vars:
            constant += _real(coefficient)
        elif [power for _, power in term.vars] == [1]:
            terms.append((term.vars[0][0].name, _in_radians(_real(coefficient))))
        else:
            raise DiagramError(f"the phase `{angle}` is not linear in its variables")
    return Phase(constant, terms=terms)


def _real(number: Any) -> Fraction:
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if number.imag or not math.isfinite(number.real):
        raise DiagramError(f"the phase `{number}` is not a real number")
    return Fraction(float(number.real))


def _in_radians(coefficient: Fraction) -> Fraction:
    """Undoes the rounding of `_in_half_turns`, so that a coefficient 2 comes back as 2."""
    exact = coefficient * _PI
    near = exact.limit_denominator(_PLAIN_DENOMINATOR)
    return near if abs(near - exact) <= 2 * math.ulp(exact) else exact


def _in_half_turns(coefficient: Fraction) -> Fraction | float:
    exact = coefficient / _PI
    return exact if exact.denominator <= _PLAIN_DENOMINATOR else float(exact)
