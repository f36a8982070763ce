import pickle
from dataclasses import replace

import pytest
import pyzx
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.classical import expr, types
from qiskit.circuit.library import QFTGate
from qiskit.quantum_info import random_unitary

import zetac
from support import cli

CHAIN = "for i in 0..59 do CNOT @ (i, i+1)"
PROJECT = "ζx:40. ⟨⟨L ⟨x[i], x[{j}]⟩ for i in 1..40⟩, x⟩"
QASM = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; creg c[2]; '


@pytest.mark.parametrize(
    ("a", "b", "answer"),
    [
        ("qft[40] >> adj[qft[40]]", "id", "yes"),
        ("P[π/4]", "P[0.7854]", "no"),
        ("P[π/4]", "P[π/4 + 1e-9]", "no"),
        ("P[0.1] >> P[0.2]", "P[0.3]", "yes"),
        ("P[0.3]", QASM.replace("q[2]", "q[1]") + "u1(0.3) q[0];", "yes"),
        ("RZ[0.3]", "P[0.3]", "yes"),
        ("RY[2 * acos(sqrt(1/2))] zero", "plus", "yes"),
        ("ζ_60", f"({CHAIN}) ⟨plus, ⟨zero for i in 1..60⟩⟩", "yes"),
        ("ζ_60^(π/4)", f"({CHAIN} >> id) ⟨T plus, ⟨zero for i in 1..60⟩⟩", "yes"),
        ("ζ_60", "ζ_60^(π/4)", "no"),
        ("ζ_-60", f"adj[({CHAIN}) ⟨plus, ⟨zero for i in 1..60⟩⟩]", "yes"),
        (PROJECT.format(j=0), PROJECT.format(j="i-1"), "yes"),
        (PROJECT.format(j=0), "λx:40. x", "no"),
        ("qft[30]", "qft[30] >> T @ 29", "no"),
        (f"({CHAIN})", f"({CHAIN}) >> CZ @ (0, 59)", "no"),
        ("param a def main = P[a] >> X >> P[a] >> X", "id", "yes"),
        ("param a def main = P[a]", "param b def main = P[b]", "no"),
        ("param a def main = ctrl[RZ[a]]", "param a def main = CP[a]", "no"),
        ("P[1e-15] @ 0 >> CNOT >> CNOT", "id", "unknown"),
        ("ζx. ⟨x, x⟩", QASM + "cx q[0],q[1];", "no"),
        ("ξ_-1 one", "ζ_0^π", "yes"),
        ("⟨ξ_-1 one, H⟩", "H", "no"),
        ("ζx. ⟨x, x⟩", "H", "no"),
    ],
)
def test_verdicts(a, b, answer):
    assert zetac.equivalent(a, b) == answer


@pytest.mark.parametrize("angle", ["π/2^60", "1e-15", "1e-12", "1e-300", "2π + 1e-17"])
def test_an_angle_too_fine_to_see_is_not_taken_for_zero(angle):
    assert zetac.equivalent(f"H >> P[{angle}] >> H", "id") != "yes"
    assert zetac.equivalent(f"P[{angle}] >> H >> H", f"P[{angle}]") == "yes"


def test_magnified_rounding_is_not_taken_for_a_difference():
    nearly_cancelled = "ζx. ⟨x, ξ_-1 (H (P[π - 1e-8] (H {0}))), ξ_-1 (RY[0.4] x)⟩"
    a, b = nearly_cancelled.format("zero"), nearly_cancelled.format("(T zero)")
    assert zetac.equivalent(a, b) != "no"


def test_a_verdict_is_true_only_for_yes_and_says_why():
    verdict = pickle.loads(pickle.dumps(zetac.equivalent("CNOT", "id ⊗ id")))
    assert not verdict and verdict.reason == "they differ on the input |01⟩"
    assert zetac.equivalent("CCX", "CNOT").reason == "their types differ: 3 → 3 and 2 → 2"
    assert zetac.equivalent("H >> H", "id")


