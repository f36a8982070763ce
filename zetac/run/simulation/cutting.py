"""Leaves a circuit's idle qubits out of its simulation."""

from __future__ import annotations

from collections.abc import Sequence

from qiskit import QuantumCircuit, QuantumRegister


def cut_out(circuit: QuantumCircuit, qubits: Sequence[int]) -> QuantumCircuit:
    """The circuit on just these qubits, in this order."""
    register = QuantumRegister(len(qubits), "q")  # the name by which Qiskit knows physical qubits
    result = QuantumCircuit(register, circuit.clbits, *circuit.cregs)
    for variable in circuit.iter_declared_vars():
        result.add_uninitialized_var(variable)
    moved = {circuit.qubits[old]: new for old, new in zip(qubits, register, strict=True)}
    for step in circuit.data:
        result._append(step.replace(qubits=[moved[qubit] for qubit in step.qubits]))
    return result


def without_idle_qubits(circuit: QuantumCircuit) -> QuantumCircuit:
    used = {qubit for step in circuit.data for qubit in step.qubits}
    kept = [k for k, qubit in enumerate(circuit.qubits) if qubit in used]
    return circuit if len(kept) == circuit.num_qubits else cut_out(circuit, kept)


def may_truncate(circuit: QuantumCircuit) -> bool:
    """Aer can drop the qubits that no measurement depends on, but fails if one has a condition."""
    return not circuit.has_control_flow_op()
