import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3
from qiskit.circuit import Clbit, Gate, Parameter, ParameterVector, Qubit
from qiskit.quantum_info import Operator

from support.outcomes import assert_same_behaviour
from support.qiskit_circuits import STANDARD, qiskit_circuits
from zetac.diagnostics import ZetaError
from zetac.formats.qasm.reader import read_qasm
from zetac.formats.qasm.writer import write_qasm
from zetac.formats.text import source_of
from zetac_passes.interop.export import PhaseGadget


def reloaded(circuit, version, header=()):
    text = write_qasm(circuit, version, header)
    if version == 3:
        return qasm3.loads(text)
    result = qasm2.loads(text, strict=True)
    if phase := re.search("^// global phase: (.*)", text, re.MULTILINE):
        result.global_phase = eval(phase[1], {"pi": math.pi})
    return result


def assert_same_unitary(found, wanted):
    np.testing.assert_allclose(Operator(found).data, Operator(wanted).data, atol=1e-12, rtol=0)


@pytest.mark.parametrize("version", [2, 3])
def test_every_standard_gate_and_gadget_keeps_its_phase(version):
    circuit = QuantumCircuit(4, global_phase=0.3)
    for model in STANDARD.values():
        gate = model.base_class(*[0.3, -1.2, 2.2, 0.9][: len(model.params)])
        circuit.append(gate, range(gate.num_qubits))
    for width, angle in ((2, 0.1), (3, 0.2), (3, math.pi / 4)):
        circuit.append(PhaseGadget(width, angle), range(width))
    result = reloaded(circuit, version)
    assert_same_unitary(result, circuit)
    assert {"ecr": 1, "sx": 1, "gadget3": 2}.items() <= result.count_ops().items()


@pytest.mark.parametrize("version", [2, 3])
@settings(max_examples=8)
@given(circuit=qiskit_circuits())
def test_circuits_that_measure_go_out_and_come_back(circuit, version):
    result = reloaded(circuit, version)
    assert (result.qregs, result.cregs) == (circuit.qregs, circuit.cregs)
    assert_same_behaviour(result, circuit, start=6)
    assert_same_behaviour(read_qasm(source_of(write_qasm(circuit, version))), circuit, start=6)


NEAR = st.builds(
    lambda k, n, off: k * math.pi / n + off,
    st.integers(-9, 9),
    st.sampled_from([1, 2, 3, 7, 8, 1024]),
    st.sampled_from([0, 0, 4e-16, 1e-13, -1e-10]),
)


@settings(max_examples=10)
@given(st.lists(NEAR | st.floats(allow_nan=False, allow_infinity=False), min_size=10, max_size=10))
def test_no_angle_is_rounded(angles):
    circuit = QuantumCircuit(1)
    for angle in angles:
        circuit.rz(angle, 0)
    ours = read_qasm(source_of(write_qasm(circuit, 3)))
    for result in (reloaded(circuit, 2), reloaded(circuit, 3), ours):
        assert [step.params[0] for step in result.data] == angles


@pytest.mark.parametrize("version", [2, 3])
def test_awkward_registers_keep_their_order(version):
    names = ["x", "x_0", "pi", "Q", "if", "a b;\nh q;", "größe", "9", "p", "in", "gadget2"]
    registers = [QuantumRegister(1, name) for name in names]
    circuit = QuantumCircuit(registers[0], [Qubit()], QuantumRegister(0, "none"), *registers[1:])
    circuit.add_register(QuantumRegister(name="alias", bits=circuit.qubits[3:0:-1]))
    circuit.add_register(ClassicalRegister(1, "sin"))
    circuit.add_bits([Clbit()])
    for index, qubit in enumerate(circuit.qubits):
        circuit.rx(index + 1.0, qubit)
    circuit.append(PhaseGadget(2, 20.0), [0, 1])
    result = reloaded(circuit, version)
    assert (result.num_qubits, result.num_clbits) == (12, 2)
    assert [result.find_bit(step.qubits[0]).index for step in result.data] == [*range(12), 0]
    assert result.qregs[2].name == "x_0"


