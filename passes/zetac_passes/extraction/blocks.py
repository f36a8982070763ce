"""One connected part of a diagram, and what its matrix shows if it is small enough to find."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from zetac_passes.errors import TooLargeError
from zetac_passes.extraction.closed import zero_map
from zetac_passes.extraction.wiring import Wiring
from zetac_passes.zx.graph import Graph

if TYPE_CHECKING:
    from zetac_passes.contraction import Contracted

_MOST_WIRES = 18
_MOST_WIDTH = 21
_MOST_WORK = 3e7
# The most wires, inputs and outputs together, of a matrix that is synthesised.
_MOST_DENSE, _MOST_DIAGONAL = 10, 16


class Norm(NamedTuple):
    """The largest singular value of a map, and whether it is a multiple of an isometry."""

    log2: float | None = None  # None here and below: not known
    isometry: bool | None = None

    @staticmethod
    def product(norms: Iterable[Norm]) -> Norm:
        log2: float | None = 0.0
        isometry: bool | None = True
        for norm in norms:
            log2 = None if log2 is None or norm.log2 is None else log2 + norm.log2
            isometry = False if norm.isometry is False else isometry and norm.isometry
        return Norm(log2, isometry)

    def joined(self, other: Norm) -> Norm:
        """All that two findings about one map show."""
        return Norm(
            other.log2 if self.log2 is None else self.log2,
            other.isometry if self.isometry is None else self.isometry,
        )


class Block:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.inputs = sorted(port.wire for port in graph.inputs.values())
        self.outputs = sorted(port.wire for port in graph.outputs.values())
        self.is_symbolic = any(phase.terms for phase in graph.phases.values())

    @staticmethod
    def all_of(graph: Graph) -> list[Block]:
        """Their tensor product is `graph`, but for its scalar."""
        return [Block(graph.part(spiders)) for spiders in graph.components()]

    @cached_property
    def _contracted(self) -> Contracted | None:
        """Parameters take arbitrary values. Raises ZeroMapError if the matrix is zero."""
        if len(self.inputs) + len(self.outputs) > _MOST_WIRES:
            return None
        from zetac_passes.contraction import contract, is_zero_beyond_doubt

        diagram = self.graph.to_diagram()
        try:
            # A symbolic map that vanishes at two unrelated points vanishes everywhere.
            for point in (2, 3) if self.is_symbolic else (2,):
                values = {x: math.sqrt(point + 5 * k) for k, x in enumerate(diagram.parameters)}
                found = contract(diagram.bound(values), _MOST_WIDTH, _MOST_WORK)
                if found.log2 > -math.inf:
                    return found
                if not is_zero_beyond_doubt(diagram, found):
                    return None
        except TooLargeError:
            return None
        raise zero_map()

    @cached_property
    def norm(self) -> Norm:
        """Raises ZeroMapError."""
        narrows = len(self.inputs) > len(self.outputs)
        if self._contracted is None:
            return Norm(None, False if narrows else None)
        import numpy as np

        matrix, log2 = self._contracted
        values = np.linalg.svd(matrix, compute_uv=False)
        isometry = not narrows and bool(values[-1] > values[0] * (1 - 1e-12))
        if self.is_symbolic:
            return Norm(None, None if isometry else False)
        return Norm(log2 + math.log2(values[0]), isometry)

    @cached_property
    def synthesis_cost(self) -> float:
        """A low guess at the CNOTs that synthesis needs; infinite if it is out of reach."""
        wires = len(self.inputs) + len(self.outputs)
        if self.is_symbolic or wires > _MOST_DIAGONAL or self._contracted is None:
            return math.inf
        from zetac_passes.extraction.synthesis import is_diagonal

        if is_diagonal(self._contracted.matrix):
            return len(self.inputs)
        return 2.0 ** (wires - 2) - 1 if wires <= _MOST_DENSE else math.inf

    @cached_property
    def synthesised(self) -> Wiring | None:
        """A wiring equal to the block, whose chance of success is 1 on the best input."""
        if self.synthesis_cost == math.inf or self._contracted is None:
            return None
        from zetac_passes.extraction.precision import is_precise
        from zetac_passes.extraction.synthesis import synthesised

        if not is_precise(self.graph.to_diagram(), self._contracted):
            return None
        if (wiring := synthesised(self._contracted.matrix)) is None:
            return None
        return replace(
            wiring,
            inputs={self.inputs[k]: q for k, q in wiring.inputs.items()},
            outputs={self.outputs[k]: q for k, q in wiring.outputs.items()},
            log2=wiring.log2 + self._contracted.log2,
        )
