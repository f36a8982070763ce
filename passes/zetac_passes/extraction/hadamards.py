"""Undo the change of colour that graph-like form made: H·CZ·H is a CNOT, and H·Z·H an X."""

from __future__ import annotations

from zetac_passes.circuit import Gate, Op


def with_cnots(gates: list[Gate], width: int) -> list[Gate]:
    """The same unitary and two-qubit count, with each Hadamard delayed so that it may cancel."""
    waiting = [False] * width
    result = []

    def settle(q: int) -> None:
        if waiting[q]:
            waiting[q] = False
            result.append(Gate(Op.H, (q,)))

    for gate, first_ends_in_h in zip(gates, _ending_in_hadamards(gates, width), strict=True):
        op, qubits, phase = gate
        if op is Op.H:
            waiting[qubits[0]] ^= True
        elif op is Op.CZ and (waiting[qubits[0]] or waiting[qubits[1]]):
            control, target = qubits
            if waiting[control] and (first_ends_in_h or not waiting[target]):
                control, target = target, control
            settle(control)
            result.append(Gate(Op.CX, (control, target)))
        elif op is Op.P and phase.eighths == 4 and waiting[qubits[0]]:
            result.append(Gate(Op.X, qubits))
        else:
            for q in qubits:
                settle(q)
            result.append(gate)
    for q in range(width):
        settle(q)
    return result


def _ending_in_hadamards(gates: list[Gate], width: int) -> list[bool]:
    """For each gate, whether a Hadamard held on its first qubit would go on to meet another."""
    meets = [False] * width
    result = []
    for op, qubits, phase in reversed(gates):
        result.append(meets[qubits[0]])
        if op is not Op.CZ and (op is not Op.P or phase.eighths != 4):
            for q in qubits:
                meets[q] = op is Op.H
    return result[::-1]
