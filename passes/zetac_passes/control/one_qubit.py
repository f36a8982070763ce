"""Any run of gates on one qubit under control, with as few controlled phases as possible."""

from __future__ import annotations

import cmath
import math

from zetac_passes.control.matching import peel
from zetac_passes.control.steps import Step, under, undone
from zetac_passes.phase import HALF_PI, PI, QUARTER_PI, ZERO, Phase


def controlled_run(run: list[Step], controls: tuple[int, ...]) -> list[Step]:
    outer, middle = peel(run)
    if all(step.phase for step in middle):
        inner = [under(controls, step) for step in middle]
    elif any(step.phase and step.phase.terms for step in middle):
        inner = _between_reflections(middle, controls)
    else:
        inner = _in_eigenbasis(middle, controls)
    return outer + inner + undone(outer)


def _in_eigenbasis(run: list[Step], controls: tuple[int, ...]) -> list[Step]:
    """Turn the run's axis to Z, where it is one phase. Angles are computed as floats."""
    (a, b), (c, d) = (1 + 0j, 0j), (0j, 1 + 0j)
    for _, phase in run:
        if phase is None:
            a, b, c, d = (entry * math.sqrt(0.5) for entry in (a + c, b + d, a - c, b - d))
        else:
            c, d = c * phase.exp(), d * phase.exp()
    centre = cmath.phase(a * d - b * c) / 2
    a, c = a / cmath.exp(1j * centre), c / cmath.exp(1j * centre)
    half_angle = math.atan2(math.hypot(a.imag, abs(c)), a.real)
    tilt = Phase.snapped(math.atan2(abs(c), -a.imag))
    bearing = ZERO if tilt.is_pauli else Phase.snapped(cmath.phase(c))
    qubit = run[0].qubits
    turn = [Step(qubit, PI - bearing), Step(qubit), Step(qubit, -tilt), Step(qubit)]
    phases = [
        Step(controls + qubit, Phase.snapped(2 * half_angle)),
        Step(controls, Phase.snapped(centre - half_angle)),
    ]
    return turn + phases + undone(turn)


def _between_reflections(run: list[Step], controls: tuple[int, ...]) -> list[Step]:
    """Each P(a)·H·P(b)·H·P(c) takes two controlled Y's (Barenco et al., quant-ph/9503016)."""
    qubit = run[0].qubits
    angles = [ZERO]
    for _, phase in run:
        if phase is None:
            angles.append(ZERO)
        else:
            angles[-1] += phase
    steps = []
    if len(angles) % 2 == 0:
        # H is e^{-iπ/4}·S·H·S·H·S.
        angles[-2:] = angles[-2] + HALF_PI, HALF_PI, angles[-1] + HALF_PI
        steps.append(Step(controls, -QUARTER_PI))
    h = Step(qubit)
    y = [Step(qubit, -HALF_PI), h, Step(controls + qubit, PI), h, Step(qubit, HALF_PI)]
    for place in range(1, len(angles), 2):
        a = angles[0].half() if place == 1 else ZERO
        b, c = angles[place].half(), angles[place + 1].half()
        steps += [Step(qubit, a - c), *y, Step(qubit, -a - c), h, Step(qubit, -b), h, *y]
        steps += [h, Step(qubit, b), h, Step(qubit, c + c), Step(controls, a + b + c)]
    return steps
