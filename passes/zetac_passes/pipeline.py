"""Diagram in, exact circuit out: build the candidates, polish those that can win, keep the best."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property

from zetac_passes.circuit import Circuit
from zetac_passes.diagram import Diagram
from zetac_passes.errors import NotUnitaryError, ZeroMapError
from zetac_passes.extraction.effects import causes
from zetac_passes.extraction.ranking import SAME_SCALE, Candidate, contenders, promising, ranked
from zetac_passes.extraction.routes import Routes
from zetac_passes.options import Options
from zetac_passes.polish import polish, polished_forms
from zetac_passes.zx.graph import Graph

_MOST_ALTERNATIVES = 4
# Removing post-selection should take about as long as PyZX's `full_reduce`, and polishing is most
# of the time. So a result with more two-qubit gates than `_QUICK` gets part of the usual search.
_DISGUISED_SHARE, _QUICK = 1 / 3, 200


@dataclass(frozen=True)
class Result:
    circuit: Circuit
    log2_scale: float  # the circuit's block is 2^this times the diagram's matrix
    chance: float | None  # of success on the best input; None where that is not cheap to know
    causes: list[Hashable]  # the origins of the effects that made post-selection necessary
    alternatives: list[Circuit]  # other exact circuits with the same chance
    _simplified: Graph = field(repr=False)

    @cached_property
    def diagram(self) -> Diagram:
        """The simplified diagram, which has the same matrix."""
        return self._simplified.to_diagram()


def compile_diagram(diagram: Diagram, options: Options) -> Result:
    """Raises ZeroMapError if rewriting or a small contraction shows that the matrix is zero."""
    routes = Routes(diagram, options)
    chosen = contenders(routes.candidates, routes.norm, options.objective)
    written = routes.candidates[0]
    was_disguised = written.postselected and not chosen[0].postselected
    if options.level == 2 and was_disguised and written.cost.twoq > _QUICK:
        options = replace(options, share=options.share * _DISGUISED_SHARE)
    best, *others = _polished(chosen, options)
    alternatives: list[Circuit] = []
    for other in others:
        same = abs(other.log2_scale - best.log2_scale) < SAME_SCALE
        if same and other.circuit.width == best.circuit.width:
            alternatives += [other.circuit] * (other.circuit not in (best.circuit, *alternatives))
    return Result(
        best.circuit,
        best.log2_scale,
        best.chance(routes.norm),
        causes(routes.graph, routes.opened) if best.postselected else [],
        alternatives[:_MOST_ALTERNATIVES],
        routes.simplified,
    )


def _polished(candidates: list[Candidate], options: Options) -> list[Candidate]:
    """Best first. Each level of polish goes only to those that the level below left in front."""
    objective = options.objective

    def at(level: int, chosen: list[Candidate]) -> list[Candidate]:
        progress = options.progress if level == options.level else None
        settings = replace(options, level=level, progress=progress)
        return [
            Candidate(circuit, candidate.log2_scale)
            for candidate in chosen
            for circuit in polished_forms(candidate.circuit, settings)
        ]

    if options.level < 2 or len(candidates) == 1:
        return ranked(at(options.level, candidates), objective)
    cheap = replace(options, level=1, progress=None)
    rough = [replace(c, circuit=polish(c.circuit, cheap)) for c in candidates]
    found = ranked(at(2, [candidates[k] for k in promising(rough, objective)]) + rough, objective)
    return found if options.level == 2 else ranked(at(3, found[:1]) + found, objective)


def extract_unitary(diagram: Diagram) -> Circuit:
    """The diagram's unitary with its phase kept: unpolished, and as written if it can be.

    Raises NotUnitaryError unless a circuit with no spare qubit is found.
    """
    inputs, outputs = len(diagram.inputs), len(diagram.outputs)
    if inputs != outputs:
        raise NotUnitaryError(f"it takes {inputs} wires to {outputs}")
    try:
        routes = Routes(diagram, Options(level=2, objective="success"), for_control=True)
    except ZeroMapError:
        raise NotUnitaryError("its matrix is zero") from None
    if clean := [candidate for candidate in routes.candidates if not candidate.postselected]:
        return min(clean, key=lambda candidate: candidate.cost.key("t")).circuit
    if routes.norm.isometry is False:
        raise NotUnitaryError("its matrix is not a multiple of a unitary")
    raise NotUnitaryError("no circuit without post-selection was found for it")
