"""Controlled unitaries: phase kept, no ancilla, no dense matrix."""

from __future__ import annotations

from dataclasses import replace

from zetac_passes.circuit import Circuit, relabelled
from zetac_passes.control.expand import expand
from zetac_passes.control.placeholders import Placeholders, torn
from zetac_passes.control.plans import plans
from zetac_passes.control.recognise import recognised
from zetac_passes.control.steps import Step, steps_of, tidied
from zetac_passes.cost import Cost
from zetac_passes.diagram import Diagram
from zetac_passes.pauli.merge import merge_rotations
from zetac_passes.phase import Phase
from zetac_passes.pipeline import extract_unitary


def controlled(diagram: Diagram, controls: int = 1) -> Diagram:
    """The diagram, normalised and with its phase, under new first wires, or NotUnitaryError."""
    return Nest().controlled(diagram, controls)


class Nest:
    """An outermost control and those inside its body, which are expanded together, once.

    Expanding an inner control first would double the cost at each level. Should a nest that was
    `used` raise NotUnitaryError, the stand-ins may be the cause: try again without them.
    """

    def __init__(self) -> None:
        self._placeholders = Placeholders()

    @property
    def used(self) -> bool:
        return bool(self._placeholders.steps)

    def stand_in(self, diagram: Diagram, controls: int = 1) -> Diagram:
        """`controlled` for use in the body, once, as it is or as its adjoint."""
        body = extract_unitary(diagram)
        best = min(self._plans(body, controls), key=_cost_under_more_controls)
        return self._placeholders.hide(controls + body.width, best).to_diagram()

    def controlled(self, diagram: Diagram, controls: int = 1) -> Diagram:
        return self.controlled_circuit(extract_unitary(diagram), controls).to_diagram()

    def controlled_circuit(self, body: Circuit, controls: int) -> Circuit:
        circuits = (expand(controls + body.width, plan) for plan in self._plans(body, controls))
        return min(circuits, key=lambda circuit: Cost.of(circuit).key("twoq"))

    def _plans(self, body: Circuit, controls: int) -> list[list[Step]]:
        wires = tuple(range(controls))
        gates = relabelled(body.gates, range(controls, controls + body.width))
        body = replace(body, width=controls + body.width, gates=gates)
        found = (
            tuple(tidied([*plan, Step(wires, phase)]))
            for steps, phase in self._readings(body)
            for plan in plans(body.width, steps, wires)
        )
        return [list(plan) for plan in dict.fromkeys(found)]

    def _readings(self, body: Circuit) -> list[tuple[list[Step], Phase]]:
        """The body as steps and a global phase: with products recognised, and as rotations."""
        hidden = self._placeholders
        if hidden.occur_in(body.phase):
            raise torn()
        products = hidden.restore(recognised(body, lambda gate: hidden.occur_in(gate.phase)))
        merged = body if self.used else merge_rotations(body)
        rotations = hidden.restore(steps_of(merged.without_gadgets().gates))
        readings = [(products, body.phase), (rotations, merged.phase)]
        return readings[:1] if readings[0] == readings[1] else readings


def _cost_under_more_controls(plan: list[Step]) -> tuple[int, int]:
    """The steps on the control, qubit 0, will be controlled again, and outweigh all others."""
    joint = [step.qubits for step in plan if len(step.qubits) > 1]
    return sum(qubits[0] == 0 for qubits in joint), len(joint)
