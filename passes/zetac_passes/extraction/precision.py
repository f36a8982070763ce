"""Whether a contracted matrix can be built into a circuit, or is partly rounding error."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from zetac_passes.contraction import Contracted, contract
from zetac_passes.diagram import Diagram, Kind
from zetac_passes.phase import PI, Phase
from zetac_passes.scalar import Scalar

_MOST_ERROR = 4e-9
_TRIALS = 2


def is_precise(diagram: Diagram, found: Contracted) -> bool:
    """Contract again, in ways that round differently, and compare.

    They differ where tiny angles leave a matrix that is the rest of a near cancellation.
    """
    if found.log2 == -math.inf:
        return False
    for trial in range(_TRIALS):
        again = contract(_turned(diagram, trial))
        if not math.isclose(again.log2, found.log2, abs_tol=1):
            return False
        if np.abs(again.matrix * 2 ** (again.log2 - found.log2) - found.matrix).max() > _MOST_ERROR:
            return False
    return True


def _turned(diagram: Diagram, trial: int) -> Diagram:
    """The same map, with both terms of each non-Clifford spider turned by an arbitrary angle."""
    result = replace(
        diagram, kinds=list(diagram.kinds), phases=list(diagram.phases), edges=list(diagram.edges)
    )
    for v, kind in enumerate(diagram.kinds):
        if kind is not Kind.BOUNDARY and not diagram.phases[v].is_clifford:
            turn = Phase(radians=math.sqrt(0.3 + v % 7 + 7.1 * trial))
            hub = result.add_vertex(kind, PI)
            result.add_edge(v, hub, True)
            result.add_edge(hub, result.add_vertex(kind, turn), True)
            result.phases[v] += turn
            result.scalar *= Scalar(-turn)
    return result
