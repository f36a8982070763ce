import math

import numpy as np
import pytest
from hypothesis import given, settings
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import (
    AnnotatedOperation,
    ControlModifier,
    Gate,
    InverseModifier,
    Parameter,
    ParameterVector,
    PowerModifier,
    Qubit,
    library,
)
from qiskit.quantum_info import Operator, SparsePauliOp, random_clifford, random_unitary

from support.outcomes import assert_same_behaviour
from support.qiskit_circuits import STANDARD, qiskit_circuits
from zetac_passes.options import Options
from zetac_passes.stretches import optimise

QUICK = Options(level=1)


def assert_same_unitary(found, wanted, atol=1e-11):
    np.testing.assert_allclose(Operator(found).data, Operator(wanted).data, atol=atol, rtol=0)


def alone(operation):
    circuit = QuantumCircuit(operation.num_qubits + 1)
    circuit.append(operation, range(operation.num_qubits, 0, -1))
    return circuit


def fences(circuit):
    return [(s.name, s.qubits, s.clbits) for s in circuit.data if not s.is_standard_gate()]


def twoq(circuit):
    return sum(circuit.count_ops().get(name, 0) for name in ("cx", "cz"))


@given(qiskit_circuits(most=20))
def test_fences_registers_and_behaviour_are_kept(circuit):
    result = optimise(circuit, QUICK)
    assert (result.qregs, result.cregs) == (circuit.qregs, circuit.cregs)
    assert fences(result) == fences(circuit)
    assert twoq(result) <= twoq(optimise(circuit, Options(level=0)))
    assert_same_behaviour(result, circuit, start=5)


@settings(max_examples=30)
@given(qiskit_circuits(fences=("barrier",), most=20))
def test_nothing_crosses_a_barrier(circuit):
    """Whatever is put in each barrier's place, the two circuits stay equal."""

    def filled(original):
        result = original.copy_empty_like()
        for step in original.data:
            if step.name == "barrier":
                result.unitary(random_unitary(2 ** len(step.qubits), seed=1), step.qubits)
            else:
                result.append(step)
        return result

    assert_same_unitary(filled(optimise(circuit, QUICK)), filled(circuit))


@settings(max_examples=20)
@given(qiskit_circuits(fences=("barrier",), most=20))
def test_depth_is_never_worse_than_written(circuit):
    written = optimise(circuit, Options(level=0))
    assert optimise(circuit, Options(1, "depth")).depth() <= written.depth()


def test_gates_cancel_past_a_fence_on_other_qubits():
    circuit = QuantumCircuit(4, 1)
    circuit.reset(0)
    circuit.cx(0, 1)
    circuit.measure(2, 0)
    circuit.barrier(2, 3)
    circuit.cx(0, 1)
    assert optimise(circuit, QUICK).count_ops() == {"reset": 1, "measure": 1, "barrier": 1}


def test_an_opaque_gate_stays_where_it_is_whatever_its_name():
    circuit = QuantumCircuit(1)
    circuit.t(0)
    circuit.append(Gate("z", 1, []), [0])
    circuit.tdg(0)
    assert optimise(circuit, QUICK) == circuit


def test_binding_the_result_leaves_the_given_circuit_alone():
    a = Parameter("a")
    circuit = QuantumCircuit(1, 1)
    circuit.append(Gate("magic", 1, [a]), [0])
    with circuit.if_test((0, True)):
        circuit.rx(a, 0)
    optimise(circuit, QUICK).assign_parameters([1.0], inplace=True)
    assert circuit.data[0].operation.params == [a]
    assert circuit.data[1].operation.blocks[0].data[0].params == [a]


def test_a_gadget_that_was_given_can_stay_whole():
    circuit = alone(library.RZZGate(0.3))
    result = optimise(circuit, Options(level=1, gadgets=True))
    assert result.count_ops() == {"gadget2": 1}
    assert_same_unitary(result, circuit)


def test_loose_and_idle_qubits_and_variables_are_kept():
    circuit = QuantumCircuit([Qubit()], QuantumRegister(3, "b"), ClassicalRegister(2), name="mine")
    circuit.metadata = {"a": 1}
    flag = circuit.add_var("flag", True)
    with circuit.if_test(flag):
        circuit.ch(0, 1)
    result = optimise(circuit, QUICK)
    assert result == circuit
    assert (result.name, result.metadata) == ("mine", {"a": 1})


def test_a_gate_is_never_trusted_by_name():
    body = QuantumCircuit(2, name="swap", global_phase=0.3)
    body.ry(0.4, 1)
    circuit = QuantumCircuit(2, 1)
    circuit.append(body.to_gate(), [0, 1])
    assert_same_unitary(optimise(circuit, QUICK), circuit)
    with circuit.if_test((0, False)):
        circuit.append(body.to_gate(), [1, 0])
    result = optimise(circuit, QUICK)
    assert result.data[-1].operation.blocks[0].count_ops() == {"ry": 1}
    assert_same_behaviour(result, circuit)