def test_any_two_kinds_of_input(tmp_path):
    circuit = QuantumCircuit(2)
    circuit.cx(0, 1)
    drawn = pyzx.Circuit(2)
    drawn.add_gate("CNOT", 0, 1)
    (tmp_path / "a.zxg").write_text(drawn.to_graph().to_json())
    (tmp_path / "a.qasm").write_text(QASM + "cx q[0],q[1]; measure q -> c;")
    kinds = [circuit, drawn.to_graph(), tmp_path / "a.zxg", str(tmp_path / "a.qasm")]
    for kind in [*kinds, zetac.compile("CNOT")]:
        assert zetac.equivalent(kind, "CNOT") == "yes"
        assert zetac.equivalent(circuit, kind) == "yes"
        assert zetac.equivalent(kind, "CZ") == "no"


def test_circuits_that_only_numbers_can_match_and_too_wide_for_a_matrix():
    blocks = [random_unitary(4, seed=k) for k in range(52)]
    apart, joined = QuantumCircuit(14), QuantumCircuit(14)
    for k, (first, second) in enumerate(zip(blocks[::2], blocks[1::2], strict=True)):
        pair = [k % 13, k % 13 + 1]
        apart.unitary(first, pair)
        apart.unitary(second, pair)
        joined.unitary(first.compose(second), pair)
    assert zetac.equivalent(apart, joined) == "yes"
    joined.ccz(0, 6, 13)
    assert zetac.equivalent(apart, joined) == "no"


def test_a_wide_fourier_transform_equals_qiskits():
    circuit = QuantumCircuit(24)
    circuit.append(QFTGate(24), range(24))
    assert zetac.equivalent("qft[24]", circuit) == "yes"


@pytest.mark.parametrize(
    ("a", "b", "answer"),
    [
        ("h q[0]; measure q -> c;", "h q[0]; s q[1]; sdg q[1]; measure q -> c;", "yes"),
        ("h q[0]; measure q -> c;", "h q[1]; measure q -> c;", "no"),
        ("measure q[0] -> c[0];", "measure q[0] -> c[1];", "unknown"),
        ("h q[0]; reset q[0]; h q[0];", "reset q[0];", "unknown"),
        ("t q[1]; reset q[0]; t q[1]; reset q[1];", "s q[1]; reset q[1]; reset q[0];", "yes"),
        ("measure q[0] -> c[0]; h q[0];", "h q[0]; measure q[0] -> c[0];", "unknown"),
        ("measure q[0]->c[0]; if(c==1) x q[1];", "if(c==1) x q[1]; measure q[0]->c[0];", "unknown"),
        ("opaque f(t) a; f(0.1) q[0];", "opaque f(t) a; f(0.2) q[0];", "unknown"),
        ("opaque f a; f q[0];", "reset q[0];", "unknown"),
        ("if(c==1) x q[0];", "if(c==2) x q[0];", "unknown"),
        ("if(c==1) x q[0];", "if(c==1) z q[0];", "unknown"),
        ("if(c==1) z q[0];", "if(c==1) u1(pi) q[0];", "yes"),
    ],
)
def test_circuits_that_are_not_unitary(a, b, answer):
    assert zetac.equivalent(QASM + a, QASM + b) == answer


def test_a_measurement_that_ends_a_branch_counts():
    def branching(measures):
        circuit, body = QuantumCircuit(1, 1), QuantumCircuit(1, 1)
        body.h(0)
        if measures:
            body.measure(0, 0)
        circuit.if_test((0, True), body, [0], [0])
        return circuit

    assert zetac.equivalent(branching(True), branching(True)) == "yes"
    assert zetac.equivalent(branching(True), branching(False)) != "yes"


def test_a_condition_does_not_pass_a_store_to_its_variable():
    flag = expr.Var.new("flag", types.Bool())
    early, late = (QuantumCircuit(1, inputs=[flag]) for _ in range(2))
    early.store(flag, True)
    for circuit in (early, late):
        with circuit.if_test(flag):
            circuit.x(0)
    late.store(flag, True)
    assert zetac.equivalent(early, early.copy()) == "yes"
    assert zetac.equivalent(early, late) != "yes"