def test_awkward_parameters_stay_distinct_and_are_named_in_a_comment():
    names = ["θ", "größe", "t", "tau", "a'", "a_", "q", "w_1", "pi"]
    parameters = [*map(Parameter, names), ParameterVector("w", 2)[1]]
    circuit = QuantumCircuit(1, global_phase=parameters[2] / 3 - parameters[0] + 0.5)
    for parameter in parameters:
        circuit.rx(-2 * parameter + math.pi, 0)
        circuit.t(0)
    text = write_qasm(circuit)
    renamed = {old: new for new, old in re.findall(r"// (\S+) is the parameter (.*)", text)}
    assert set(renamed) == {"t", "tau", "a'", "pi", "w[1]"}
    values = {parameter.name: 0.1 + index for index, parameter in enumerate(parameters)}
    bound = qasm3.loads(text).assign_parameters({renamed.get(k, k): v for k, v in values.items()})
    assert_same_unitary(bound, circuit.assign_parameters(values))


def test_formulas_go_out_and_come_back():
    a, b = Parameter("a"), Parameter("sin")
    circuit = QuantumCircuit(1)
    circuit.u(a.arcsin() * b, -(a**2) / 3, (b.cos() + 1e-7) / a, 0)
    assert_same_unitary(
        read_qasm(source_of(write_qasm(circuit))).assign_parameters([0.3, 1.7]),
        circuit.assign_parameters([0.3, 1.7]),
    )


@pytest.mark.parametrize("version", [2, 3])
def test_a_header_stays_a_comment(version):
    header = ["a\nx q[0];", "b\rx q[0];\u2028x q[0];\x00 */ \udce9 θ\\", ""]
    assert not reloaded(QuantumCircuit(1), version, header).data


@pytest.mark.parametrize("version", [2, 3])
def test_a_circuit_with_no_qubits(version):
    assert reloaded(QuantumCircuit(global_phase=1.5), version).global_phase == 1.5


def test_opaque_gates_are_declared():
    circuit = QuantumCircuit(2)
    circuit.append(Gate("h", 2, [0.5]), [1, 0])
    circuit.h(0)
    circuit.delay(7, 0)
    opaque, standard, delay = reloaded(circuit, 2).data
    assert (delay.name, delay.params) == ("delay", [7])
    assert (opaque.operation.definition, opaque.params, standard.name) == (None, [0.5], "h")
    with pytest.raises(ZetaError, match="opaque gate `h`"):
        write_qasm(circuit, 3)


@pytest.mark.parametrize(
    ("text", "version"),
    [
        ("if (c == 1) { x q[0]; barrier q; h q[1]; c[1] = measure q[1]; }", 2),
        ("if (c == 1) { c[0] = measure q[1]; x q[0]; }", 3),
        ("if (c == 1) { x q[0]; } else { h q[0]; }", 3),
        ("if (c[0]) { if (!c[1]) { x q[1]; } }", 3),
        ("if (c[{1, 0}] == 2) { x q[1]; }", 3),
    ],
)
def test_version_2_is_chosen_only_where_it_means_the_same(text, version):
    head = 'OPENQASM 3; include "stdgates.inc"; qubit[2] q; bit[2] c; h q[0]; c[0] = measure q[0];'
    circuit = qasm3.loads(head + text)
    assert write_qasm(circuit).startswith(f"OPENQASM {version}.0;")
    assert_same_behaviour(reloaded(circuit, version), circuit)
    if version == 3:
        with pytest.raises(ZetaError, match="--emit qasm3"):
            write_qasm(circuit, 2)


def test_loops_boxes_and_delays_are_written():
    body = """while (!c[0]) {
  c[0] = measure q[0];
  continue;
}
for int k in [1:2:5] {
  rx(0.5*k) q[0];
  if (c == 1) {
    break;
  }
}
box[20.0ns] {
  delay[10.0ns] q[0];
}
"""
    head = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[1] q;\nbit[1] c;\n'
    assert write_qasm(read_qasm(source_of(head + body))) == head + body


@pytest.mark.parametrize("constant", [0, -0.25, 3 * math.pi / 4])
def test_a_long_sum_of_parameters_reads_back(constant):
    weights = [Parameter(f"w{k:04}") for k in range(300)]
    circuit = QuantumCircuit(1)
    circuit.rz(sum(w if k % 3 else -2 * w for k, w in enumerate(weights)) + constant, 0)
    values = np.linspace(0, 1, len(weights))
    found = read_qasm(source_of(write_qasm(circuit))).assign_parameters(values)
    wanted = constant + sum(v if k % 3 else -2 * v for k, v in enumerate(values))
    assert found.data[0].params[0] == pytest.approx(wanted, abs=1e-9)
