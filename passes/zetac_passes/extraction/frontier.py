"""The frontier: one spider for each live qubit, moving from the outputs towards the inputs."""

from __future__ import annotations

import heapq

from zetac_passes.circuit import Gate, Op
from zetac_passes.extraction.wiring import Wiring
from zetac_passes.phase import EIGHTHS, ZERO
from zetac_passes.zx.graph import Graph, Port, in_order

_MOST_FOLDED = 6  # legs compared at a time


class Frontier:
    """The map is always `gates`, which are listed last first, after what is left of `graph`.

    A frontier spider has no phase and no edge to another. Unless it is an input, its neighbours
    are its *row*. Every step here is unitary, or adds an ancilla, except `open`.
    """

    def __init__(self, graph: Graph, fold: bool = False) -> None:
        self.graph = graph.copy()
        self._fold = fold
        self.gates: list[Gate] = []
        self.twoq = 0
        self.width = 0
        self.qubit: dict[int, int] = {}  # of each frontier spider
        self.rows: dict[int, int] = {}  # the frontier spiders that are not inputs, by qubit
        self.opened: list[int] = []
        self._starts = {mark.vertex for mark in graph.states}
        self._behind = {v: len(around) for v, around in graph.neighbours.items()}
        self._steps: list[tuple[bool, int, int]] = []  # heaps, in which later spiders come first
        self._late_steps: list[tuple[bool, int, int]] = []
        self._gadgets: list[int] = []
        self._outputs = {}
        for v in in_order(graph.outputs):
            wire, hadamard = self.graph.outputs.pop(v)
            self._outputs[wire] = self.width
            self._new_qubit(v, hadamard)

    def is_done(self) -> bool:
        return not self.rows and len(self.qubit) == len(self.graph.neighbours)

    def is_behind(self, v: int) -> bool:
        return v in self.graph.neighbours and v not in self.qubit

    def follow(self) -> None:
        """Take every step that the diagram spells out, in near-linear time."""
        while self._steps or self._gadgets:
            if self._steps:
                self.advance(heapq.heappop(self._steps)[2])
            else:
                self._try_gadget(-heapq.heappop(self._gadgets))

    def follow_a_state(self) -> bool:
        """Advance past a spider where a wire was written to start. Returns whether there was one.

        Such a step is sound, but takes over another wire's past, and that can cost a swap.
        """
        while self._late_steps:
            if self.advance(heapq.heappop(self._late_steps)[2]):
                return True
        return False

    def advance(self, v: int) -> bool:
        """Move past `v` if its row has one spider, or none: then its qubit is an ancilla."""
        graph = self.graph
        if v not in self.qubit or len(graph.neighbours[v]) > 1:
            return False
        q = self.qubit.pop(v)
        del self.rows[q]
        self.gates.append(Gate(Op.H, (q,)))
        graph.log2 += 0.5
        for u in graph.remove(v):
            self._enter(u, q)
        return True

    def open(self, v: int) -> None:
        """Make `v` the frontier of a new qubit, which is post-selected on ⟨+|."""
        self.opened.append(v)
        self.graph.log2 += 0.5
        # With its phase out of the way, a CZ that ends the qubit is seen to merge two wires.
        phase, self.graph.phases[v] = self.graph.phases[v], ZERO
        self._new_qubit(v, hadamard=True)
        if phase:
            self.gates.append(Gate(Op.P, (self.qubit[v],), phase))

    def add_row(self, target: int, source: int) -> None:
        """Add the row of one frontier spider to the neighbours of another, by a CNOT."""
        neighbours = self.graph.neighbours
        toggled = {target}
        neighbours[target] ^= neighbours[source]
        for u in neighbours[source]:
            neighbours[u] ^= toggled
        self.gates.append(Gate(Op.CX, (self.qubit[target], self.qubit[source])))
        self.twoq += 1
        self._check(target)

    def gadget_leaves(self, hub: int) -> list[int] | None:
        """The leaves that go with `hub` if it acts as a phase on its other neighbours' parity.

        That is one leaf for a Pauli spider, and none for a spider with phase ±π/2.
        """
        graph = self.graph
        phase = graph.phases[hub]
        if not phase.is_clifford or hub in graph.inputs:
            return None
        if not phase.is_pauli:
            return []
        for u in graph.neighbours[hub]:
            if graph.is_leaf(u) and u not in self.qubit:
                return [u]
        return None

    def take_gadget(self, hub: int, leaves: list[int], through: int | None = None) -> None:
        """Emit a gadget whose legs behind the frontier are none, or the row of qubit `through`."""
        graph = self.graph
        if leaves:
            angle = graph.phases[leaves[0]]
            graph.remove(leaves[0])
            graph.log2 += 1
            if graph.phases[hub]:
                graph.phase += angle
                angle = -angle
        else:
            angle = -graph.phases[hub]
            graph.phase += EIGHTHS[1 if angle.eighths == 6 else 7]
            graph.log2 += 0.5
        legs = graph.remove(hub)
        turned = [] if through is None else [through]
        qubits = tuple(sorted([self.qubit[u] for u in legs if u in self.qubit] + turned))
        if qubits and angle:
            turn = [Gate(Op.H, (q,)) for q in turned]
            self.gates += (*turn, Gate(Op.GADGET if qubits[1:] else Op.P, qubits, angle), *turn)
            self.twoq += 2 * len(qubits) - 2
        for u in legs:
            if u in self.qubit:
                self._check(u)
            else:
                self._passed(u)

    def _new_qubit(self, v: int, hadamard: bool) -> None:
        if hadamard:
            self.gates.append(Gate(Op.H, (self.width,)))
        self.width += 1
        self._enter(v, self.width - 1)

    def _enter(self, v: int, q: int) -> None:
        graph, qubit = self.graph, self.qubit
        if graph.phases[v]:
            self.gates.append(Gate(Op.P, (q,), graph.phases[v]))
            graph.phases[v] = ZERO
        for u in sorted(graph.neighbours[v], reverse=True):
            if u in qubit:
                graph.toggle(u, v)
                self.gates.append(Gate(Op.CZ, (qubit[u], q)))
                self.twoq += 1
                self._check(u)
            else:
                self._passed(u)
        qubit[v] = q
        if v not in graph.inputs:
            self.rows[q] = v
            self._check(v)

    def _passed(self, v: int) -> None:
        """`v` has one neighbour fewer behind the frontier."""
        self._behind[v] -= 1
        if self._behind[v] <= 1 and self.graph.phases[v].is_clifford:
            heapq.heappush(self._gadgets, -v)

    def _check(self, v: int) -> None:
        row = self.graph.neighbours[v]
        if len(row) <= 1 and v not in self.graph.inputs:
            heap = self._late_steps if row and v in self._starts else self._steps
            # Qubits that must reach an input go first, or that input would have to be moved.
            ancilla = self.qubit[v] >= len(self.graph.inputs)
            heapq.heappush(heap, (ancilla, -max(row, default=self.graph.unused), v))

    def _try_gadget(self, hub: int) -> None:
        if self.is_behind(hub):
            leaves = self.gadget_leaves(hub)
            if leaves is not None and self._behind[hub] == len(leaves):
                if self._fold:
                    self._fold_legs(hub)
                self.take_gadget(hub, leaves)

    def _fold_legs(self, hub: int) -> None:
        """Take legs off a gadget at one CNOT each, where a ladder and its undoing cost two."""
        neighbours = self.graph.neighbours
        legs = sorted(u for u in neighbours[hub] if u in self.qubit)
        while len(legs) > 1:
            sources = [u for u in legs if u not in self.graph.inputs][:_MOST_FOLDED]
            if not sources:
                return
            _, target, source = min(
                (len(neighbours[t] ^ neighbours[s]) - len(neighbours[t]), t, s)
                for s in sources
                for t in legs[:_MOST_FOLDED]
                if t != s
            )
            self.add_row(target, source)
            legs.remove(target)

    def split(self) -> tuple[Graph, Wiring]:
        """What is left of the graph, with qubit q as its output q, and the gates that follow it."""
        graph = self.graph
        outputs = {v: Port(q) for v, q in self.qubit.items()}
        rest = Graph(graph.neighbours, graph.phases, graph.inputs, outputs, unused=graph.unused)
        live = {q: q for q in self.qubit.values()}
        gates = self.gates[::-1]
        return rest, Wiring(self.width, gates, live, self._outputs, graph.phase, graph.log2)

    def finish(self) -> Wiring:
        """The whole map, once the frontier holds the inputs and nothing else is left."""
        graph = self.graph
        inputs = {wire: self.qubit[v] for v, (wire, _) in graph.inputs.items()}
        gates = [Gate(Op.H, (inputs[wire],)) for wire, turned in graph.inputs.values() if turned]
        gates += reversed(self.gates)
        return Wiring(self.width, gates, inputs, self._outputs, graph.phase, graph.log2)
