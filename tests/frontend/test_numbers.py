"""What is exact stays exact, and the rest agrees with Python's floats."""

import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.programs import lowered, refusal
from zetac.diagnostics import ZetaError
from zetac.frontend import constant
from zetac_passes.phase import Phase


def phase(text):
    return lowered(f"param a, b def main = ζ^({text})").diagram.phases[0]


@pytest.mark.parametrize(
    ("text", "half_turns"),
    [
        ("3π/4", "3/4"),
        ("2pi/8", "1/4"),
        ("2π * 3/8 * 2^2", "1"),
        ("π/2^70", f"1/{2**70}"),
        ("π * 2^-2", "1/4"),
        ("π * (10^30 + 1/3)", "1/3"),
        ("0.25 * π", "1/4"),
        ("π * (7 // 2) / (7 % 4 + 1)", "3/4"),
        ("π * (-7 // 2) / 8", "-1/2"),
        ("(5π/2) % π", "1/2"),
        ("π * ((3π) / (4π))", "3/4"),
        ("π / sqrt(16)", "1/4"),
        ("π * sin(π/6) * cos(π) * tan(π/4)", "-1/2"),
        ("acos(1/2) + asin(-1) + atan(1)", "1/12"),
        ("π * exp(0) + log(1)", "1"),
        ("0.3 + (π/2 - 0.3)", "1/2"),
        ("0.1 + 0.2 - 0.3", "0"),
        ("a + π - 2 * (a / 2)", "1"),
    ],
)
def test_exact_angles(text, half_turns):
    assert phase(text) == Phase(Fraction(half_turns))


@pytest.mark.parametrize(
    "text", ["0.7853981633974483", "3.141592653589793", "1e-300", "1e22", "1e300", "2"]
)
def test_a_decimal_is_radians_and_is_never_rounded(text):
    found = phase(text)
    assert not found.pi and float(found.radians) == float(text)
    assert found.exp() == pytest.approx(complex(math.cos(float(text)), math.sin(float(text))))


def test_angles_are_linear_in_parameters():
    terms = [("a", Fraction(-3, 2)), ("b", 2)]
    assert phase("(b - a) * 2 + a/2 + π/4 + 1") == Phase(Fraction(1, 4), 1, terms)
    assert phase("π * a").terms == (("a", Fraction(math.pi)),)


@pytest.mark.parametrize(
    "text", ["a * b", "1 / a", "a^2", "2^a", "sqrt(a)", "a % 2", "a // 2", "a a"]
)
def test_anything_else_of_a_parameter_is_refused(text):
    assert type(refusal(f"param a, b def main = P[{text}]")).__name__ == "NotLinear"


@pytest.mark.parametrize(
    "text",
    [
        "1/0",
        "1//0",
        "1%0",
        "0^-1",
        "π/0.0",
        "(-8)^(1/3)",
        "sqrt(-1)",
        "log(0)",
        "asin(2)",
        "tan(π/2)",
        "1e999",
        "1e308*10",
        "exp(1000)",
        "10^400",
        "2.0^5000",
        "sin(10^400)",
        "H",
        "⟨⟩",
        "1<2",
        "sqrt",
        "x",
        "def",
    ],
)
def test_what_has_no_finite_value_is_refused(text):
    with pytest.raises(ZetaError):
        constant(text)


def test_long_integers_are_read_exactly():
    assert phase(f"π * ({10**2900 + 1} - 10^2900) / 4") == Phase(Fraction(1, 4))


def _operations(operands):
    binary = st.tuples(operands, st.sampled_from("+-*/"), operands).map(" ".join)
    calls = st.tuples(st.sampled_from(["sin", "cos", "atan", "-"]), operands).map("".join)
    powers = st.tuples(operands, st.sampled_from(["**2", "**3", "**-1"])).map("".join)
    return st.one_of(binary, calls, powers).map("({})".format)


@given(
    st.recursive(
        st.sampled_from(["(1)", "(3)", "(0.7)", "(2.5e-1)", "(pi)"]), _operations, max_leaves=6
    )
)
def test_arithmetic_agrees_with_python(text):
    try:
        expected = eval(text, vars(math).copy())
        found = constant(text)
    except (ZeroDivisionError, ZetaError):
        assert "/" in text or "-1" in text
        return
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-9)
