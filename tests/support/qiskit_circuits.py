"""Random Qiskit circuits, with or without measurements, resets, barriers and conditions."""

import math

from hypothesis import strategies as st
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Gate
from qiskit.circuit.library import C3XGate, get_standard_gate_name_mapping

STANDARD = {
    name: gate for name, gate in get_standard_gate_name_mapping().items() if isinstance(gate, Gate)
} | {"mcx": C3XGate()}
CLIFFORD = ["h", "h", "s", "sdg", "x", "y", "z", "sx", "cx", "cx", "cz", "swap"]
_ANGLES = [0.3, -0.3, 7.1, 1e-8, math.pi, math.pi / 2, -math.pi / 4, 2 * math.pi, math.pi / 3]


@st.composite
def qiskit_circuits(draw, fences=("barrier", "measure", "reset", "if"), most=14):
    names = [*CLIFFORD, *CLIFFORD, *(n for n, g in STANDARD.items() if g.num_qubits < 4)]
    bits = [ClassicalRegister(2, "c"), ClassicalRegister(1, "a")] if fences else []
    circuit = QuantumCircuit(QuantumRegister(1, "top"), QuantumRegister(3, "low"), *bits)
    circuit.global_phase = draw(st.sampled_from([0, *_ANGLES]))

    def qubits(count):
        return draw(st.permutations(range(4)))[:count]

    def add_gate():
        model = STANDARD[draw(st.sampled_from(names))]
        angles = [draw(st.sampled_from(_ANGLES)) for _ in model.params]
        circuit.append(model.base_class(*angles), qubits(model.num_qubits))

    for _ in range(draw(st.integers(0, most))):
        kind = draw(st.sampled_from([*["gate"] * 7, *fences]))
        if kind == "gate":
            add_gate()
        elif kind == "barrier":
            circuit.barrier(qubits(draw(st.integers(1, 4))))
        elif kind == "measure":
            circuit.measure(qubits(1), [draw(st.integers(0, 2))])
        elif kind == "reset":
            circuit.reset(qubits(1))
        else:
            with circuit.if_test((draw(st.sampled_from(bits)), draw(st.integers(0, 1)))):
                add_gate()
    return circuit
