"""Recognise phase gadgets that are written out as CX ladders."""

from __future__ import annotations

import math
from dataclasses import replace

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.pauli.frame import is_clifford


def gather_gadgets(circuit: Circuit, most_legs: float = math.inf) -> Circuit:
    """The matrix is unchanged. A rotation between two equal CXs, on their target, gains a leg."""
    gates: list[Gate | None] = []
    places: list[list[int]] = [[] for _ in range(circuit.width)]  # of the gates on each wire
    for gate in circuit.gates:
        if gate.op is Op.CX:
            control, target = gate.qubits
            if places[control] and places[control][-1:] == places[target][-2:-1]:
                opening, middle = places[target][-2:]
                inner = gates[middle]
                if (
                    gates[opening] == gate
                    and inner is not None
                    and not is_clifford(inner)
                    and len(inner.qubits) < most_legs
                ):
                    gates[middle] = Gate(Op.GADGET, (control, *inner.qubits), inner.phase)
                    gates[opening] = None
                    places[control][-1] = middle
                    del places[target][-2]
                    continue
        for qubit in gate.qubits:
            places[qubit].append(len(gates))
        gates.append(gate)
    return replace(circuit, gates=[gate for gate in gates if gate is not None])
