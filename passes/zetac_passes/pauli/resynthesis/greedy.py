"""Resynthesis from Pauli rotations, a greedy two-qubit gate at a time (arXiv 2404.03280)."""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

from zetac_passes.circuit import Circuit
from zetac_passes.cost import Cost
from zetac_passes.pauli.frame import is_clifford
from zetac_passes.pauli.merge import merge_rotations
from zetac_passes.pauli.resynthesis.replay import Move, replay
from zetac_passes.pauli.resynthesis.search import Problem, Taste
from zetac_passes.pauli.rotations import Rotations

# Found by a random search for tastes that complement each other, on generated chemistry, Trotter,
# QAOA and random circuits and on public arithmetic ones.
_TASTES: tuple[Taste, ...] = (
    Taste(5.4, 0.66, 0.15, 30, 4.6, 0.02, 28, 0.39),
    Taste(4.1, 0.06, 1.2, 1.7, 0.9, 0.074, 9, 3.7),
    Taste(5.7, 0.41, 0.11, 19, 1.7, 0.023, 16, 0.15),
    Taste(5.7, 1.0, 0.15, 36, 4.2, 0.019, 16, 0.18),
    Taste(10, 0.53, 1.8, 83, 1.7, 0.009, 76, 0.28),
    Taste(6, 0.7, 0.7, 1, 2, 0.05, 10, 0.6),
)
_TASTES_FOR_DEPTH: tuple[Taste, ...] = (
    Taste(16, 0.47, 0.08, 14, 0.25, 0.023, 20, 0.07, slack=2, haste=1.3),
    Taste(2, 0.53, 0.11, 10, 1, 0.011, 9, 0.035, haste=0.6),
    Taste(18, 0.36, 0.03, 9, 0.58, 0.003, 5, 0.11, slack=2, haste=2.8),
    Taste(17, 0.24, 0.07, 14, 0.16, 0.031, 14, 0.08, slack=4, haste=1.6),
    Taste(4, 0.21, 0.06, 27, 1.5, 0.009, 24, 0.08, slack=2, haste=6.7),
    Taste(9, 0.44, 0.04, 7.6, 0.46, 0.023, 64, 0.17, slack=2, haste=1.1),
)
_WORK_PER_GATE = 100_000
_MOST_ROTATIONS = 2_000  # at once: their order takes quadratic memory
_MOST_QUBITS = 256
_MOST_BREADTH = 64


def resynthesise(circuit: Circuit, objective: str, seed: int = 0, effort: int = 1) -> Circuit:
    """The same unitary, phase included, with its rotations merged and all other gates chosen anew.

    The result may rank below the input, but not far. A unit of `effort` is about 0.1 ms for each
    two-qubit gate of the result.
    """

    def rebuild(part: Circuit) -> Circuit | None:
        most = Cost.of(part).twoq * (4 if objective == "depth" else 3) // 2 + 2
        return synthesise(Rotations.of(part), objective, seed, effort, most)

    return part_by_part(circuit, rebuild)


def part_by_part(circuit: Circuit, rebuild: Callable[[Circuit], Circuit | None]) -> Circuit:
    """Merge rotations, and replace each part of a size fit for `synthesise`, unless by None."""
    merged = merge_rotations(circuit)
    if not 2 <= circuit.width <= _MOST_QUBITS:
        return merged
    gates, phase = [], merged.phase
    for part in _parts(merged):
        part = rebuild(part) or part
        gates += part.gates
        phase += part.phase
    return replace(circuit, gates=gates, phase=phase)


def _parts(circuit: Circuit) -> list[Circuit]:
    places = [place for place, gate in enumerate(circuit.gates) if not is_clifford(gate)]
    count = len(places) // _MOST_ROTATIONS + 1
    cuts = [0, *(places[len(places) * k // count] for k in range(1, count)), len(circuit.gates)]
    return [Circuit.unitary(circuit.width, circuit.gates[a:b]) for a, b in pairwise(cuts)]


class _Attempt(NamedTuple):
    rank: tuple[int, int]
    backwards: bool
    taste: Taste
    moves: list[Move]
    work: int


def synthesise(
    picture: Rotations, objective: str, seed: int, effort: int, most_gates: int
) -> Circuit | None:
    """A circuit for the picture, if one with at most `most_gates` two-qubit gates is found."""
    problems = [Problem(picture), Problem(picture.adjoint())]
    rng = random.Random(seed)
    attempts: list[_Attempt] = []
    spent = 0

    def attempt(backwards: bool, taste: Taste, breadth: int) -> None:
        nonlocal spent
        moves, work = problems[backwards].search(taste, breadth, rng.getrandbits(32), most_gates)
        spent += work
        if moves is not None:
            rank = _depth(picture.width, moves) if objective == "depth" else 0, len(moves)
            attempts.append(_Attempt(rank, backwards, taste, moves, work // breadth))
            attempts.sort()

    def budget() -> int:
        return effort * _WORK_PER_GATE * (len(attempts[0].moves) if attempts else most_gates // 4)

    tastes = _TASTES_FOR_DEPTH if objective == "depth" else _TASTES
    for backwards, taste in product((False, True), tastes):
        if spent <= budget() // 2:
            attempt(backwards, taste, 1)
    while attempts and spent < budget():
        _, backwards, taste, _, work = rng.choice(attempts[:3])
        attempt(backwards, taste, min(max(2, budget() // (4 * work + 1)), _MOST_BREADTH))
    if not attempts:
        return None
    best = attempts[0]
    problem = problems[best.backwards]
    circuit = replay(problem.picture, problem.waits_for, best.moves)
    return circuit.adjoint() if best.backwards else circuit


def _depth(width: int, moves: list[Move]) -> int:
    clocks = [0] * width
    for a, _, b, _ in moves:
        clocks[a] = clocks[b] = max(clocks[a], clocks[b]) + 1
    return max(clocks)
