from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import pyzx
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Parameter
from qiskit.circuit.library import QFTGate
from qiskit.quantum_info import Operator

import zetac
import zetac_passes
from support.judges import assert_same_map, qiskit_block

SHARE = "ζx. ⟨x, x⟩"


def test_the_first_example_of_the_paper():
    compiled = zetac.compile(SHARE)
    assert (compiled.inputs, compiled.outputs, compiled.postselected) == (1, 2, 0)
    assert compiled.summary() == (
        "<source> : 1 → 2 | 2 qubits, 1 two-qubit gate, T-count 0, depth 1, no post-selection"
    )
    assert compiled.run(input="1", shots=10).counts == {"11": 10}


def test_the_graph_is_a_pyzx_graph_of_the_same_map():
    source = "T ⊗ RX[0.3] >> CNOT >> (ζx:2. ⟨x, x[0]⟩)"
    extracted = zetac_passes.extract(zetac.compile(source).graph)
    assert_same_map(qiskit_block(extracted.circuit, 2, 3), zetac.matrix(source))


def test_a_unitary_comes_out_of_matrix_unitary():
    np.testing.assert_allclose(zetac.matrix("qft[3]"), Operator(QFTGate(3)).data, atol=1e-12)


def test_post_selection_is_reported_with_its_chance_and_its_cause():
    compiled = zetac.compile("ζx. ζy.\n  ⟨L ⟨x, y⟩, x, y⟩", objective="success")
    assert "1 qubit post-selected, chance of success 1" in compiled.summary()
    assert "post-selected qubits: 2 (keep" in compiled.to_qasm()
    assert [warning.span.text for warning in compiled.warnings] == ["L"]


def test_an_unused_variable_is_warned_of_once_or_not_at_all():
    assert len(zetac.compile("ζx. ζy. x").warnings) == 1
    assert zetac.compile("ζx. ζy_. x").warnings == []


def test_parameters_stay_open_or_are_bound():
    source = "param θ, w[2]\ndef main = RX[θ] >> P[w[0] - w[1]]"
    compiled = zetac.compile(source)
    assert list(compiled.parameters) == ["θ", "w[0]", "w[1]"]
    assert qasm3.loads(compiled.to_qasm()).num_parameters == 3
    bound = compiled.circuit.assign_parameters({"θ": 0.4, "w[0]": 1, "w[1]": 3})
    wanted = zetac.matrix(source, values={"θ": 0.4, "w": np.array([1.0, 3.0])})
    np.testing.assert_allclose(Operator(bound).data, wanted, atol=1e-12)
    with pytest.raises(zetac.ZetaError, match="`θ` has no value") as raised:
        zetac.matrix(source, values={"w": [1, 2]})
    assert (raised.value.line, raised.value.column) == (1, 7)


def test_values_bind_the_inputs_of_a_circuit():
    text = 'OPENQASM 3; include "stdgates.inc"; input float a; qubit q; p(a) q;'
    np.testing.assert_allclose(zetac.matrix(text, values={"a": "pi/2"}), np.diag([1, 1j]))
    with pytest.raises(zetac.ZetaError, match="no parameter named `b`"):
        zetac.compile(text, values={"b": 1})


def test_optimize_leaves_its_argument_alone():
    circuit = QuantumCircuit(2, global_phase=0.2)
    for _ in range(3):
        circuit.cx(0, 1)
        circuit.t(0)
    before = circuit.copy()
    smaller = zetac.optimize(circuit)
    assert circuit == before and smaller.num_nonlocal_gates() == 1
    np.testing.assert_allclose(Operator(smaller).data, Operator(circuit).data, atol=1e-12)


def test_a_bad_file_gives_its_error_in_place(tmp_path):
    (tmp_path / "good.zeta").write_text(SHARE, encoding="utf-8")
    with ThreadPoolExecutor(1) as executor:
        paths = [tmp_path / "missing.zeta", tmp_path / "good.zeta"]
        error, compiled = zetac.compile_files(paths, executor=executor, optimize=1)
    assert "missing.zeta" in str(error) and compiled.outputs == 2


def w_node():
    graph = pyzx.Graph()
    graph.add_vertex(pyzx.VertexType.W_INPUT)
    return graph


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: zetac.compile("H", optimize=4), "must be 0, 1, 2 or 3"),
        (lambda: zetac.compile("H", objective="size"), "must be one of twoq"),
        (lambda: zetac.compile(42), "cannot read a value of type `int`"),
        (lambda: zetac.compile(w_node()), "<graph>"),
        (lambda: zetac.compile("ξ_-1 one"), "is zero"),
        (lambda: zetac.optimize("H"), "takes a QuantumCircuit"),
        (lambda: zetac.matrix("qft[20]"), "ZETAC_MAX_MATRIX_WIDTH"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(zetac.ZetaError, match=message):
        call()


def test_a_value_beyond_any_float_is_refused():
    with pytest.raises(zetac.ZetaError, match="`a` is too large"):
        zetac.compile("param a def main = RZ[a]").run(values={"a": 10**400})


def test_the_entry_must_be_a_name():
    with pytest.raises(zetac.ZetaError, match="`entry` must be the name"):
        zetac.compile(SHARE, entry=None)


def test_a_symbolic_angle_must_be_finite_whatever_its_names():
    good, bad = QuantumCircuit(1), QuantumCircuit(1)
    good.rz(Parameter("inf").sin(), 0)
    bad.rz(Parameter("inf").sin() * 1e300 * 1e300, 0)
    assert zetac.optimize(good).parameters == good.parameters
    with pytest.raises(zetac.ZetaError, match="finite"):
        zetac.optimize(bad)
