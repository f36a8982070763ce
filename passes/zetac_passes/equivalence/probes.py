"""Looks for an input on which two wide maps differ, without building either matrix."""

from __future__ import annotations

import random
from dataclasses import replace

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.contraction import contract
from zetac_passes.diagram import Diagram
from zetac_passes.equivalence.samples import described, generic_points
from zetac_passes.errors import TooLargeError
from zetac_passes.phase import HALF_PI, ZERO
from zetac_passes.scalar import ONE
from zetac_passes.verdict import Verdict
from zetac_passes.zx.simplify import reduce

_PREPARATIONS = {
    "0": [],
    "1": [(Op.X, ZERO)],
    "+": [(Op.H, ZERO)],
    "i": [(Op.H, ZERO), (Op.P, HALF_PI)],
}
_RANDOM_PROBES = 6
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
            a, b = (reduce(_product_state(label).then(diagram)) for diagram in maps)
            if _not_parallel(a, b):
                state = f" on the input |{label}⟩" if width else ""
                return Verdict("no", f"they differ{state}{described(point)}")
    except TooLargeError:
        pass
    return None


def _product_state(label: str) -> Diagram:
    gates = [
        Gate(op, (qubit,), phase)
        for qubit, letter in enumerate(reversed(label))
        for op, phase in _PREPARATIONS[letter]
    ]
    return Circuit(len(label), gates, ZERO, 0, len(label)).to_diagram()


def _not_parallel(a: Diagram, b: Diagram) -> bool:
    """Cauchy and Schwarz: |⟨a|b⟩|² = ⟨a|a⟩⟨b|b⟩ only for parallel states."""
    norms = _log2_overlap(a, a) + _log2_overlap(b, b)
    # A norm of zero may be rounding, so it shows nothing.
    return 2 * _log2_overlap(a, b) < norms - _CLEAR_GAP


def _log2_overlap(a: Diagram, b: Diagram) -> float:
    return contract(reduce(b.then(a.adjoint())), most_work=_WORK).log2
