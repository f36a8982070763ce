"""Parts of a diagram that touch no boundary: they are numbers, and need no gate."""

from __future__ import annotations

import math
from contextlib import suppress

from zetac_passes.errors import TooLargeError, ZeroMapError
from zetac_passes.phase import HALF_PI, PI, ZERO
from zetac_passes.scalar import Scalar
from zetac_passes.zx.graph import Graph
from zetac_passes.zx.simplify import reduced

_MOST_WIDTH = 20
_MOST_WORK = 2e7


def zero_map() -> ZeroMapError:
    return ZeroMapError("the matrix is zero, so no circuit for it could ever succeed")


def without_closed_parts(graph: Graph) -> Graph:
    """The same map, with each closed part moved into the scalar. Raises ZeroMapError.

    A part stays, to be post-selected, if its value depends on a parameter or is too hard to find.
    """
    closed = graph.neighbours.keys() - graph.reach([*graph.inputs, *graph.outputs])
    if closed:
        numbers = reduced(graph.part(closed), 2e6 + 200 * len(closed)).graph
        graph = graph.copy()
        for v in closed:
            graph.remove(v)
        scalar = Scalar(graph.phase + numbers.phase, graph.log2 + numbers.log2)
        for component in numbers.components():
            part = numbers.part(component)
            if (value := _value(part)) is None:
                graph.neighbours |= part.neighbours
                graph.phases |= part.phases
            else:
                scalar *= value
        graph.phase, graph.log2, graph.unused = scalar.phase, scalar.log2, numbers.unused
    if graph.log2 == -math.inf:
        raise zero_map()
    return graph


def _value(part: Graph) -> Scalar | None:
    phases = list(part.phases.values())
    if any(phase.terms for phase in phases):
        return None
    if len(phases) == 1:
        # 1 + e^{iα} = 2·cos(α/2)·e^{iα/2}, and the cosine is taken as a sine to keep it accurate.
        half = phases[0].half()
        size = 2 * math.sin(float(HALF_PI - half if float(half) > 0 else HALF_PI + half))
        return Scalar(half + PI if size < 0 else half, math.log2(abs(size)) if size else -math.inf)
    from zetac_passes.contraction import contract, is_zero_beyond_doubt
    from zetac_passes.extraction.precision import is_precise

    with suppress(TooLargeError):
        found = contract(diagram := part.to_diagram(), _MOST_WIDTH, _MOST_WORK)
        if is_zero_beyond_doubt(diagram, found) or is_precise(diagram, found):
            return Scalar.of(complex(found.matrix[0, 0])) * Scalar(ZERO, found.log2)
    return None
