from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.random import random_circuit as qiskit_random_circuit
from qiskit.quantum_info import Operator, random_statevector

import zetac
from support.judges import assert_same_map, block, diagram_matrix, plain_qiskit
from support.pauli import random_circuit
from support.strategies import circuits
from zetac_passes.circuit import Circuit, Gate, Op, inverse
from zetac_passes.control import Nest, controlled
from zetac_passes.control.expand import expand
from zetac_passes.control.placeholders import Placeholders
from zetac_passes.control.steps import Step, steps_of
from zetac_passes.control.toggles import decrement
from zetac_passes.cost import Cost
from zetac_passes.diagram import Diagram, Kind
from zetac_passes.errors import NotUnitaryError
from zetac_passes.interop.importing import from_qiskit
from zetac_passes.phase import EIGHTHS, PI, Phase


def with_controls(matrix, controls):
    """The controls are the lowest bits of an index."""
    ones = np.diag([0] * (2**controls - 1) + [1])
    return np.kron(matrix, ones) + np.kron(np.eye(len(matrix)), np.eye(2**controls) - ones)


def twoq(body, controls=1):
    return Cost.of(Nest().controlled_circuit(body, controls)).twoq


@given(circuits(most_qubits=3, most_gates=16), st.integers(1, 2))
def test_every_plan_is_the_controlled_matrix(body, controls):
    wanted = with_controls(block(body), controls)
    for plan in Nest()._plans(body, controls):
        np.testing.assert_allclose(block(expand(body.width + controls, plan)), wanted, atol=1e-9)


@pytest.mark.parametrize("phase", [PI, Phase(radians=0.7)], ids=str)
@pytest.mark.parametrize(
    ("size", "idle"),
    [(4, 0), (5, 1), (6, 0), (6, 1), (6, 2), (7, 1), (7, 3), (8, 0), (8, 1), (9, 1), (11, 0)],
)
def test_a_phase_on_many_qubits(size, idle, phase):
    circuit = expand(size + idle, [Step(tuple(range(size)), phase)])
    state = random_statevector(2 ** (size + idle), seed=1)
    wanted = state.data.copy()
    wanted[2**size - 1 :: 2**size] *= phase.exp()
    np.testing.assert_allclose(state.evolve(plain_qiskit(circuit)).data, wanted, atol=1e-10)


def image(circuit, bits):
    """The circuit on one basis state, keeping only the amplitudes that are not zero."""
    state = {bits: circuit.phase.exp()}
    for op, qubits, phase in circuit.gates:
        first, last, factor = 1 << qubits[0], 1 << qubits[-1], -1 if op is Op.CZ else phase.exp()
        after = defaultdict(complex)
        for key, value in state.items():
            if op is Op.H:
                after[key & ~first] += value / 2**0.5
                after[key | first] += (-value if key & first else value) / 2**0.5
            elif op in (Op.X, Op.CX):
                after[key ^ last if op is Op.X or key & first else key] += value
            else:
                after[key] += value * factor if key & first and key & last else value
        state = {key: value for key, value in after.items() if abs(value) > 1e-12}
    return state


def test_a_sign_on_thirty_qubits_borrows_one_more():
    circuit = expand(31, [Step(tuple(range(30)), PI)])
    full = 2**30 - 1
    for bits in (full, 0x1B3D5A69, *(full - 2**k for k in range(30))):
        for state in (bits, bits + 2**30):
            assert image(circuit, state) == pytest.approx({state: -1 if bits == full else 1})


@pytest.mark.parametrize("number", [0, 1, 2**13, 2**14 - 1, 0x1A68])
def test_a_long_register_counts_down(number):
    circuit = Circuit.unitary(28, decrement(range(14), range(14, 28)))
    borrowed = 0x2A5C << 14
    assert list(image(circuit, borrowed + number)) == [borrowed + (number - 1) % 2**14]


def qiskit_twoq(circuit, controls):
    whole = circuit.control(controls, annotated=False)
    options = {"optimization_level": 0, "qubits_initially_zero": False}
    return transpile(whole, basis_gates=["cx", "u"], **options).count_ops().get("cx", 0)


@pytest.mark.parametrize("controls", [1, 2, 4, 7, 10, 20])
@pytest.mark.parametrize(
    ("name", "arguments", "width"),
    [
        ("h", (0,), 1),
        ("x", (0,), 2),
        ("p", (0.3, 0), 1),
        ("ry", (Parameter("a"), 0), 1),
        ("u", (0.3, 0.4, 0.5, 0), 1),
        ("u", (Parameter("a"), Parameter("b"), Parameter("c"), 0), 1),
        ("cx", (1, 0), 2),
    ],
)
def test_one_gate_costs_no_more_than_in_qiskit(name, arguments, width, controls):
    circuit = QuantumCircuit(width)
    getattr(circuit, name)(*arguments)
    assert twoq(from_qiskit(circuit), controls) <= qiskit_twoq(circuit, controls)


@pytest.mark.parametrize("seed", range(12))
def test_a_random_circuit_costs_no_more_than_in_qiskit(seed):
    circuit = qiskit_random_circuit(1 + seed % 4, 3, max_operands=min(3, 1 + seed % 4), seed=seed)
    assert twoq(from_qiskit(circuit)) <= qiskit_twoq(circuit, 1)


