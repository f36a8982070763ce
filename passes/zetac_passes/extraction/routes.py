"""The candidates: each way from a diagram to a circuit, and what they show about the map."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from zetac_passes.diagram import Diagram
from zetac_passes.errors import TooLargeError
from zetac_passes.extraction.blocks import Block, Norm
from zetac_passes.extraction.closed import without_closed_parts
from zetac_passes.extraction.core import Core
from zetac_passes.extraction.effects import Held
from zetac_passes.extraction.ranking import SAME_SCALE, Candidate
from zetac_passes.extraction.total import Effort, extracted
from zetac_passes.extraction.windows import with_windows_synthesised
from zetac_passes.extraction.wiring import Wiring
from zetac_passes.options import Options
from zetac_passes.zx.graph import Graph
from zetac_passes.zx.simplify import reduced, tidied

# An isometry with no more outputs than this loses its spare qubits, whatever that costs in gates.
_SMALL = 4
# A reduction that takes this much work for each edge has made the graph too dense to be of use.
_RUINOUS = 500


class Budget(NamedTuple):
    """Work, counted in edges toggled or looked at: some millions a second."""

    spare: float  # for a reduction that can only save gates
    needed: float  # for one that may remove post-selection
    for_each_edge: float  # added to `needed`
    search: float  # for choosing what to open, and what to close


_BUDGETS = (
    Budget(0, 2e5, 0, 5e3),
    Budget(1e5, 2e6, 200, 2e4),
    Budget(2e6, 1e8, 5000, 2e5),
    Budget(5e7, 1e9, 50000, 1e7),
)


class Routes:
    """Building one takes every route that `options` allows. Raises ZeroMapError."""

    def __init__(self, diagram: Diagram, options: Options, for_control: bool = False) -> None:
        """If `for_control`, only a circuit with no spare qubit is wanted, and any such will do."""
        self.options = options
        self.no_spare = for_control or len(diagram.outputs) <= _SMALL
        self.budget = _BUDGETS[options.level]
        self.graph = self.simplified = without_closed_parts(Graph.of(diagram))
        self.candidates: list[Candidate] = []  # the first is the program as written
        self.norm = Norm()
        written, self.opened = extracted(self.graph, Effort(search=_BUDGETS[0].search), True)
        self._add(written)
        if written.postselected:
            self._lessen_postselection(written)
        elif options.level and not for_control:
            self._lessen_gates()

    def _add(self, wiring: Wiring) -> None:
        if not wiring.postselected:
            self.norm = Norm(wiring.log2, True)
        if self.options.level or not self.candidates:
            self.candidates.append(Candidate.of(wiring))

    def _lessen_gates(self) -> None:
        """Nothing is post-selected as written, so a route is dropped once it looks worse."""
        effort = Effort(self.budget.spare, 2 * self.candidates[0].cost.twoq + 8, 0)
        if 20 * self.graph.size() > self.budget.spare:
            return
        self.simplified = without_closed_parts(tidied(self.graph))
        if self.simplified.size() < self.graph.size():
            with suppress(TooLargeError):
                self._add(extracted(self.simplified, effort).wiring)
        reduction = reduced(self.simplified, min(self.budget.spare, _RUINOUS * self.graph.size()))
        if reduction.finished:
            self.simplified = graph = without_closed_parts(reduction.graph)
            if graph.edge_count() - len(graph.neighbours) <= 2 * effort.twoq:
                self._add_from_each_end(graph, effort._replace(fold=not self.options.gadgets))

    def _add_from_each_end(self, graph: Graph, effort: Effort) -> None:
        found = []
        with suppress(TooLargeError):
            found.append(extracted(graph, effort).wiring)
            if len(graph.inputs) == len(graph.outputs):
                found.append(extracted(graph.adjoint(), effort).wiring.adjoint())
        if found:
            self._add(min(found, key=lambda wiring: (wiring.width, wiring.twoq)))

    def _lessen_postselection(self, written: Wiring) -> None:
        work = self.budget.needed + self.budget.for_each_edge * self.graph.size()
        if self.options.level >= 2 and all(p.is_clifford for p in self.graph.phases.values()):
            work = math.inf
        effort = Effort(work, search=self.budget.search, fold=not self.options.gadgets)
        core = self._through_core(effort)
        if all(candidate.postselected for candidate in self.candidates):
            blocks = Block.all_of(self.graph)
            if None in self.norm:
                self._measure(blocks)
            if self.options.level:
                self._keep_effects(effort)
                self._synthesise(core, blocks)
                if improved := with_windows_synthesised(written, 10 * self.budget.search):
                    self._add(improved)

    def _through_core(self, effort: Effort) -> Core | None:
        if 20 * self.graph.size() > effort.work:
            return None
        reduction = reduced(self.graph, effort.work)
        graph = without_closed_parts(reduction.graph)
        if not reduction.finished:
            return None
        if self.options.level:
            self.simplified = graph
        try:
            core = Core.of(graph, effort)
            self._add(core.around(core.opened))
        except TooLargeError:
            return None
        self.norm = self.norm.joined(core.norm)
        with suppress(TooLargeError):
            core = core.narrowed()
            self.norm = self.norm.joined(core.norm)
        return core

    def _measure(self, blocks: list[Block]) -> None:
        """Contract the diagram as written, which can be thin where its core is dense."""
        norms = [Norm(self.graph.log2, True), *(block.norm for block in blocks)]
        self.norm = self.norm.joined(Norm.product(norms))

    def _keep_effects(self, effort: Effort) -> None:
        work = min(effort.work, self.budget.spare)
        if 20 * self.graph.size() > work:
            return
        held = Held.of(self.graph, self.opened, work)
        held = held.with_needless_closed(10 * self.budget.search)
        self.opened = list(held.wires.values())
        with suppress(TooLargeError):
            self._add(held.wiring(effort._replace(work=work)))

    def _synthesise(self, core: Core | None, blocks: list[Block]) -> None:
        """From the matrices of the core's blocks, and from those of the diagram's own parts."""
        if core:
            parts = zip(core.blocks, core.opened, strict=True)
            found = [self._better(block, wiring) for block, wiring in parts]
            if found != core.opened:
                self._add(core.around(found))
        if all(block.synthesis_cost <= self._worth() for block in blocks):
            wirings = [block.synthesised for block in blocks]
            if None not in wirings:
                whole = Wiring.beside(wiring for wiring in wirings if wiring)
                phase, log2 = whole.phase + self.graph.phase, whole.log2 + self.graph.log2
                self._add(replace(whole, phase=phase, log2=log2))

    def _better(self, block: Block, opened: Wiring) -> Wiring:
        if not opened.postselected or block.synthesis_cost > self._worth():
            return opened
        if block.norm.log2 is None or (
            not block.norm.isometry and opened.log2 < block.norm.log2 + SAME_SCALE
        ):
            return opened
        return block.synthesised or opened

    def _worth(self) -> float:
        """The most CNOTs that a synthesis could have and still win."""
        ever = 2.0**20
        if self.norm.log2 is None:
            return ever
        best = [c for c in self.candidates if c.chance(self.norm) == 1]
        if self.norm.isometry:
            if not best or (self.no_spare and all(c.postselected for c in best)):
                return ever
        elif self.options.objective == "success":
            if not best:
                return ever
        else:
            return min(ever, *(c.per_shot(self.norm) for c in self.candidates))
        return min(candidate.cost.twoq for candidate in best)
