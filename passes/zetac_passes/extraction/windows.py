"""Resynthesis of the few qubits around each post-selection, inside a circuit of any size.

A window holds the gates between some ancillas' start and a post-selection. Put in its place a
block of norm 1, and the chance of success of the whole circuit rises by the factor gained there.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from zetac_passes.circuit import Circuit, Gate, relabelled
from zetac_passes.cost import Cost
from zetac_passes.extraction.blocks import Block
from zetac_passes.extraction.ranking import SAME_SCALE
from zetac_passes.extraction.wiring import Wiring
from zetac_passes.zx.graph import Graph

_MOST_QUBITS = 8  # of a window, ancillas included
_MOST_ANCILLAS = 4
_MOST_WIRES = 8  # that enter it and leave it
_MOST_GATES = 600
_MOST_GAIN = 10  # bits; rounding error grows as much, and again in any window around this one
_LOOK_BACK = 3000
_WORK_A_GATE = 150  # of contracting a window, in the unit of a budget


def with_windows_synthesised(wiring: Wiring, most_work: float) -> Wiring | None:
    """The same map, or None if no window gains chance, or loses a spare qubit at no cost."""
    sweep = _Sweep(wiring, most_work)
    last = {q: position for position, gate in enumerate(wiring.gates) for q in gate.qubits}
    for q in wiring.outputs.values():
        last.pop(q, None)
    for position, gate in enumerate(wiring.gates):
        sweep.append(gate)
        if ended := [sweep.place[q] for q in gate.qubits if last.get(q) == position]:
            sweep.dead.update(ended)
            if sweep.work > 0:
                sweep.improve(ended[0])
    return sweep.result() if sweep.changed else None


@dataclass(frozen=True)
class _Shape:
    """A window as a map, apart from where it lies."""

    circuit: Circuit

    @cached_property
    def block(self) -> Block:
        return Block(Graph.of(self.circuit.to_diagram()))

    @cached_property
    def gain(self) -> float:
        """The logarithm of the factor by which synthesis would raise the scale."""
        norm = None if self.block.is_symbolic else self.block.norm.log2
        return 0.0 if norm is None or norm > -SAME_SCALE else round(-norm, 9)

    @cached_property
    def replacement(self) -> Wiring | None:
        if self.gain:
            return self.block.synthesised
        twoq = Cost.of(self.circuit).twoq
        if self.block.synthesis_cost > twoq or not self.block.norm.isometry:
            return None
        found = self.block.synthesised
        return found if found and Cost.of(found.to_circuit()).twoq <= twoq else None


@dataclass(frozen=True)
class _Window:
    positions: list[int]
    entering: list[int]
    leaving: list[int]
    shape: _Shape


class _Sweep:
    """Copies the gates in order, and rewrites the end of the copy after each post-selection."""

    def __init__(self, wiring: Wiring, most_work: float) -> None:
        self.wiring = wiring
        self.work = most_work
        self.gates: list[Gate] = []
        self.place = list(range(wiring.width))  # where each of the wiring's qubits now is
        self.width = wiring.width
        self.inputs = set(wiring.inputs.values())
        self.dead: set[int] = set()  # post-selected already
        self.first: dict[int, int] = {}  # the position of each qubit's first gate
        self.phase, self.log2 = wiring.phase, wiring.log2
        self.shapes: dict[object, _Shape] = {}
        self.changed = False

    def append(self, gate: Gate) -> None:
        self._extend(relabelled([gate], self.place))

    def _extend(self, gates: list[Gate]) -> None:
        for gate in gates:
            for q in gate.qubits:
                self.first.setdefault(q, len(self.gates))
            self.gates.append(gate)

    def improve(self, ended: int) -> None:
        """Replace the smallest of the windows that gain most."""
        windows = [window for window in self._windows(ended) if window.shape.gain < _MOST_GAIN]
        best = max((window.shape.gain for window in windows), default=0)
        for window in windows:
            if window.shape.gain == best and window.shape.replacement:
                self._replace(window, window.shape.replacement)
                return

    def _windows(self, ended: int) -> Iterator[_Window]:
        """The past of a post-selection, cut off at each ancilla's start in turn."""
        qubits, past, born = {ended}, [], set()
        for position in range(len(self.gates) - 1, max(len(self.gates) - _LOOK_BACK, 0) - 1, -1):
            touched = self.gates[position].qubits
            self.work -= 1
            if qubits.isdisjoint(touched):
                continue
            qubits.update(touched)
            past.append(position)
            if fresh := {q for q in touched if self.first[q] == position} - self.inputs:
                born |= fresh
                if len(born) > _MOST_ANCILLAS or len(past) > _MOST_GATES or self.work < 0:
                    return
                if (window := self._window(past[::-1], born)) is None:
                    return
                yield window

    def _window(self, past: list[int], born: set[int]) -> _Window | None:
        """The gates of `past` that follow a start in `born`, and the ends of dead qubits."""
        reached, inside = set(born), set()
        for position in past:
            if not reached.isdisjoint(self.gates[position].qubits):
                reached.update(self.gates[position].qubits)
                inside.add(position)
        if len(reached) > _MOST_QUBITS:
            return None
        ended = reached & self.dead
        tails: dict[int, list[int]] = {q: [] for q in ended}
        for position in range(past[0], len(self.gates)):
            for q in ended.intersection(self.gates[position].qubits):
                tails[q] = [] if position in inside else [*tails[q], position]
        for q, tail in tails.items():
            if all(len(self.gates[position].qubits) == 1 for position in tail):
                inside.update(tail)
            else:
                ended.remove(q)
        entering, leaving = sorted(reached - born), sorted(reached - ended)
        if len(entering) + len(leaving) > _MOST_WIRES:
            return None
        self.work -= len(self.gates) - past[0]
        positions = sorted(inside)
        return _Window(positions, entering, leaving, self._shape(positions, entering, leaving))

    def _shape(self, positions: list[int], entering: list[int], leaving: list[int]) -> _Shape:
        gates = [self.gates[position] for position in positions]
        qubits = dict.fromkeys(q for gate in gates for q in gate.qubits)
        local = {q: k for k, q in enumerate(qubits)}
        inputs, outputs = ([local[q] for q in side] for side in (entering, leaving))
        gates = relabelled(gates, local)
        key = tuple(gates), tuple(inputs), tuple(outputs)
        if key not in self.shapes:
            self.work -= _WORK_A_GATE * (len(gates) + 20)
            wiring = Wiring(len(local), gates, dict(enumerate(inputs)), dict(enumerate(outputs)))
            self.shapes[key] = _Shape(wiring.to_circuit())
        return self.shapes[key]

    def _replace(self, window: _Window, new: Wiring) -> None:
        start, inside = window.positions[0], set(window.positions)
        earlier, later = [], []
        reached: set[int] = set()
        for position, gate in enumerate(self.gates[start:], start):
            if position in inside or not reached.isdisjoint(gate.qubits):
                reached.update(gate.qubits)
                later += [gate] * (position not in inside)
            else:
                earlier.append(gate)
        place = {q: window.entering[wire] for wire, q in new.inputs.items()}
        for q in range(new.width):
            if q not in place:
                place[q] = self.width
                self.width += 1
        moved = {window.leaving[wire]: place[q] for wire, q in new.outputs.items()}
        now = [moved.get(q, q) for q in range(self.width)]
        ending = {moved[q] for q in window.leaving if q in self.dead}
        self.dead = self.dead - set(place.values()) | ending
        self.dead |= set(place.values()) - set(moved.values())
        self.place = [now[q] for q in self.place]
        del self.gates[start:]
        self.first = {q: position for q, position in self.first.items() if position < start}
        self._extend(earlier + relabelled(new.gates, place) + relabelled(later, now))
        self.phase, self.log2 = self.phase + new.phase, self.log2 + new.log2
        self.work -= self.width + 20 * _WORK_A_GATE
        self.changed = True

    def result(self) -> Wiring:
        outputs = {wire: self.place[q] for wire, q in self.wiring.outputs.items()}
        used = sorted(self.first.keys() | self.inputs | set(outputs.values()))
        new = {q: k for k, q in enumerate(used)}
        inputs = {wire: new[q] for wire, q in self.wiring.inputs.items()}
        outputs = {wire: new[q] for wire, q in outputs.items()}
        return Wiring(
            len(used), relabelled(self.gates, new), inputs, outputs, self.phase, self.log2
        )
