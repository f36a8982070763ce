import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

from support.outcomes import distribution

LINE = GenericBackendV2(4, coupling_map=CouplingMap.from_line(4), seed=1)


def toffolis():
    circuit = QuantumCircuit(4)
    circuit.swap(0, 2)
    circuit.ccx(0, 1, 3)
    circuit.cx(3, 2)
    circuit.ccx(0, 1, 3)
    circuit.swap(1, 2)
    circuit.rz(Parameter("a"), 2)
    return circuit


def both(circuit, **options):
    return [
        transpile(circuit, seed_transpiler=3, init_method=m, **options) for m in ("zetac", None)
    ]


@pytest.mark.parametrize("level", range(4))
def test_the_routed_circuit_is_right_and_smaller(level):
    circuit = toffolis()
    ours, theirs = both(circuit, backend=LINE, optimization_level=level)
    for step in ours.data:
        qubits = tuple(ours.find_bit(qubit).index for qubit in step.qubits)
        assert LINE.target.instruction_supported(step.name, qubits)
    found = Operator.from_circuit(ours.assign_parameters([0.4]))
    np.testing.assert_allclose(
        found.data, Operator(circuit.assign_parameters([0.4])).data, atol=1e-8
    )
    assert ours.count_ops()["cx"] < theirs.count_ops()["cx"] if level else ours == theirs


def test_measurements_follow_their_qubits():
    circuit = QuantumCircuit(4)
    circuit.ry(0.7, 2)
    circuit.x(1)
    circuit.compose(toffolis().assign_parameters([0.4]), inplace=True)
    circuit.measure_all()
    assert distribution(both(circuit, backend=LINE)[0]) == pytest.approx(distribution(circuit))


def test_a_native_gate_is_kept_where_ours_would_be_more():
    circuit = QuantumCircuit(2)
    circuit.rzz(0.3, 0, 1)
    ours, _ = both(circuit, basis_gates=["rzz", "rz", "sx", "cz"])
    assert ours.count_ops() == {"rzz": 1}


def test_it_needs_no_device():
    circuit = toffolis().assign_parameters([0.4])
    assert Operator.from_circuit(both(circuit)[0]) == Operator(circuit)
