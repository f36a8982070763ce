import io
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from qiskit import QuantumCircuit, qpy
from qiskit.circuit import Gate as QiskitGate
from qiskit.circuit import Parameter
from qiskit.quantum_info import Operator

from support.judges import VALUES, block
from support.qiskit_circuits import STANDARD
from support.strategies import circuits
from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.errors import DiagramError
from zetac_passes.interop.export import to_qiskit
from zetac_passes.interop.importing import from_qiskit
from zetac_passes.phase import EIGHTHS, Phase

ANGLES = [0.3, -2.9, 7.5, 1e-9, -1234.5, *(k * math.pi / 2 for k in range(-5, 9)), math.pi / 1024]
EMITTED = {"h", "x", "y", "z", "s", "sdg", "t", "tdg", "rz", "rx", "cx", "cz"}


def unitary(circuit):
    return Operator(circuit.assign_parameters(VALUES, strict=False)).data


def assert_equal(found, wanted):
    np.testing.assert_allclose(found, wanted, atol=1e-11, rtol=0)


@given(circuits())
def test_export_keeps_the_matrix(circuit):
    exported = to_qiskit(circuit)
    assert set(exported.count_ops()) <= EMITTED
    assert_equal(unitary(exported), block(circuit))


@given(circuits(most_gates=15))
def test_gadgets_stay_whole_and_come_back(circuit):
    exported = to_qiskit(circuit, gadgets=True)
    gadgets = sum(count for name, count in exported.count_ops().items() if "gadget" in name)
    assert gadgets == sum(gate.op is Op.GADGET for gate in circuit.gates)
    assert_equal(unitary(exported), block(circuit))
    assert_equal(block(from_qiskit(exported)), block(circuit))


@pytest.mark.parametrize("radians", [3.2, -3.2, 6.5, 9.9, 1e22, 1e-300])
@pytest.mark.parametrize("pi", [0, 1, Fraction(5, 3)])
def test_export_of_angles_beyond_one_turn(pi, radians):
    circuit = Circuit.unitary(1, [Gate(Op.P, (0,), Phase(pi, radians))])
    wanted = np.diag([1, np.exp(1j * math.pi * pi) * np.exp(1j * radians)])
    assert_equal(unitary(to_qiskit(circuit)), wanted)


def rotations(names):
    return Circuit.unitary(1, [Gate(Op.P, (0,), Phase.symbol(name)) for name in names])


def test_a_vector_binds_by_name_or_in_order_and_survives_qpy():
    names = [f"w[{k}]" for k in range(12)]
    circuit = to_qiskit(rotations(["w[2]", "w[10]"]), parameters=names)
    assert [parameter.name for parameter in circuit.parameters] == names
    assert circuit == to_qiskit(rotations(["w[2]", "w[10]"]), parameters=names)
    qpy.dump(circuit, file := io.BytesIO())
    assert qpy.load(io.BytesIO(file.getvalue())) == [circuit]
    for values in (range(12), dict(zip(names, range(12), strict=True))):
        assert_equal(Operator(circuit.assign_parameters(values)).data, np.diag([1, np.exp(12j)]))


def test_a_global_phase_in_very_many_parameters_is_kept():
    circuit = to_qiskit(rotations(f"w[{k}]" for k in range(600)))
    assert circuit.global_phase == 0
    assert_equal(Operator(circuit.assign_parameters([0.01] * 600)).data, np.diag([1, np.exp(6j)]))


def test_runs_on_one_qubit_are_folded():
    h, x, z = Gate(Op.H, (0,)), Gate(Op.X, (0,)), Gate(Op.P, (0,), EIGHTHS[4])
    turn = Gate(Op.P, (0,), Phase(radians=0.3))
    for gates, name in [([h, turn, h], "rx"), ([h, z, h], "x"), ([x, z], "y"), ([z, x], "y")]:
        assert to_qiskit(Circuit.unitary(1, gates)).count_ops() == {name: 1}


@pytest.mark.parametrize("name", STANDARD)
def test_every_standard_gate_is_imported_with_its_phase(name):
    model = STANDARD[name]
    rng = np.random.default_rng(0)
    a, b = Parameter("a"), Parameter("b")
    count = len(model.params)
    choices = [[first, *rng.choice(ANGLES, 3)][:count] for first in ANGLES] if count else []
    for angles in [*choices, [a, 2 * b + 7, a - b, -a / 3][:count]]:
        circuit = QuantumCircuit(model.num_qubits + 1, global_phase=0.4)
        circuit.append(model.base_class(*angles), range(model.num_qubits, 0, -1))
        assert_equal(block(from_qiskit(circuit)), unitary(circuit))


def test_floats_snap_to_fractions_of_pi_and_no_further():
    circuit = QuantumCircuit(1)
    for angle in (math.pi / 2, math.pi / 2 + 1e-12, math.pi / 1024):
        circuit.p(angle, 0)
    near = Phase(radians=math.pi / 2 + 1e-12)
    found = [gate.phase for gate in from_qiskit(circuit).gates]
    assert found == [EIGHTHS[2], near, Phase(Fraction(1, 1024))]


@pytest.mark.parametrize(
    ("add", "words"),
    [
        (lambda c: c.measure(0, 0), "`measure`"),
        (lambda c: c.reset(0), "`reset`"),
        (lambda c: c.append(QiskitGate("h", 1, []), [0]), "opaque gate `h`"),
        (lambda c: c.rz(math.inf, 0), "finite"),
        (lambda c: c.rz(Parameter("a").sin(), 0), "not linear"),
        (lambda c: c.rz(Parameter("a").sign(), 0), "not linear"),
    ],
)
def test_what_has_no_matrix_is_refused(add, words):
    circuit = QuantumCircuit(1, 1)
    add(circuit)
    with pytest.raises(DiagramError, match=words):
        from_qiskit(circuit)
