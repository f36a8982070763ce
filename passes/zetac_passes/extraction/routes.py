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
from zetac_passes.extraction.ranking import SAME_SCALE, Candidate, may_be_certain
from zetac_passes.extraction.total import Effort, as_written, extracted
from zetac_passes.extraction.windows import with_windows_synthesised
from zetac_passes.extraction.wiring import Wiring
from zetac_passes.options import Options
from zetac_passes.zx.graph import Graph
from zetac_passes.zx.simplify import reduced, reduced_near, tidied

# An isometry with no more outputs than this loses its spare qubits, whatever that costs in gates.
_SMALL = 4
_MOST_PARTS = 10  # of a diagram that is synthesised whole
# A reduction that makes the graph this many times larger will not save gates.
_RUINOUS = 3
# How far from an opened spider the graph is reduced, in turn, before all of it is.
_RADII = (1, 2, 4)
_WORK_AN_EDGE = 20  # of one pass over a graph


class Budget(NamedTuple):
    """Work, counted in edges toggled or looked at: some millions a second."""

    spare: float  # for a route that can only save gates
    needed: float  # for one that may remove post-selection
    for_each_edge: float  # added to `needed`
    search: float  # for choosing what to open, what to close and what to synthesise


_BUDGETS = (
    Budget(0, 2e5, 0, 5e3),
    Budget(1e5, 2e6, 100, 2e4),
    Budget(2e6, 5e7, 500, 2e5),
    Budget(5e7, 2e9, 50000, 1e7),
)
_PLAIN = Effort(search=_BUDGETS[0].search)


