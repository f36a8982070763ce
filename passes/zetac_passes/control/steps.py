"""The gates in which controlled circuits are planned: H, and a phase on some qubits all being 1."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from zetac_passes.circuit import Gate, Op
from zetac_passes.phase import PI, Phase


class Step(NamedTuple):
    """e^{i·phase} where all of `qubits` (ascending, maybe none) are 1, or H if `phase` is None.

    Another control is one more qubit, so nesting costs nothing until the steps are expanded.
    """

    qubits: tuple[int, ...]
    phase: Phase | None = None

    def inverse(self) -> Step:
        return self if self.phase is None else Step(self.qubits, -self.phase)

    def commutes(self, other: Step) -> bool:
        both_diagonal = self.phase is not None and other.phase is not None
        return both_diagonal or set(self.qubits).isdisjoint(other.qubits)

    def as_clifford(self) -> Gate | None:
        if self.phase is None:
            return Gate(Op.H, self.qubits)
        if len(self.qubits) == 1 and self.phase.is_clifford:
            return Gate(Op.P, self.qubits, self.phase)
        return Gate(Op.CZ, self.qubits) if len(self.qubits) == 2 and self.phase == PI else None


def undone(steps: list[Step]) -> list[Step]:
    return [step.inverse() for step in reversed(steps)]


def steps_of(gates: Iterable[Gate]) -> list[Step]:
    """The same matrix. The gates must hold no gadget."""
    steps: list[Step] = []
    for op, qubits, phase in gates:
        if op is Op.H:
            steps.append(Step(qubits))
        elif op is Op.P:
            steps.append(Step(qubits, phase))
        elif op is Op.CZ:
            steps.append(Step(tuple(sorted(qubits)), PI))
        else:
            steps += [Step(qubits[-1:]), Step(tuple(sorted(qubits)), PI), Step(qubits[-1:])]
    return steps


def tidied(steps: Iterable[Step]) -> list[Step]:
    """The same matrix, with H·H gone and the phases that no H separates added up."""
    result: list[Step | None] = []
    # For each qubit, the places in `result` of its Hadamards, and of its phases after each.
    hadamards: dict[int, list[int]] = {}
    phases: dict[tuple[int, int], int] = {}
    places: dict[tuple[tuple[int, int], ...], int] = {}
    for step in steps:
        stretches = tuple((q, (hadamards.get(q) or [-1])[-1]) for q in step.qubits)
        if step.phase is None:
            ((qubit, last),) = stretches
            if last >= 0 and not phases.get((qubit, last)):
                result[hadamards[qubit].pop()] = None
            else:
                hadamards.setdefault(qubit, []).append(len(result))
                result.append(step)
            continue
        place = places.setdefault(stretches, len(result))
        if place == len(result):
            result.append(None)
        earlier = result[place]
        total = step.phase + earlier.phase if earlier and earlier.phase else step.phase
        result[place] = Step(step.qubits, total) if total else None
        for stretch in stretches:
            phases[stretch] = phases.get(stretch, 0) + bool(total) - bool(earlier)
    return [step for step in result if step]


def under(controls: tuple[int, ...], step: Step) -> Step:
    """A phase, controlled by qubits that come before its own."""
    return Step(controls + step.qubits, step.phase)
