"""Qiskit's floats and parameter expressions as exact angles, and back."""

from __future__ import annotations

import math
import operator
import re
import uuid
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import (
    CircuitInstruction,
    Parameter,
    ParameterExpression,
    ParameterVector,
    ParameterVectorElement,
)
from qiskit.circuit.library import GlobalPhaseGate

from zetac_passes.errors import DiagramError
from zetac_passes.phase import Phase, Rational, Terms

_ELEMENT = re.compile(r"(.+)\[(0|[1-9][0-9]{0,5})\]")
_NOT_FINITE = re.compile("inf|NaN")
# Beyond this, floats lie so far apart that none can stand for a fraction of π.
_LARGEST_SNAPPED = 1e9
_SHORT_SUM, _LONGEST_SUM = 8, 500


class Angle(NamedTuple):
    """Like a `Phase`, but not taken modulo 2π: RZ(θ + 2π) is not RZ(θ)."""

    pi: Rational = 0
    radians: Rational = 0
    terms: Terms = ()

    def times(self, factor: Rational) -> Phase:
        terms = [(name, coefficient * factor) for name, coefficient in self.terms]
        return Phase(self.pi and self.pi * factor, self.radians and self.radians * factor, terms)


@lru_cache(maxsize=4096)
def numeric_angle(value: float) -> Angle:
    if not math.isfinite(value):
        raise DiagramError(f"an angle must be a finite number, not {value}")
    if abs(value) < _LARGEST_SNAPPED and (phase := Phase.snapped(value)).is_exact:
        return Angle(phase.pi + 2 * round((value / math.pi - phase.pi) / 2))
    return Angle(radians=Fraction(value))


class Symbols:
    """What each name in a phase stands for in Qiskit.

    `names` should list all of a vector's elements: QPY cannot hold one vector at two lengths.
    With `opaque`, an expression that is not linear gets a name of its own. Otherwise it is refused.
    """

    def __init__(self, names: Iterable[str] = (), *, opaque: bool = False) -> None:
        self._opaque = opaque
        self._meanings: dict[str, ParameterExpression] = {}
        self._lengths: dict[str, int] = {}
        for element in filter(None, map(_ELEMENT.fullmatch, names)):
            self._lengths[element[1]] = max(self._lengths.get(element[1], 0), int(element[2]) + 1)

    def angle(self, value: Any) -> Angle:
        if not isinstance(value, ParameterExpression) or not value.parameters:
            return numeric_angle(_real(value))
        form = linear_form(value)
        if form is None:
            if not is_finite(value):
                raise DiagramError(f"an angle must be a finite number, not {value}")
            if not self._opaque:
                raise DiagramError(f"the angle {value} is not linear in its parameters")
            return Angle(terms=((self._name_for(value), Fraction(1)),))
        constant, slopes = form
        self._meanings.update((parameter.name, parameter) for parameter in slopes)
        terms = tuple((parameter.name, Fraction(slope)) for parameter, slope in slopes.items())
        return numeric_angle(constant)._replace(terms=terms)

    def _name_for(self, expression: ParameterExpression) -> str:
        name = f"\0{expression}"
        # The text of an expression is no proof of its identity: a parameter may be named `a + b`.
        while self._meanings.setdefault(name, expression) != expression:
            name += "'"
        return name

    def expression(self, phase: Phase) -> Any:
        """A float or a `ParameterExpression`, whose constant part is `phase.constant`."""
        return _summed(self.parts(phase)) if phase.terms else phase.constant

    def parts(self, phase: Phase) -> list[Any]:
        """The terms of `expression(phase)`."""
        terms = [
            self.parameter(name) if slope == 1 else self.parameter(name) * _plain(slope)
            for name, slope in phase.terms
        ]
        return [*terms, phase.constant]

    def parameter(self, name: str) -> ParameterExpression:
        if name not in self._meanings:
            self._meanings[name] = self._new_parameter(name)
        return self._meanings[name]

    def _new_parameter(self, name: str) -> Parameter:
        element = _ELEMENT.fullmatch(name)
        if not element:
            return Parameter(name, uuid=_identity(name))
        # Qiskit sorts a vector's elements by index, and other parameters as text.
        stem, index = element[1], int(element[2])
        length = max(self._lengths.get(stem, 0), index + 1)
        vector = ParameterVector(stem, length, uuid=_identity(f"{stem}[]"))
        return ParameterVectorElement(vector, index)


