"""Operators and functions on numbers. What can be exact is, and the rest is rounded to a float."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from zetac import limits
from zetac.core.numbers import PI, Number, Real, from_float, real, show_number
from zetac.diagnostics import ZetaError
from zetac.expansion.errors import DivisionByZero, NotConstant, NotFinite, NotLinear, Undefined
from zetac.source import Span
from zetac_passes.phase import Rational

FUNCTIONS = ("sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "exp", "log")

BITS_A_STEP = 256
_SMALL = 2**62
_DECIMAL_BITS = 256
_ON_INTEGERS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "//": operator.floordiv,
    "%": operator.mod,
}
_COMPARE: dict[str, Callable[[Rational, Rational], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
# The sines that are ratios, by their angle in units of π.
_SINES = {Fraction(0): Fraction(0), Fraction(1, 6): Fraction(1, 2), Fraction(1, 2): Fraction(1)}
_SINES |= {-angle: -sine for angle, sine in _SINES.items()}
_ARCSINES = {sine: angle for angle, sine in _SINES.items()}


def literal(text: str, span: Span) -> Number:
    if text == "π":
        return PI
    if not text.isdigit():
        return finite(float(text), span)
    if len(text) > 18:
        limits.NUMBER_SIZE.check(int(len(text.lstrip("0")) * math.log2(10)) - 3, span)
        return int(Decimal(text))  # `int` refuses a long string of digits
    return int(text)


def finite(value: float, span: Span | None) -> Real:
    if not math.isfinite(value):
        raise ZetaError(NotFinite(span))
    return from_float(value)


def calculate(symbol: str, a: Number, b: Number, span: Span) -> Number:
    try:
        if type(a) is int and type(b) is int and symbol in _ON_INTEGERS:
            result = _ON_INTEGERS[symbol](a, b)
            if not -_SMALL < result < _SMALL:
                limits.NUMBER_SIZE.check(result.bit_length(), span)
            return result
        return _settled(_ON_REALS[symbol](real(a), real(b), span), span)
    except ZeroDivisionError:
        raise ZetaError(DivisionByZero(span)) from None
    except OverflowError:
        raise ZetaError(NotFinite(span)) from None


def effort(number: Number) -> int:
    """An operand's share of one operation, in steps. Ratios are several times slower than ints."""
    ratio = number if isinstance(number, int) else number.ratio or number.pi
    bits = ratio.numerator.bit_length() + ratio.denominator.bit_length()
    return 3 + bits // BITS_A_STEP + (0 if isinstance(number, int) else len(number.terms))


def negated(number: Number) -> Number:
    return -number if isinstance(number, int) else number.scaled(-1)


def compare(symbol: str, a: Number, b: Number, span: Span) -> bool:
    if isinstance(a, int) and isinstance(b, int):
        return _COMPARE[symbol](a, b)
    difference = _subtract(real(a), real(b), span)
    if difference.terms:
        raise ZetaError(NotConstant(span, difference.terms[0][0]))
    return _COMPARE[symbol](_approximate(difference), 0)


def evaluate(function: str, argument: Number, span: Span) -> Number:
    x = _constant(real(argument), span)
    if (exact := _exactly(function, x)) is not None:
        return _settled(exact, span)
    try:
        if function == "log" and not x.pi and x.ratio.denominator == 1:
            return from_float(math.log(x.ratio.numerator))
        if function in ("sin", "cos", "tan"):
            x = Real(x.ratio, x.pi % 2)
        if function == "tan" and not x.ratio and x.pi % 1 == Fraction(1, 2):
            raise ValueError
        return finite(getattr(math, function)(float(x)), span)
    except ValueError:
        raise ZetaError(Undefined(span, function, show_number(argument))) from None
    except OverflowError:
        raise ZetaError(NotFinite(span)) from None


def _exactly(function: str, x: Real) -> Real | None:
    """The value at the few arguments where it is a ratio, or a ratio times π."""
    half = Fraction(1, 2)
    if function in ("sin", "cos") and not x.ratio:
        angle = (x.pi + half * (function == "cos") + half) % 2 - half
        sine = _SINES.get(angle if angle <= half else 1 - angle)
        return None if sine is None else Real(sine)
    if function == "tan" and not x.ratio and x.pi % 1 in (0, half / 2, 3 * half / 2):
        return Real(round(math.tan(math.pi * (x.pi % 1))))
    if x.pi or x.decimal:
        return None
    if function in ("asin", "acos") and x.ratio in _ARCSINES:
        angle = _ARCSINES[Fraction(x.ratio)]
        return Real(pi=angle if function == "asin" else half - angle)
    if function == "atan" and x.ratio in (-1, 0, 1):
        return Real(pi=x.ratio * half / 2)
    if function == "sqrt" and x.ratio >= 0:
        root = Fraction(math.isqrt(x.ratio.numerator), math.isqrt(x.ratio.denominator))
        return Real(root) if root * root == x.ratio else None
    return Real(1 - x.ratio) if (function, x.ratio) in (("exp", 0), ("log", 1)) else None