@pytest.mark.parametrize("reader", ["store", "condition"])
def test_a_measurement_does_not_pass_what_reads_its_bit_without_listing_it(reader):
    early, late, flip = QuantumCircuit(2, 2), QuantumCircuit(2, 2), QuantumCircuit(1)
    flip.x(0)
    early.measure(0, 0)
    for circuit in (early, late):
        if reader == "store":
            circuit.store(circuit.clbits[1], circuit.clbits[0])
        else:
            circuit.if_test((circuit.clbits[0], True), flip, [1], [])
    late.measure(0, 0)
    assert zetac.equivalent(early, early.copy()) == "yes"
    assert zetac.equivalent(early, late) != "yes"


def test_a_compiled_circuit_with_ancillas_stands_for_its_block():
    assert zetac.equivalent(zetac.compile("ζx. ⟨x, x⟩"), "ζx. ⟨x, x⟩") == "yes"


def test_angles_that_are_not_linear_are_not_guessed_at():
    theta = Parameter("theta")
    a, b = QuantumCircuit(1), QuantumCircuit(1)
    a.p(theta.sin() * theta.sin() + theta.cos() * theta.cos(), 0)
    b.p(1, 0)
    assert zetac.equivalent(a, b) != "no"


@pytest.mark.parametrize(
    "source", ["T ⊗ H >> CNOT", "ζx. λy. ⟨L ⟨x, y⟩, x⟩", "qft[16]", QASM + "h q[0]; cx q[0],q[1];"]
)
def test_verification_sees_a_wrong_phase_and_a_wrong_gate(source):
    compiled = zetac.compile(source, optimize=1)
    assert compiled.verify() == "yes"
    turned, longer = compiled.circuit.copy(), compiled.circuit.copy()
    turned.global_phase += 1e-7
    longer.t(0)
    assert replace(compiled, circuit=turned).verify() == "no"
    assert replace(compiled, circuit=longer).verify() == "no"


def test_verification_misses_no_final_measurement():
    compiled = zetac.compile(QASM + "h q[0]; measure q -> c;", optimize=1)
    unmeasured = compiled.circuit.copy()
    del unmeasured.data[-2:]
    assert compiled.verify() == "yes"
    assert replace(compiled, circuit=unmeasured).verify() != "yes"


def test_verification_sees_a_small_rotation():
    compiled = zetac.compile("H ⊗ H >> CNOT", optimize=1)
    longer = compiled.circuit.copy()
    longer.p(1e-7, 0)
    assert replace(compiled, circuit=longer).verify() == "no"


def test_the_exit_status_of_equiv(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"share": "ζx. ⟨x, x⟩", "id": "id", "fine": "P[1e-15]"}.items():
        (tmp_path / f"{name}.zeta").write_text(text, encoding="utf-8")
    cli.zetac("share.zeta", "-o", "share.qasm", "--measure")
    assert cli.zetac("equiv", "share.zeta", "share.qasm").status == 0
    assert cli.zetac("equiv", "share.zeta", "id.zeta")[:2] == (
        1,
        "no: their types differ: 1 → 2 and 1 → 1\n",
    )
    assert cli.zetac("equiv", "id.zeta", "fine.zeta").status == 3


@pytest.mark.parametrize(
    ("assertion", "status", "message"),
    [
        ("assert H >> H == id", 0, ""),
        ("assert H != X", 0, ""),
        ("assert H == X", 1, "a.zeta:2:1: error: the assertion is false: they differ on"),
        ("assert S >> S != Z", 1, "the two sides are equal"),
        ("assert P[1e-15] == id", 3, "a.zeta:2:1: error: the assertion could not be decided"),
        ("assert P[1e-15] != id", 3, "could not be decided"),
    ],
)
def test_assertions(tmp_path, assertion, status, message):
    path = tmp_path / "a.zeta"
    path.write_text(f"def main = H\n{assertion}", encoding="utf-8")
    ran = cli.zetac("check", path)
    assert ran.status == status and message in ran.err