def linear_form(expression: ParameterExpression) -> tuple[float, dict[Parameter, float]] | None:
    """The constant and the slope in each parameter, or None if the expression is not linear."""
    if isinstance(expression, Parameter):
        return 0.0, {expression: 1.0}
    parameters = sorted(expression.parameters, key=lambda parameter: parameter.name)
    # sign() is flat wherever it has a derivative, yet it is no constant.
    if "sign(" in str(expression):
        return None
    try:
        slopes = {p: _real(expression.gradient(p)) for p in parameters}
        constant = _real(expression.bind(dict.fromkeys(parameters, 0)))
    except (ArithmeticError, RuntimeError, TypeError, ValueError):
        return None
    return (constant, slopes) if all(map(math.isfinite, (constant, *slopes.values()))) else None


def is_finite(angle: Any) -> bool:
    """Whether no number in it is infinite or NaN."""
    if not isinstance(angle, ParameterExpression):
        return not isinstance(angle, float) or math.isfinite(angle)
    if not _NOT_FINITE.search(str(angle)):
        return True
    # That may have been a parameter's name.
    nameless = {parameter: Parameter(f"<{k}>") for k, parameter in enumerate(angle.parameters)}
    return not _NOT_FINITE.search(str(angle.subs(nameless)))


def keep_parameters(circuit: QuantumCircuit, parameters: Iterable[Parameter]) -> None:
    """Binding a parameter that has cancelled would fail, so it stays in the phase, times 0."""
    present = set(circuit.parameters)
    if lost := [0 * parameter for parameter in parameters if parameter not in present]:
        add_global_phase(circuit, lost)


def add_global_phase(circuit: QuantumCircuit, parts: list[Any]) -> None:
    """Qiskit binds a sum of n parameters in about n³ steps, so a very long one becomes n gates."""
    symbolic = [part for part in parts if isinstance(part, ParameterExpression)]
    if len(symbolic) > _LONGEST_SUM:
        for part in symbolic:
            circuit._append(CircuitInstruction(GlobalPhaseGate(part)))
        parts = [part for part in parts if not isinstance(part, ParameterExpression)]
    circuit.global_phase = _summed([circuit.global_phase, *parts])


def added(left: Any, right: Any) -> Any:
    """Qiskit takes minutes to add two sums of 100 terms, but not to add each term in turn."""
    sums = all(len(getattr(side, "parameters", ())) > _SHORT_SUM for side in (left, right))
    if not sums or (form := linear_form(right)) is None:
        return left + right
    constant, slopes = form
    return _summed([left, constant, *(slope * parameter for parameter, slope in slopes.items())])


def _summed(parts: list[Any]) -> Any:
    """Floats and expressions, one at a time, for the reason given at `added`."""
    symbolic = [part for part in parts if isinstance(part, ParameterExpression)]
    number = math.fsum(part for part in parts if not isinstance(part, ParameterExpression))
    return reduce(operator.add, [*symbolic, number] if number or not symbolic else symbolic)


def _identity(name: str) -> uuid.UUID:
    """An identity drawn from the name keeps QPY repeatable, and lets compiled circuits compose."""
    return uuid.uuid5(uuid.NAMESPACE_OID, name)


def _real(value: Any) -> float:
    if isinstance(value, float):
        return value
    number = complex(value.numeric() if isinstance(value, ParameterExpression) else value)
    if number.imag:
        raise DiagramError(f"an angle must be a real number, not {number}")
    return number.real


def _plain(number: Fraction) -> int | float:
    return number.numerator if number.denominator == 1 and abs(number) < 2**31 else float(number)
