"""Compares two diagrams by contracting them, one independent part at a time."""

from __future__ import annotations

import cmath
import random
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from zetac_passes.contraction import Array, contract, is_zero_beyond_doubt
from zetac_passes.diagram import Diagram
from zetac_passes.equivalence.parts import Part, parts
from zetac_passes.equivalence.samples import Point, deciding_grid, described, generic_points
from zetac_passes.equivalence.standard import RESOLUTION, ROUNDING, Standard
from zetac_passes.errors import TooLargeError
from zetac_passes.phase import Phase
from zetac_passes.verdict import Verdict

_WORK_PER_SPIDER = 4000  # NumPy's overhead, in multiplications
_PHASE_TOLERANCE = 1e-8


class _Pair(NamedTuple):
    """One part's two matrices. `same` is None where rounding could account for the gap."""

    first: Array
    second: Array
    same: bool | None


def compare_dense(
    first: Diagram, second: Diagram, standard: Standard, work: float
) -> Verdict | None:
    """None if the matrices are too large for `work`, or too close to tell apart."""
    pieces = parts(first, second)
    points = generic_points(first.parameters + second.parameters, 6 if standard.phase_counts else 2)
    try:
        for point in points:
            pairs = [_contracted(part, point, standard, work / len(points)) for part in pieces]
            if any(pair.same is None for pair in pairs):
                return None
            zero = (
                first.scalar.is_zero or any(not pair.first.any() for pair in pairs),
                second.scalar.is_zero or any(not pair.second.any() for pair in pairs),
            )
            if all(zero):
                continue
            if any(zero) or not all(pair.same for pair in pairs):
                state = _witness(pieces, pairs, len(first.inputs), zero)
                if any(zero):
                    return Verdict(
                        "no", f"only the {'first' if zero[0] else 'second'} is zero{state}"
                    )
                return Verdict("no", f"they differ{state}{described(point)}")
            if standard.phase_counts:
                gap = float((first.scalar.phase - second.scalar.phase).bound(point))
                gap += sum(cmath.phase(np.vdot(pair.second, pair.first)) for pair in pairs)
                if (wrong := phase_fault(gap, point)) is not None:
                    return wrong
        if all(_equal_everywhere(part, standard, work) for part in pieces):
            return Verdict("yes", "shown by contraction")
    except TooLargeError:
        pass
    return None


def phase_fault(gap: float, point: Point) -> Verdict | None:
    gap = cmath.phase(cmath.exp(1j * gap))
    if abs(gap) < _PHASE_TOLERANCE:
        return None
    return Verdict("no", f"they differ by a global phase of {gap:.6g}{described(point)}")


def _equal_everywhere(part: Part, standard: Standard, work: float) -> bool:
    phases = part.first.phases + part.second.phases
    if not any(phase.terms for phase in phases) or not (part.first.inputs or part.first.outputs):
        return True
    most = int(work / (_WORK_PER_SPIDER * len(phases)))
    grid = deciding_grid(part.first, part.second, most)
    if grid is None:
        return False
    points = list(grid)
    return all(_contracted(part, point, standard, work / len(points)).same for point in points)


def _contracted(part: Part, point: Point, standard: Standard, work: float) -> _Pair:
    sides = [part.first.bound(point), part.second.bound(point)]
    found = [contract(side, most_work=work) for side in sides]
    first, second = (each.matrix for each in found)
    too_fine = any(map(standard.too_fine, {*part.first.phases, *part.second.phases}))
    if not (first.any() and second.any()):
        both = not (first.any() or second.any())
        is_clear = not too_fine and (both or any(map(is_zero_beyond_doubt, sides, found)))
        return _Pair(first, second, both if is_clear else None)
    gap = _gap(first, second)
    if gap > ROUNDING:
        # Post-selection can magnify rounding, so measure by how much.
        shaken = (contract(_shaken(side), most_work=work).matrix for side in sides)
        noise = ROUNDING + sum(map(_gap, (first, second), shaken))
        if gap > max(100 * noise, 100 * standard.dust):
            return _Pair(first, second, False)
        if gap > min(max(5 * noise, 100 * standard.dust), RESOLUTION):
            return _Pair(first, second, None)
    return _Pair(first, second, None if too_fine else True)


def _shaken(diagram: Diagram) -> Diagram:
    draw = random.Random(0)
    nudges = [Phase(radians=ROUNDING * share) for share in (-1, -0.6, 0.7, 0.9)]
    return replace(diagram, phases=[phase + draw.choice(nudges) for phase in diagram.phases])


def _gap(first: Array, second: Array) -> float:
    """The largest entry of `first` less the nearest multiple of `second`."""
    size = np.vdot(second, second).real or 1
    return float(np.abs(first - second * (np.vdot(second, first) / size)).max())


def _witness(pieces: list[Part], pairs: list[_Pair], inputs: int, zero: tuple[bool, bool]) -> str:
    """An input on which the outputs are not multiples of one another."""
    if not inputs:
        return ""
    kets = [(1 + 0j, 0)]
    told = any(zero)
    for part, pair in zip(pieces, pairs, strict=True):
        if pair.same or told:
            # Any column will do that the maps do not annihilate.
            weights = np.linalg.norm(pair.second if zero[0] else pair.first, axis=0)
            local = [(1 + 0j, int(weights.argmax()))]
        else:
            local, told = _telling_input(pair.first, pair.second), True
        kets = [
            (c * d, index | sum((column >> k & 1) << wire for k, wire in enumerate(part.inputs)))
            for c, index in kets
            for d, column in local
        ]
    return " on the input " + " + ".join(f"{_factor(c)}|{index:0{inputs}b}⟩" for c, index in kets)


def _telling_input(first: Array, second: Array) -> list[tuple[complex, int]]:
    """A basis state if one tells them apart, and otherwise a sum of two."""
    overlaps = np.einsum("ij,ij->j", second.conj(), first)
    sizes = [np.linalg.norm(matrix, axis=0) for matrix in (first, second)]
    ratios = overlaps / np.where(sizes[1] > 1e-12, sizes[1] ** 2, np.inf)
    apart = np.abs(first - second * ratios).max(axis=0) + sizes[1] * (sizes[0] < 1e-12)
    j = int(sizes[1].argmax())
    drift = np.abs(ratios - ratios[j]) * sizes[1]
    if apart.max() >= drift.max() * 1e-3:
        return [(1, int(apart.argmax()))]
    k = int(drift.argmax())
    along = np.vdot(first[:, j], first[:, k]) / sizes[0][j] ** 2
    if np.linalg.norm(first[:, k] - along * first[:, j]) > 1e-6 * sizes[0][k]:
        return [(1, min(j, k)), (1, max(j, k))]
    # The two columns are parallel, so take the mixture that only the first map annihilates.
    return [(1, k), (complex(-along), j)]


def _factor(c: complex) -> str:
    return "" if abs(c - 1) < 1e-12 else f"({c.real + 0:.10g}{c.imag + 0:+.10g}i)"
