"""A small map as kets, bras or a matrix."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from zetac_passes.contraction import contract
from zetac_passes.diagram import Diagram
from zetac_passes.errors import TooLargeError

_MOST_STATE_WIRES, _MOST_TERMS = 20, 16
_MOST_INPUTS, _MOST_OUTPUTS = 3, 4
_MOST_WIDTH, _MOST_WORK = 22, 3e8
_NOISE = 1e-12


def amplitudes(diagram: Diagram) -> str:
    """Scaled as `zetac.matrix` scales, or else a line that says why there is nothing to show."""
    inputs, outputs = len(diagram.inputs), len(diagram.outputs)
    if names := diagram.parameters:
        return f"(its matrix depends on {', '.join(names[:8])}{', …' * (len(names) > 8)})"
    if inputs and outputs:
        small = inputs <= _MOST_INPUTS and outputs <= _MOST_OUTPUTS
    else:
        small = inputs + outputs <= _MOST_STATE_WIRES
    try:
        matrix = contract(diagram, _MOST_WIDTH, _MOST_WORK).normalise() if small else None
    except TooLargeError:
        matrix = None
    if matrix is None:
        return f"(its {'matrix' if inputs else 'state'} is too large to show)"
    if not matrix.any():
        return "0 (the zero map: no circuit for it could succeed)"
    if inputs and outputs:
        return _table(matrix.tolist(), inputs, outputs)
    if not inputs and not outputs:
        return _number(matrix[0, 0])
    vector = matrix.ravel()
    present = np.flatnonzero(abs(vector) > _NOISE)
    shown = sorted(present[np.argsort(-abs(vector[present]).round(9), kind="stable")[:_MOST_TERMS]])
    form = "⟨{:0{}b}|" if inputs else "|{:0{}b}⟩"
    terms = [_term(vector[k], form.format(k, inputs + outputs)) for k in shown]
    terms += [f"… ({len(present) - len(shown):,} more)"] * (len(present) > len(shown))
    return " + ".join(terms).replace("+ -", "- ")


def _term(amplitude: complex, ket: str) -> str:
    number = _number(amplitude)
    if abs(amplitude.real) > _NOISE and abs(amplitude.imag) > _NOISE:
        number = f"({number})"
    return {"1": "", "-1": "-"}.get(number, number) + ket


def _table(rows: Sequence[Sequence[complex]], inputs: int, outputs: int) -> str:
    cells = [["", *(f"⟨{k:0{inputs}b}|" for k in range(2**inputs))]]
    cells += [[f"|{k:0{outputs}b}⟩", *map(_number, row)] for k, row in enumerate(rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in cells)


def _number(value: complex) -> str:
    real, imaginary = (f"{x:.4g}" if abs(x) > _NOISE else "" for x in (value.real, value.imag))
    if imaginary:
        imaginary = {"1": "", "-1": "-"}.get(imaginary, imaginary) + "i"
    return "+".join(filter(None, (real, imaginary))).replace("+-", "-") or "0"
