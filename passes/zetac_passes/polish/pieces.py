"""Cut a circuit into pieces of bounded size, so that passes of higher cost stay linear overall."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from zetac_passes.circuit import Circuit, Gate, Op, relabelled
from zetac_passes.phase import ZERO

MOST_GATES, MOST_WIRES = 8000, 200


def wires_of(gates: Sequence[Gate]) -> list[int]:
    return sorted({qubit for gate in gates for qubit in gate.qubits})


class Pieces:
    """`circuits`, each on just the wires that it uses, make up the whole. A gadget is left out."""

    def __init__(self, whole: Circuit) -> None:
        self._whole = whole
        self._groups = list(_groups(whole))
        self._wires = list(map(wires_of, self._groups))
        self._places = [k for k, g in enumerate(self._groups) if g and g[0].op is not Op.GADGET]
        self.circuits = list(map(self._piece, self._places))

    def _piece(self, place: int) -> Circuit:
        wires = self._wires[place]
        gates = relabelled(self._groups[place], {qubit: k for k, qubit in enumerate(wires)})
        # Only the first piece sees ancillas in |0⟩, and only the last sees them post-selected.
        inputs = sum(place > 0 or q < self._whole.inputs for q in wires)
        outputs = sum(place < len(self._groups) - 1 or q < self._whole.outputs for q in wires)
        return Circuit(len(wires), gates, ZERO, inputs, outputs)

    def joined(self, circuits: Sequence[Circuit]) -> Circuit:
        """The whole, with these in place of `self.circuits`."""
        groups, phase = self._groups.copy(), self._whole.phase
        for place, circuit in zip(self._places, circuits, strict=True):
            groups[place] = relabelled(circuit.gates, self._wires[place])
            phase += circuit.phase
        return replace(self._whole, gates=[g for group in groups for g in group], phase=phase)


def _groups(circuit: Circuit) -> Iterator[list[Gate]]:
    gates = _clustered(circuit) if circuit.width > MOST_WIRES else circuit.gates
    most = len(gates) // (len(gates) // MOST_GATES + 1) + 1  # equal parts leave no scrap
    group: list[Gate] = []
    wires: set[int] = set()
    for gate in gates:
        full = len(group) >= most or len(wires) >= MOST_WIRES
        if group and (full or Op.GADGET in (gate.op, group[0].op)):
            yield group
            group, wires = [], set()
        group.append(gate)
        wires.update(gate.qubits)
    yield group


def _clustered(circuit: Circuit) -> list[Gate]:
    """A valid order that goes as deep as it can on a few wires before it takes in the next."""
    order: list[int] = []
    reach = [0] * circuit.width  # the highest wire in the past of each wire's last gate
    for gate in circuit.gates:
        order.append(max(max(reach[q], q) for q in gate.qubits))
        for q in gate.qubits:
            reach[q] = order[-1]
    band = MOST_WIRES // 4
    return [circuit.gates[k] for k in sorted(range(len(order)), key=lambda k: order[k] // band)]