def _add(a: Real, b: Real, span: Span) -> Real:
    terms = a.terms or b.terms
    if a.terms and b.terms:
        totals = dict(a.terms)
        for name, coefficient in b.terms:
            totals[name] = totals.get(name, 0) + coefficient
        terms = tuple(sorted(term for term in totals.items() if term[1]))
    return Real(a.ratio + b.ratio, a.pi + b.pi, terms, a.decimal or b.decimal)


def _subtract(a: Real, b: Real, span: Span) -> Real:
    return _add(a, b.scaled(-1), span)


def _multiply(a: Real, b: Real, span: Span) -> Real:
    if b.terms or (b.pi and not (a.pi or a.terms)):
        a, b = b, a
    if _constant(b, span).pi:
        return _rounded(a).scaled(_approximate(b), True)
    return a.scaled(b.ratio, b.decimal)


def _divide(a: Real, b: Real, span: Span) -> Real:
    if not _constant(b, span).pi:
        return a.scaled(Fraction(1, b.ratio), b.decimal)
    if not a.terms and a.ratio * b.pi == a.pi * b.ratio:
        return Real(Fraction(a.pi) / b.pi, decimal=a.decimal or b.decimal)
    return _rounded(a).scaled(1 / Fraction(_approximate(b)), True)


def _floor_divide(a: Real, b: Real, span: Span) -> Real:
    return Real(math.floor(_approximate(_divide(_constant(a, span), b, span))))


def _remainder(a: Real, b: Real, span: Span) -> Real:
    return _subtract(a, b.scaled(_floor_divide(a, b, span).ratio), span)


def _power(base: Real, exponent: Real, span: Span) -> Real:
    if _constant(exponent, span) == Real(1):
        return base
    ratio = Fraction(_constant(base, span).ratio)
    if not (base.pi or exponent.pi) and exponent.ratio.denominator == 1:
        power = exponent.ratio.numerator
        bits = (max(abs(ratio.numerator), ratio.denominator).bit_length() - 1) * abs(power)
        decimal = base.decimal or exponent.decimal
        if not decimal and bits > _DECIMAL_BITS:
            limits.NUMBER_SIZE.check(bits, span)
        if not decimal or bits <= _DECIMAL_BITS:
            return Real(ratio**power, decimal=decimal)
    value = float(base) ** float(exponent)
    if isinstance(value, complex):
        raise ZetaError(Undefined(span, f"^({show_number(exponent)})", show_number(base)))
    return finite(value, span)


_ON_REALS = {
    "+": _add,
    "-": _subtract,
    "*": _multiply,
    "/": _divide,
    "//": _floor_divide,
    "%": _remainder,
    "^": _power,
}


def _constant(number: Real, span: Span) -> Real:
    if number.terms:
        raise ZetaError(NotLinear(span, number.terms[0][0]))
    return number


def _approximate(number: Real) -> Rational:
    return number.ratio + number.pi * Fraction(math.pi) if number.pi else number.ratio


def _rounded(number: Real) -> Real:
    return Real(_approximate(number), 0, number.terms, True)


def _settled(number: Real, span: Span) -> Number:
    """An integer if it is one, and within the limits on size."""
    parts = (number.ratio, number.pi, *(coefficient for _, coefficient in number.terms))
    bits = max(max(p.numerator.bit_length(), p.denominator.bit_length()) for p in parts)
    if bits > _DECIMAL_BITS:
        if number.decimal:
            ratio, pi, *coefficients = (finite(float(part), span).ratio for part in parts)
            terms = zip((name for name, _ in number.terms), coefficients, strict=True)
            return Real(ratio, pi, tuple(term for term in terms if term[1]), True)
        limits.NUMBER_SIZE.check(bits, span)
        for _, coefficient in number.terms:
            finite(float(coefficient), span)
    if number.pi or number.terms or number.decimal or number.ratio.denominator > 1:
        return number
    return number.ratio.numerator
