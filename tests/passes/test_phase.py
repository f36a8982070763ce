import cmath
import math
import pickle
from fractions import Fraction

import pytest
from hypothesis import given

from support.judges import VALUES
from support.strategies import phases
from zetac_passes.phase import HALF_PI, ZERO, Phase


def value(phase):
    return phase.bound(VALUES).exp()


@given(phases(), phases())
def test_arithmetic_is_that_of_the_unit_circle(a, b):
    assert value(a + b) == pytest.approx(value(a) * value(b))
    assert value(a - b) == pytest.approx(value(a) / value(b))
    assert value(a * -3) == pytest.approx(value(a) ** -3)
    assert a.half() * 2 == a
    assert a + b - a - b == ZERO
    assert pickle.loads(pickle.dumps(a)) == a


def test_a_decimal_is_never_a_nice_angle():
    assert not Phase(radians=math.pi / 2).is_clifford
    assert (Phase(radians=0.3) + Phase(Fraction(1, 2), -0.3)).is_clifford


@pytest.mark.parametrize("angle", [1e-300, 3.2, -7.5, 1e18, -1e300])
def test_a_tiny_or_huge_angle_keeps_its_value(angle):
    assert Phase(radians=angle).constant == pytest.approx(cmath.phase(cmath.exp(1j * angle)), 1e-14)


def test_only_a_float_next_to_a_small_fraction_of_pi_is_snapped():
    assert Phase.snapped(math.pi / 2 + 5e-14) == HALF_PI
    assert Phase.snapped(-1e-14) == ZERO
    assert Phase.snapped(-5 * math.pi / 1024) == Phase(Fraction(-5, 1024))
    assert not Phase.snapped(math.pi / 2 + 1e-12).is_exact
    assert not Phase.snapped(math.pi / 2048).is_exact