def test_a_toffoli_written_out_is_one_step():
    toffoli = QuantumCircuit(3)
    toffoli.ccx(0, 1, 2)
    flip = Circuit.unitary(1, [Gate(Op.X, (0,))])
    assert twoq(from_qiskit(toffoli), 6) == twoq(flip, 8)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("phase", "cost"), [(PI, 1), (Phase.symbol("a"), 2)], ids=str)
def test_what_cancels_around_the_middle_is_not_controlled(seed, phase, cost):
    outer = random_circuit(6, 80, seed, [*EIGHTHS, Phase(radians=0.3)])
    body = Circuit.unitary(6, [*outer.gates, Gate(Op.P, (2,), phase), *inverse(outer.gates)])
    assert twoq(body) <= 2 * Cost.of(outer).twoq + cost


@given(circuits(most_qubits=2, most_gates=8))
def test_a_diagram_is_controlled_with_its_phase(body):
    found = diagram_matrix(controlled(body.to_diagram()))
    assert_same_map(found, with_controls(block(body), 1))


@given(circuits(most_qubits=2, most_gates=6), st.data())
def test_a_stand_in_is_controlled_again(inner, data):
    after = random_circuit(inner.width + 1, 4, data.draw(st.integers(0, 99)))
    nest = Nest()
    stand_in, matrix = nest.stand_in(inner.to_diagram()), with_controls(block(inner), 1)
    if data.draw(st.booleans()):
        stand_in, matrix = stand_in.adjoint(), matrix.conj().T
    try:
        found = diagram_matrix(nest.controlled(stand_in.then(after.to_diagram())))
    except NotUnitaryError:
        reject()  # the caller starts again with no stand-ins, as the next test shows
    assert_same_map(found, with_controls(block(after) @ matrix, 1))


def test_a_nest_whose_stand_in_is_torn_still_compiles():
    inner = Circuit.unitary(2, [Gate(Op.CX, (0, 1)), Gate(Op.H, (0,)), Gate(Op.H, (1,))])
    after, nest = random_circuit(3, 4, 76), Nest()
    with pytest.raises(NotUnitaryError):
        nest.controlled(nest.stand_in(inner.to_diagram()).then(after.to_diagram()))
    gates = "P[3*π/4] @ 1 >> CNOT @ (1, 2) >> P[-π/4] @ 2 >> CNOT @ (1, 2) >> H @ 1 >> T @ 0"
    found = zetac.compile(f"ctrl[ctrl[CNOT >> H] >> {gates}]").circuit
    wanted = with_controls(block(after) @ with_controls(block(inner), 1), 1)
    assert_same_map(Operator(found).data, wanted)


def test_a_projector_cannot_be_controlled():
    projector = Diagram()
    projector.inputs.append(projector.add_vertex(Kind.BOUNDARY))
    projector.outputs.append(projector.add_vertex(Kind.BOUNDARY))
    for end in (0, 1):
        projector.add_edge(end, projector.add_vertex(Kind.X))
    with pytest.raises(NotUnitaryError):
        controlled(projector)


def compiled_twoq(source):
    return zetac.compile(source, optimize=0).circuit.num_nonlocal_gates()


def test_twenty_nested_controls_with_gates_between_cost_what_one_wide_control_does():
    source = "def f[k] = if k == 0 then X else X @ 0 >> ctrl[f[k - 1]] >> X @ 0\n"
    flip = Circuit.unitary(1, [Gate(Op.X, (0,))])
    assert compiled_twoq(source + "def main : 21 → 21 = f[20]") == twoq(flip, 20)


def test_a_recursive_counter_adds_one_at_polynomial_cost():
    source = "def f[k] : k → k = if k == 1 then X else ctrl[f[k - 1]] >> X @ 0\n"
    circuit = zetac.compile(source + "def main = f[6]", optimize=0).circuit
    np.testing.assert_allclose(Operator(circuit).data, np.roll(np.eye(64), 1, axis=0), atol=1e-9)
    assert compiled_twoq(source + "def main = f[16]") < 16**3


def test_a_stand_in_that_is_used_twice_is_refused():
    nest = Nest()
    stand_in = nest.stand_in(Circuit.unitary(2, [Gate(Op.CZ, (0, 1))]).to_diagram())
    with pytest.raises(NotUnitaryError, match="one piece"):
        nest.controlled(stand_in.then(stand_in))


@pytest.mark.parametrize("places", [(0, 1), (0, 1, 1)], ids=["one lost", "two on one qubit"])
def test_a_hidden_step_that_is_not_on_as_many_qubits_as_before_is_refused(places):
    hidden = Placeholders()
    steps = steps_of(hidden.hide(3, [Step((0, 1, 2), PI)]).gates)
    assert hidden.restore(steps) == [Step((0, 1, 2), PI)]
    moved = [Step((q,), step.phase) for q, step in zip(places, steps, strict=False)]
    with pytest.raises(NotUnitaryError, match="one piece"):
        hidden.restore(moved)
