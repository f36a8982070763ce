"""Carrying a phase on several qubits through a diagram, which has no spider for it.

It travels as a parameter of its own on each of its qubits. Extraction is right for every value of
those, so it is right for any function of the qubits wherever the parameters stand side by side.
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.control.steps import Step, tidied
from zetac_passes.errors import NotUnitaryError
from zetac_passes.phase import ZERO, Phase

_PREFIX = "\0"  # which no program can put in a name


class Placeholders:
    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.owners: dict[str, int] = {}  # a parameter's place in `steps`

    def hide(self, width: int, steps: list[Step]) -> Circuit:
        gates, phase = [], ZERO
        for step in steps:
            if gate := step.as_clifford():
                gates.append(gate)
            elif len(step.qubits) > 1:
                for qubit in step.qubits:
                    name = f"{_PREFIX}{len(self.owners)}"
                    self.owners[name] = len(self.steps)
                    gates.append(Gate(Op.P, (qubit,), Phase.symbol(name)))
                self.steps.append(step)
            elif step.qubits:
                gates.append(Gate(Op.P, step.qubits, step.phase or ZERO))
            else:
                phase += step.phase or ZERO
        return Circuit.unitary(width, gates, phase)

    def occur_in(self, phase: Phase) -> bool:
        return any(name in self.owners for name, _ in phase.terms)

    def restore(self, steps: list[Step]) -> list[Step]:
        """Put the hidden steps back. Raises NotUnitaryError if extraction tore one apart."""
        hadamards: Counter[int] = Counter()
        # Each step, with how many Hadamards come before it on each of its qubits.
        placed: list[tuple[Step, list[int]]] = []
        found: dict[int, list[tuple[int, int, Fraction]]] = {}
        for qubits, phase in tidied(steps):
            if phase and self.occur_in(phase):
                if len(qubits) != 1:
                    raise torn()
                for name, sign in phase.terms:
                    if name in self.owners:
                        site = qubits[0], hadamards[qubits[0]], sign
                        found.setdefault(self.owners[name], []).append(site)
                kept = [term for term in phase.terms if term[0] not in self.owners]
                phase = Phase(phase.pi, phase.radians, kept)
            placed.append((Step(qubits, phase), [hadamards[q] for q in qubits]))
            if phase is None:
                hadamards.update(qubits)
        for owner, sites in found.items():
            qubits, counts, signs = zip(*sorted(sites), strict=True)
            hidden = self.steps[owner]
            if not len(set(qubits)) == len(qubits) == len(hidden.qubits):
                raise torn()
            if set(signs) not in ({1}, {-1}):
                raise torn()
            step = Step(qubits, hidden.phase)
            placed.append((step if signs[0] == 1 else step.inverse(), list(counts)))
        return tidied(_in_order(placed) if found else steps)


def _in_order(placed: list[tuple[Step, list[int]]]) -> list[Step]:
    hadamards = {(s.qubits[0], at[0]): k for k, (s, at) in enumerate(placed) if s.phase is None}
    order: TopologicalSorter[int] = TopologicalSorter()
    for place, (step, counts) in enumerate(placed):
        order.add(place)
        for qubit, count in zip(step.qubits, counts, strict=True):
            if count:
                order.add(place, hadamards[qubit, count - 1])
            if step.phase is not None and (qubit, count) in hadamards:
                order.add(hadamards[qubit, count], place)
    try:
        return [placed[place][0] for place in order.static_order()]
    except CycleError:
        raise torn() from None


def torn() -> NotUnitaryError:
    return NotUnitaryError("an inner control did not survive extraction in one piece")
