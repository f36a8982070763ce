"""The angles that a caller gives to the parameters of a circuit or a graph."""

from __future__ import annotations

import math
import sys
from collections.abc import Collection, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

from zetac.diagnostics import fault
from zetac.phrases import did_you_mean
from zetac.syntax.characters import typed_name

Values = Mapping[str, Any]


def angles(values: Values, known: Collection[str]) -> dict[str, float]:
    """The values as radians, each under the name of one of the `known` parameters."""
    found = {}
    for name, value in _entries(values):
        name = name if name in known else typed_name(name)
        if name not in known:
            raise fault(f"there is no parameter named `{name}`", did_you_mean(name, known))
        if isinstance(value, str):
            from zetac.frontend import constant

            value = constant(value)
        if isinstance(value, int) and abs(value) > sys.float_info.max:
            raise fault(f"the value of `{name}` is too large for an angle")
        if not isinstance(value, Real) or not math.isfinite(value):
            raise fault(f"the value of `{name}` must be a finite number, not `{value}`")
        found[name] = float(value)
    return found


def _entries(values: Values) -> Iterator[tuple[str, Any]]:
    """A list given for `w` stands for `w[0]`, `w[1]` and so on."""
    for name, value in values.items():
        name = getattr(name, "name", str(name))  # a Qiskit Parameter stands for its name
        value = value.tolist() if hasattr(value, "tolist") else value
        if isinstance(value, Sequence) and not isinstance(value, str):
            yield from ((f"{name}[{k}]", entry) for k, entry in enumerate(value))
        else:
            yield name, value