def near_identity(width):
    from scipy.linalg import expm

    matrix = random_unitary(2**width, seed=4).data
    return library.UnitaryGate(expm(1e-6j * (matrix + matrix.conj().T)))


LIBRARY = {
    "open cx": library.CXGate(ctrl_state=0),
    "open ccx": library.CCXGate(ctrl_state=1),
    "open cu": library.CUGate(0.1, 0.2, 0.3, 0.4, ctrl_state=0),
    "mcx": library.MCXGate(4, ctrl_state=5),
    "mcphase": library.MCPhaseGate(0.3, 3),
    "qft": library.QFTGate(3),
    "permutation": library.PermutationGate([2, 0, 1]),
    "linear": library.LinearFunction([[1, 1, 0], [0, 1, 1], [0, 0, 1]]),
    "diagonal": library.DiagonalGate(np.exp(1j * np.arange(4) ** 2)),
    "pauli": library.PauliGate("XYZ"),
    "evolution": library.PauliEvolutionGate(SparsePauliOp(["XY", "ZZ"], [0.3, 0.5]), 0.7),
    "hamiltonian": library.HamiltonianGate(SparsePauliOp(["XY", "ZI"]).to_matrix(), 0.7),
    "preparation": library.StatePreparation([0.5, 0.5j, -0.5, 0.5]),
    "adder": library.HalfAdderGate(1),
    "nearly cp": library.UnitaryGate(library.CPhaseGate(1e-4).to_matrix()),
    "antidiagonal": library.UnitaryGate([[0, 1j], [-1, 0]]),
    **{f"unitary {n}": library.UnitaryGate(random_unitary(2**n, seed=n)) for n in (1, 2, 3)},
    **{f"near identity {n}": near_identity(n) for n in (1, 2, 3)},
}


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize("name", LIBRARY)
def test_library_objects_keep_their_matrix(name):
    circuit = alone(LIBRARY[name])
    result = optimise(circuit, Options(level=0))
    assert not fences(result)
    assert_same_unitary(result, circuit)


def test_a_clifford_object_is_opened():
    circuit = alone(random_clifford(3, seed=1))
    assert_same_unitary(optimise(circuit, QUICK), circuit)


@pytest.mark.parametrize("name", STANDARD)
def test_modifiers_on_every_standard_gate(name):
    model = STANDARD[name]
    gate = model.base_class(*[0.3, -1.2, 2.2, 0.9][: len(model.params)])
    chains = [[InverseModifier(), ControlModifier(1)], [PowerModifier(-2)]]
    if gate.num_qubits < 3:
        chains += [[ControlModifier(1, 0), ControlModifier(2, 1)], [PowerModifier(0.3)]]
    for modifiers in chains:
        circuit = alone(AnnotatedOperation(gate, modifiers))
        assert_same_unitary(optimise(circuit, Options(level=0)), circuit, atol=1e-10)


def test_the_same_parameters_come_back_and_bind():
    a, gone, w = Parameter("a"), Parameter("gone"), ParameterVector("w", 2)
    circuit = QuantumCircuit(2, global_phase=a * a)
    circuit.rz(gone, 0)
    circuit.rz(a.sin() * w[0], 0)
    circuit.rz(-gone, 0)
    circuit.crx(a.sin() * w[0], 0, 1)
    circuit.u(a.sign(), abs(w[1]), 1 / a, 1)
    circuit.rzz(a / 3 - 2 * w[1] + 3 * math.pi, 0, 1)
    circuit.append(AnnotatedOperation(library.RYGate(a), ControlModifier(1, 0)), [1, 0])
    result = optimise(circuit, QUICK)
    assert list(result.parameters) == list(circuit.parameters)
    assert not any(gone in getattr(p, "parameters", ()) for s in result.data for p in s.params)
    for values in ([0.7, 1.1, -2.3, 0.4], [-5.0, 0.2, 9.0, -0.6]):
        assert_same_unitary(result.assign_parameters(values), circuit.assign_parameters(values))


def test_gates_nested_thousands_deep():
    gate = library.TGate()
    for _ in range(1500):
        body = QuantumCircuit(1)
        body._append(gate, body.qubits, [])
        gate = Gate("wrapper", 1, [])
        gate.definition = body
    circuit = QuantumCircuit(1)
    circuit._append(gate, circuit.qubits, [])
    assert optimise(circuit, QUICK).count_ops() == {"t": 1}
