"""Matrices from Qiskit, which shares no code with the passes."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, Statevector

from zetac_passes.circuit import Op
from zetac_passes.contraction import contract

VALUES = {"a": 0.731, "b": -2.113}


def plain_qiskit(circuit, values=VALUES):
    """Gate for gate, with the parameters bound."""
    result = QuantumCircuit(circuit.width, global_phase=float(circuit.phase.bound(values)))
    for op, qubits, phase in circuit.without_gadgets().gates:
        angles = [float(phase.bound(values))] if op is Op.P else []
        getattr(result, op.name.lower())(*angles, *qubits)
    return result


def qiskit_block(circuit, inputs, outputs):
    """The map of a QuantumCircuit whose spare qubits start in 0 and are post-selected on 0."""
    if circuit.num_qubits == 0:
        return np.array([[np.exp(1j * float(circuit.global_phase))]])
    if circuit.num_qubits <= 7:
        return Operator(circuit).data[: 2**outputs, : 2**inputs]
    starts = (Statevector.from_int(k, 2**circuit.num_qubits) for k in range(2**inputs))
    return np.array([start.evolve(circuit).data[: 2**outputs] for start in starts]).T


def block(circuit, values=VALUES):
    return qiskit_block(plain_qiskit(circuit, values), circuit.inputs, circuit.outputs)


def diagram_matrix(diagram, values=VALUES):
    matrix, log2 = contract(diagram.bound(values))
    return matrix * 2.0**log2


def assert_same_map(found, wanted, atol=1e-9):
    """Equal up to a positive factor: the phase counts."""
    assert found.shape == wanted.shape
    assert found.any() and wanted.any()
    np.testing.assert_allclose(
        found / np.linalg.norm(found), wanted / np.linalg.norm(wanted), atol=atol, rtol=0
    )
