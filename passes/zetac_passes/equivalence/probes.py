"""Compares two wide maps on chosen inputs, without building either matrix."""

from __future__ import annotations

import math
import random
from dataclasses import replace

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.contraction import contract
from zetac_passes.diagram import Diagram
from zetac_passes.equivalence.dense import compare_dense
from zetac_passes.equivalence.samples import described, generic_points
from zetac_passes.equivalence.standard import Standard
from zetac_passes.errors import TooLargeError
from zetac_passes.phase import HALF_PI, ZERO, Phase
from zetac_passes.scalar import ONE
from zetac_passes.verdict import Verdict
from zetac_passes.zx.simplify import simplify

_PREPARATIONS = {
    "0": [],
    "1": [(Op.X, ZERO)],
    "+": [(Op.H, ZERO)],
    "i": [(Op.H, ZERO), (Op.P, HALF_PI)],
}
_RANDOM_PROBES = 6
_GENERIC_PROBES = 2
_WORK = 5e7
_CLEAR_GAP = 1e-6


def find_difference(first: Diagram, second: Diagram) -> Verdict | None:
    """ "no", with a product state whose two outputs are not parallel, or None if none was found."""
    point = generic_points(first.parameters + second.parameters, 1)[0]
    if first.scalar.is_zero or second.scalar.is_zero:
        return None
    maps = [replace(diagram.bound(point), scalar=ONE) for diagram in (first, second)]
    width, draw = len(first.inputs), random.Random(0)
    labels = [letter * width for letter in _PREPARATIONS]
    labels += ["".join(draw.choices("01+i", k=width)) for _ in range(_RANDOM_PROBES)]
    try:
        for label in dict.fromkeys(labels):
            probe = _product_state([_PREPARATIONS[letter] for letter in reversed(label)])
            a, b = (simplify(probe.then(diagram)) for diagram in maps)
            if _not_parallel(a, b):
                state = f" on the input |{label}⟩" if width else ""
                return Verdict("no", f"they differ{state}{described(point)}")
    except TooLargeError:
        pass
    return None


def compare_on_generic_inputs(
    first: Diagram, second: Diagram, standard: Standard, work: float
) -> Verdict | None:
    """For isometries only: two of them that agree on a generic state are equal (Freivalds' check).

    Each input has every basis state in it at equal weight, so no entry of a matrix escapes.
    """
    draw = random.Random(0)
    for _ in range(_GENERIC_PROBES):
        angles = [round(draw.uniform(0, math.tau), 4) for _ in first.inputs]
        state = _product_state([[(Op.H, ZERO), (Op.P, Phase(radians=a))] for a in angles])
        verdict = compare_dense(state.then(first), state.then(second), standard, work)
        if verdict is None:
            return None
        if not verdict:
            where = f"on the input whose wire k is |0⟩ + e^(iφk)|1⟩, with φ = {angles}"
            return Verdict("no", f"{verdict.reason}, {where}")
    return Verdict("yes", "shown by contraction on generic inputs")


def _product_state(preparations: list[list[tuple[Op, Phase]]]) -> Diagram:
    gates = [Gate(op, (q,), phase) for q, steps in enumerate(preparations) for op, phase in steps]
    return Circuit(len(preparations), gates, ZERO, 0, len(preparations)).to_diagram()


def _not_parallel(a: Diagram, b: Diagram) -> bool:
    """Cauchy and Schwarz: |⟨a|b⟩|² = ⟨a|a⟩⟨b|b⟩ only for parallel states."""
    norms = _log2_overlap(a, a) + _log2_overlap(b, b)
    # A norm of zero may be rounding, so it shows nothing.
    return 2 * _log2_overlap(a, b) < norms - _CLEAR_GAP


def _log2_overlap(a: Diagram, b: Diagram) -> float:
    return contract(simplify(b.then(a.adjoint())), most_work=_WORK).log2
