"""Values of the parameters at which two diagrams are compared."""

from __future__ import annotations

import itertools
import math
import random
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction

from zetac_passes.diagram import Diagram

Point = dict[str, float]


def generic_points(names: Iterable[str], count: int) -> list[Point]:
    """Seeded values with no special relation between them. With no names there is one point."""
    ordered = sorted(set(names))
    draw = random.Random(0)
    points = [{name: round(draw.uniform(-7, 7), 3) for name in ordered} for _ in range(count)]
    return points if ordered else [{}]


def deciding_grid(first: Diagram, second: Diagram, most: int) -> Iterator[Point] | None:
    """Points that settle proportionality at every value, or None if that takes more than `most`.

    Each 2×2 minor of the two flattened matrices is a polynomial in e^{i·unit·θ} whose degree is
    at most the sum of θ's coefficients. If it is zero at more points than that, it is always zero.
    """
    coefficients: dict[str, list[Fraction]] = defaultdict(list)
    for phase in first.phases + second.phases:
        for name, coefficient in phase.terms:
            coefficients[name].append(abs(coefficient))
    axes, size = {}, 1
    for name, found in sorted(coefficients.items()):
        denominator = math.lcm(*(c.denominator for c in found))
        unit = Fraction(math.gcd(*(int(c * denominator) for c in found)), denominator)
        count = int(sum(found) / unit) + 1
        if (size := size * count) > most:
            return None
        # The offset keeps clear of the special angles at which a map may vanish.
        axes[name] = [(k + 0.3137) * math.tau / count / float(unit) for k in range(count)]
    return (dict(zip(axes, point, strict=True)) for point in itertools.product(*axes.values()))


def described(point: Point) -> str:
    values = ", ".join(f"{name} = {value:g}" for name, value in point.items())
    return f" when {values}" if values else ""
