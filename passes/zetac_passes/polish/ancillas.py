"""Drop what does nothing because an ancilla starts in |0⟩, or is post-selected on 0."""

from __future__ import annotations

from dataclasses import replace

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.pauli.frame import Frame, Pauli, is_clifford
from zetac_passes.phase import PI


def use_ancillas(circuit: Circuit) -> Circuit:
    """The block is unchanged, phase included, though the unitary around it may change."""
    if circuit.inputs < circuit.width:
        circuit = _from_start(circuit)
    if circuit.outputs < circuit.width:
        circuit = _from_start(circuit.adjoint()).adjoint()
    return circuit


def _from_start(circuit: Circuit) -> Circuit:
    known = _Known(circuit)
    for gate in circuit.gates:
        known.add(gate)
    return replace(circuit, gates=known.gates, phase=known.phase)


class _Known:
    """A Pauli has a known value if it pulls back to Zs on ancillas, past every rotation.

    Above bit `width`, a string's z mask lists the rotations that it anticommutes with.
    """

    def __init__(self, circuit: Circuit) -> None:
        self.frame = Frame(circuit.width)
        self.ancillas = (1 << circuit.width) - (1 << circuit.inputs)
        self.flag = 1 << circuit.width
        self.phase = circuit.phase
        self.gates: list[Gate] = []

    def value(self, pauli: Pauli) -> int | None:
        """0 if the state is a +1 eigenvector of this pulled-back string, and 1 if a -1."""
        x, z, k = pauli
        return None if x or z | self.ancillas != self.ancillas else k >> 1

    def add(self, gate: Gate) -> None:
        op, qubits, phase = gate
        xs, zs = self.frame.xs, self.frame.zs
        if op is Op.H:
            self._keep(gate)
        elif op is Op.CX or op is Op.CZ:
            a, b = qubits
            on_a = Gate(Op.P, (a,), PI)
            on_b = Gate(Op.X, (b,)) if op is Op.CX else Gate(Op.P, (b,), PI)
            for axis, controlled in ((zs[a], on_b), (xs[b] if op is Op.CX else zs[b], on_a)):
                if (value := self.value(axis)) is not None:
                    return self.add(controlled) if value else None
            self._keep(gate)
        else:
            value = self.value(xs[qubits[0]] if op is Op.X else self.frame.parity(qubits))
            if value is None:
                self._keep(gate)
            elif value:
                self.phase += PI if op is Op.X else phase

    def _keep(self, gate: Gate) -> None:
        self.gates.append(gate)
        if is_clifford(gate):
            self.frame.apply(gate)
            return
        for q in gate.qubits:
            x, z, k = self.frame.xs[q]
            self.frame.xs[q] = x, z | self.flag, k
        self.flag <<= 1
