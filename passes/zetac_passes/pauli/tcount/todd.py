"""Fewer T gates with no ancilla, by rewriting sets of rotations that can stand side by side."""

from __future__ import annotations

import random
from dataclasses import dataclass
from functools import cached_property

from zetac_passes.circuit import Circuit, Gate, Op, inverse
from zetac_passes.pauli.frame import Frame, onto_z
from zetac_passes.pauli.order import ancestors
from zetac_passes.pauli.resynthesis.greedy import part_by_part, synthesise
from zetac_passes.pauli.rotations import Rotation, Rotations
from zetac_passes.pauli.tcount import points
from zetac_passes.pauli.tcount.layer import Layer, without_cliffords
from zetac_passes.phase import Phase

_WORK_PER_ROTATION = 1_000_000
_SMALLEST_LAYER = 8  # an identity among T gates takes 15, so 7 never become fewer
_SMALLEST_PRODUCT_LAYER = 36
_LARGEST_LAYER = 700
_EPISODE = 30  # layers rewritten in one place before giving up there
_PATIENCE = 4  # moves in one layer that save nothing


def reduce_t(circuit: Circuit, seed: int = 0, effort: int = 1) -> Circuit:
    """The same unitary, phase included, with no more non-Clifford rotations than merging leaves.

    Two-qubit gates change only if T gates were saved. A unit of `effort` is about 1 ms a T gate.
    """

    def rebuild(part: Circuit) -> Circuit | None:
        picture = Rotations.of(part)
        start = _State(picture.width, picture.rotations, [], picture.phase)
        best = _Search(seed, effort * _WORK_PER_ROTATION * len(start.t_gates)).run(start)
        if best is start:
            return None
        enough = 4 * part.width * (len(best.rotations) + part.width)
        return synthesise(best.then(picture.clifford), "twoq", seed, min(effort, 20), enough)

    return part_by_part(circuit, rebuild)


@dataclass(frozen=True)
class _State:
    """e^{i·phase} times the rotations, then the Clifford rotations in `corrections`."""

    width: int
    rotations: list[Rotation]
    corrections: list[Rotation]
    phase: Phase

    @cached_property
    def earlier(self) -> list[int]:
        return ancestors(self.width, self.rotations)

    @cached_property
    def t_gates(self) -> list[int]:
        return [k for k, rotation in enumerate(self.rotations) if rotation.phase.eighths > 0]

    def layer_near(self, centre: int, rng: random.Random) -> list[int]:
        """T gates of which none has to wait for another: as many as fit, the nearest first."""
        blur = len(self.rotations) * rng.random() ** 2
        chosen: list[int] = []
        members = before = 0
        for k in sorted(self.t_gates, key=lambda k: abs(k - centre) + blur * rng.random()):
            if not (self.earlier[k] & members or before >> k & 1):
                chosen.append(k)
                members |= 1 << k
                before |= self.earlier[k]
        return chosen[:_LARGEST_LAYER]

    def with_layer(self, members: list[int], layer: Layer, found: list[int]) -> _State:
        before = 0
        for k in members:
            before |= self.earlier[k]
        taken = set(members)
        first = [r for k, r in enumerate(self.rotations) if before >> k & 1]
        last = [r for k, r in enumerate(self.rotations) if not (before >> k & 1 or k in taken)]
        middle, phase = layer.replaced(found)
        rotations, cliffords, stray = without_cliffords(first + middle + last)
        return _State(
            self.width, rotations, cliffords + self.corrections, self.phase + phase + stray
        )

    def then(self, clifford: list[Gate]) -> Rotations:
        gates = []
        for x, z, angle in self.corrections:
            change, qubit = onto_z(x, z)
            gates += [*change, Gate(Op.P, (qubit,), angle), *inverse(change)]
        gates += clifford
        return Rotations(self.width, self.rotations, gates, Frame(self.width, gates), self.phase)


class _Search:
    """Work is counted in units of about 1 ns."""

    def __init__(self, seed: int, budget: int) -> None:
        self.rng = random.Random(seed)
        self.budget = self.left = budget

    def run(self, best: _State) -> _State:
        """Moves that save nothing open the way to some that do, and are kept only if they have."""
        while self.left > 0 and len(best.t_gates) >= _SMALLEST_LAYER:
            state, centre = best, self.rng.choice(best.t_gates)
            for _ in range(_EPISODE):
                state = self._step(state, centre)
                if len(state.rotations) < len(best.rotations) or self.left <= 0:
                    break
            best = min(best, state, key=lambda s: len(s.rotations))
        return best

    def _step(self, state: _State, centre: int) -> _State:
        count = len(state.rotations)
        members = state.layer_near(round(self.rng.gauss(centre, 10)), self.rng)
        self.left -= 500 * count + 10_000
        if len(members) < _SMALLEST_LAYER:
            return state
        while True:
            layer = Layer(state.width, [state.rotations[k] for k in members])
            self.left -= 400 * len(members) * len(layer.basis)
            if len(layer.basis) <= points.MOST_DIMENSIONS:
                break
            members = members[: len(members) * 3 // 4]
        found = self._rewrite(layer.points)
        if len(found) > len(members) or set(found) == set(layer.points):
            return state
        self.left -= 20_000 * count
        return state.with_layer(members, layer, found)

    def _rewrite(self, start: list[int]) -> list[int]:
        if len(start) >= _SMALLEST_PRODUCT_LAYER and self.rng.random() < 0.5:
            start = self._from_products(start)
        found, work = points.shifted(start, self.rng, _PATIENCE, self.budget)
        self.left -= work + 60_000 + 3_000 * len(start)
        return found

    def _from_products(self, start: list[int]) -> list[int]:
        """A fresh start for TODD from few CCZ gates, which it brings to 4 or 5 points each."""
        products, rest = points.as_products(start)
        self.left -= 30 * max(start).bit_length() ** 3
        if not 0 < len(products) < len(start) or len(rest) >= len(start) // 4:
            return start
        steps = min(self.budget // 400, len(products) ** 4 // 4)
        self.left -= 100 * steps
        fewer = points.fewer_products(products, self.rng, steps)
        promising = 9 * len(fewer) // 2 + len(rest) < len(start)
        return points.as_points(fewer, rest) if promising else start