class Routes:
    """Building one takes every route that `options` allows. Raises ZeroMapError."""

    def __init__(self, diagram: Diagram, options: Options, for_control: bool = False) -> None:
        """If `for_control`, only a circuit with no spare qubit is wanted, and any such will do."""
        self.options = options
        self.no_spare = for_control or len(diagram.outputs) <= _SMALL
        self.graph = self.simplified = without_closed_parts(Graph.of(diagram))
        self.budget = budget = _BUDGETS[options.level]
        work = budget.needed + budget.for_each_edge * self.graph.size()
        self.effort = Effort(work, search=budget.search, fold=not options.gadgets)
        self.candidates: list[Candidate] = []  # the first is the program as written
        self.norm = Norm()
        written, self.opened = as_written(self.graph, _PLAIN)
        self._add(written)
        if not written.postselected:
            if not for_control:
                self._lessen_gates(self.graph)
        elif not options.level:
            self._find_norm(self._core(self.graph), Block.all_of(self.graph))
        else:
            self._lessen_postselection(written)

    def _add(self, wiring: Wiring) -> None:
        if not wiring.postselected:
            self.norm = Norm(wiring.log2, True)
        self.candidates.append(Candidate.of(wiring))

    def _lessen_gates(self, graph: Graph) -> None:
        """`graph` gave the last candidate, with no spare qubit, so a route must beat its gates."""
        spare = self.budget.spare
        if _WORK_AN_EDGE * graph.size() > spare:
            return
        effort = Effort(spare, 2 * self.candidates[-1].cost.twoq + 8, search=0)
        self.simplified = without_closed_parts(tidied(graph))
        if self.simplified.size() < graph.size():
            with suppress(TooLargeError):
                self._add(extracted(self.simplified, effort).wiring)
        reduction = reduced(self.simplified, spare, _RUINOUS * (graph.size() + 100))
        if reduction.finished:
            self.simplified = graph = without_closed_parts(reduction.graph)
            if graph.edge_count() - len(graph.neighbours) <= 2 * effort.twoq:
                self._add_from_each_end(graph, effort._replace(fold=self.effort.fold))

    def _add_from_each_end(self, graph: Graph, effort: Effort) -> None:
        found = []
        with suppress(TooLargeError):
            found.append(extracted(graph, effort).wiring)
            if len(graph.inputs) == len(graph.outputs):
                found.append(extracted(graph.adjoint(), effort).wiring.adjoint())
        if found:
            self._add(min(found, key=lambda wiring: (wiring.width, wiring.twoq)))

    def _lessen_postselection(self, written: Wiring) -> None:
        graph, gentlest = self._reduce_near_openings(written)
        if not gentlest.postselected:
            self.simplified = graph
            self._lessen_gates(graph)
            return
        core = self._core(graph)
        if core:
            with suppress(TooLargeError):
                self._add(core.around(core.opened))
        if all(candidate.postselected for candidate in self.candidates):
            blocks = Block.all_of(self.graph)
            core = self._find_norm(core, blocks)
            for wiring in [written] + [gentlest] * (gentlest is not written):
                if improved := with_windows_synthesised(wiring, 5 * self.budget.search):
                    self._add(improved)
            self._keep_effects()
            self._synthesise(core, blocks)

    def _reduce_near_openings(self, written: Wiring) -> tuple[Graph, Wiring]:
        """Rewrite only where extraction gets stuck, so that the rest keeps its few gates.

        Returns the graph that gave the best chance, and its wiring.
        """
        graph, opened = self.graph, self.opened
        best = graph, written
        effort = _PLAIN._replace(work=self.effort.work / 8)
        with suppress(TooLargeError):
            for radius in _RADII:
                graph = without_closed_parts(reduced_near(graph, opened, radius, effort.work))
                wiring, opened = extracted(graph, effort)
                if wiring.log2 < best[1].log2 - SAME_SCALE or not opened:
                    best = graph, wiring
                    self._add(wiring)
                if not opened:
                    break
        return best

    def _core(self, graph: Graph) -> Core | None:
        """Reduce all of the graph if that is quick, and otherwise only what cannot be peeled."""
        effort = self.effort
        if self.options.level and all(phase.is_clifford for phase in graph.phases.values()):
            effort = effort._replace(work=math.inf)
        if _WORK_AN_EDGE * graph.size() > effort.work:
            return None
        with suppress(TooLargeError):
            whole = reduced(graph, max(self.budget.spare, _BUDGETS[0].needed))
            simplified = without_closed_parts(whole.graph)
            if whole.finished:
                self.simplified = simplified if self.options.level else self.simplified
                return Core.of(simplified, effort)
            core = Core.of(graph, effort)
            inner = reduced(core.graph, effort.work)
            simplified = without_closed_parts(inner.graph)
            if inner.finished:
                return core.with_graph(simplified)
        return None

    def _find_norm(self, core: Core | None, blocks: list[Block]) -> Core | None:
        """Returns the core, narrowed. The diagram as written can be thin where that is dense."""
        if core:
            with suppress(TooLargeError):
                self.norm = self.norm.joined(core.norm)
                core = core.narrowed()
                self.norm = self.norm.joined(core.norm)
        if None in self.norm:
            norms = [Norm(self.graph.log2, True), *(block.norm for block in blocks)]
            self.norm = self.norm.joined(Norm.product(norms))
        return core

    def _keep_effects(self) -> None:
        work = self.budget.spare
        if _WORK_AN_EDGE * self.graph.size() > work:
            return
        held = Held.of(self.graph, self.opened, work)
        # If the program may be certain as written, closing an effect can only save a qubit.
        promise = 1 if may_be_certain(self.candidates, self.norm) else 20
        held = held.with_needless_closed(promise * self.budget.search)
        self.opened = list(held.wires.values())
        with suppress(TooLargeError):
            self._add(held.wiring(self.effort._replace(work=work)))

    def _synthesise(self, core: Core | None, blocks: list[Block]) -> None:
        """From the matrices of the core's blocks, and from those of the diagram's own parts."""
        if core:
            with suppress(TooLargeError):
                parts = zip(core.blocks, core.opened, strict=True)
                found = [self._better(block, wiring) for block, wiring in parts]
                if found != core.opened:
                    self._add(core.around(found))
        if len(blocks) <= _MOST_PARTS and sum(b.synthesis_cost for b in blocks) < self._worth():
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
