import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.quantum_info import Operator

import zetac
from support.outcomes import assert_same_behaviour
from zetac.diagnostics import ZetaError
from zetac.formats.qasm.reader import read_qasm
from zetac.formats.qasm.width import declared_qubits
from zetac.formats.text import read_source, source_of

REPORTED = sorted((Path(__file__).parent / "reported").glob("*.qasm"))
TWO = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3]; creg c[3];\n'
THREE = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[3] q; bit[3] c;\n'


def read(text, warnings=None):
    return read_qasm(source_of(text, "f.qasm"), warnings)


def assert_same_unitary(found, wanted):
    np.testing.assert_allclose(Operator(found).data, Operator(wanted).data, atol=1e-12, rtol=0)


def refusal(text):
    with pytest.raises(ZetaError) as caught:
        read(text)
    return caught.value


@pytest.mark.parametrize("level", [0, 1, 2])
@pytest.mark.parametrize("path", REPORTED, ids=lambda path: path.stem)
def test_files_that_other_compilers_got_wrong(path, level):
    text = path.read_text(encoding="utf-8")
    legacy = qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    wanted = qasm3.loads(text) if "3.0" in text else qasm2.loads(text, custom_instructions=legacy)
    compiled = zetac.compile_file(path, optimize=level)
    assert compiled.circuit.qregs == wanted.qregs
    assert_same_behaviour(qasm2.loads(compiled.to_qasm(), strict=True), wanted)
    if not wanted.num_clbits:
        assert_same_unitary(compiled.circuit, wanted)
    if path.stem == "barrier":
        names = [step.name for step in compiled.circuit.data]
        assert "cx" in names[: names.index("barrier")] and names.count("cx") == 2


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (TWO + "swap q[0],q[1]; p(1) q[0]; sx q[2];", "swap q[0],q[1]; u1(1) q[0]; sx q[2];"),
        (TWO + "gate swap a,b { h b; } swap q[0],q[1]; sx q[0];", "h q[1]; sx q[0];"),
        ('include "qelib1.inc"; qreg p[3]; rz(asin(1)) p[0];', "rz(pi/2) q[0];"),
        (TWO + "/* a\nblock */ rz(1/2*pi) q[0]; // it's \"quoted", "rz(pi/2) q[0];"),
        (TWO + "rz(−π\xa0×\u20092) q[0];\u200b rx(–𝜋/３) q[1];", "rz(-2*pi) q[0]; rx(-pi/3) q[1];"),
        ("OPENQASM 2.0; include “qelib1.inc”; qreg q[3]; h q;", "h q;"),
        (
            THREE + "gate g(b, a) x0 { rz(a) x0; rx(b) x0; } g(1, 2) q[0];",
            "rz(2) q[0]; rx(1) q[0];",
        ),
        (THREE + "rz(sin(1) + 2**3 + 7 % 4) q[0];", "rz(sin(1) + 11) q[0];"),
        (THREE + "gate g(a) r { rz(sqrt(a)/2 + 1) r; } g(4) q[0];", "rz(2) q[0];"),
        (THREE + "const int n = 2; const float θ = π/n; rz(θ) q[n];", "rz(pi/2) q[2];"),
        (THREE + "for int i in [0:1] { cx q[i], q[i+1]; }", "cx q[0],q[1]; cx q[1],q[2];"),
        (
            THREE + "for uint i in [2:-1:0] if (i != 1) rx(pi/2**i) q[i];",
            "rx(pi/4) q[2]; rx(pi) q[0];",
        ),
        (THREE + "for int i in {0, 2} h q[i]; x q[0]; s q[0];", "h q[0]; h q[2]; x q[0]; s q[0];"),
        (THREE + "pow(1.0/2) @ x q[0]; inv @ pow(3) @ t q[1];", "sx q[0]; u1(-3*pi/4) q[1];"),
        (THREE + "negctrl @ ctrl @ x q[0], q[1], q[2];", "x q[0]; ccx q[0],q[1],q[2]; x q[0];"),
        (THREE + "rz(-3*pi/4) q[0]; h q; rz(-pi) q[1];", "rz(-3*pi/4) q[0]; h q; rz(-pi) q[1];"),
        (
            "OPENQASM 3; gate x a { U(0,0,1) a; } qubit[3] q; ctrl @ x q[0], q[1];",
            "cu1(1) q[0],q[1];",
        ),
        ('OPENQASM 3; include "qelib1.inc"; qreg q[3]; cu1(1) q[0],q[1];', "cu1(1) q[0],q[1];"),
        ('include "stdgates.inc"; h $2; x $0;', "h q[2]; x q[0];"),
    ],
)
def test_what_is_read(text, plain):
    wanted = qasm2.loads(TWO + plain, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    circuit = read(text)
    assert all(step.is_standard_gate() for step in circuit.data)
    assert_same_unitary(circuit, wanted)
    assert declared_qubits(source_of(text, "f.qasm")) == 3


@pytest.mark.parametrize(
    ("test", "flipped"),
    [("c[0] == 1", 1), ("c[0] != 1", 0), ("0 == c[1]", 1), ("!c[0]", 0), ("c == 2 - 1", 1)],
)
def test_conditions_of_version_3(test, flipped):
    wanted = QuantumCircuit(3, 3)
    wanted.x([0, 1] if flipped else [0])
    wanted.measure(0, 0)
    assert_same_behaviour(read(THREE + f"x q[0]; c[0] = measure q[0]; if ({test}) x q[1];"), wanted)


def test_integer_division_is_kept_and_warned_of():
    warnings = []
    assert read(THREE + "rz(1/2*pi) q[0]; rz(4/2) q[1];", warnings).data[0].params == [0]
    assert [(w.span.line, w.span.column, w.severity) for w in warnings] == [(4, 4, "warning")]


def test_inputs_become_parameters_even_if_unused():
    circuit = read(THREE + "input float a; input angle b; gate g(a) r { rz(a) r; } g(2*a) q[0];")
    assert [parameter.name for parameter in circuit.parameters] == ["a", "b"]
    assert circuit.assign_parameters([0.5, 9]).data[0].params == [1.0]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (TWO + "h q[0]\nh q[1];", (5, 1), "`;`"),
        (TWO + "  cnot q[0], q[1];", (4, 3), "`cnot` is not defined"),
        (TWO + "h q; rz q[0];", (4, 6), "needs its angles"),
        (TWO + "gate f(t) a { rz(t) a; } gate g a { f a; }", (4, 37), "needs its angles"),
        (THREE + "c[0] = h q[0];", (4, 1), "not supported"),
        (THREE + "bit[0] d; if (d == 0) x q;", (4, 15), "one or more bits"),
        (TWO + "h q[7];", (4, 5), "out-of-range"),
        (TWO + "cx q[0], q[0];", (4, 1), "duplicate"),
        (TWO + "h q; rz(1e999) q[0];", (4, 6), "finite"),
        (TWO + "barrier q; h q;\nif(c==1) rz(1e308*10) q[0];", (5, 1), "finite"),
        (TWO + "gate g(a) r { rz(1/a) r; }\nh q; g(0) q[0];", (5, 6), "cannot work out"),
        (TWO + "gate g(a) r { rz((-1)^a) r; }\ng(0.5) q[0];", (5, 1), "cannot work out"),
        (TWO + "rz(pi²) q[0];", (4, 6), "U+00B2 SUPERSCRIPT TWO"),
        (TWO + "rz(—1) q[0];", (4, 4), "for a minus sign, type -"),
        (TWO + "/* h q;", (4, 1), "never ends"),
        (TWO + 'include "gone.inc";', (4, 10), "cannot find `gone.inc`"),
        (TWO + "h q[0", (4, 4), "end-of-file"),
        ("OPENQASM 2.0; qreg q[1]; h q;", (1, 26), 'add `include "qelib1.inc";`'),
        ("OPENQASM 4.0;", (1, 10), "no OpenQASM 4.0"),
        (THREE + "h q[0]\nh q[1];", (5, 1), "is a `;` missing"),
        (THREE + "h q[0]; x q[1]; ) h q;", (4, 17), "unexpected `)`"),
        (THREE + "h q[0]; swop q[0], q[1];", (4, 9), "did you mean `swap`"),
        (THREE + "h q[0];\n h q[7];", (5, 2), "out of range"),
        (THREE + "h r[0];", (4, 1), "undefined symbol `r`"),
        (THREE + "cx q[0];", (4, 1), "takes 2 qubits, not 1"),
        (THREE + "cx q[0], q[0];", (4, 1), "duplicate"),
        (THREE + "rz q[0];", (4, 1), "takes 1 angle, not 0"),
        (THREE + "rz(1/0) q[0];", (4, 1), "zero"),
        (THREE + "h q; rz(1e999) q[0];", (4, 6), "finite"),
        (THREE + "gphase(1e999);", (4, 1), "finite"),
        (THREE + "def f() { }", (4, 1), "write it as a `gate`"),
        (THREE + "h q[0]; ? x q[0];", (4, 9), "?"),
        (THREE + "gate g a { g a; }", (4, 12), "`g` is not defined"),
    ],
)
def test_faults_have_their_place(text, place, words, capfd):
    error = refusal(text)
    assert words in str(error)
    assert (error.line, error.column) == place
    assert capfd.readouterr().err == ""


def test_a_delay_does_not_displace_later_gates():
    circuit = read(TWO + "opaque delay(t) a; gate g(t) a { rx(t) a; } g(2) q[0]; delay(5) q[1];")
    assert [(step.name, step.params) for step in circuit.data] == [("rx", [2]), ("delay", [5])]
    assert all(step.operation.unit == "dt" for step in circuit.data[1:])


def test_an_empty_file_is_refused():
    assert "holds no program" in str(refusal("// nothing\n"))


def doubling(levels):
    steps = "".join(f"gate g{k + 1}(t) a {{ g{k}(t) a; g{k}(t+1) a; }}\n" for k in range(levels))
    return f"gate g0(t) a {{ rz(t) a; }}\n{steps}"


def chain(levels):
    steps = "".join(f"gate g{k + 1} a {{ g{k} a; }}\n" for k in range(levels))
    return f"gate g0 a {{ h a; }}\n{steps}g{levels} q[0];"


BOMBS = [
    *(
        (head + text, limit)
        for head in (TWO, THREE)
        for text, limit in [
            (doubling(80) + "g80(1) q[0];", "EXPANSION"),
            (doubling(80) + "if (c == 1) g80(1) q[0];", "EXPANSION"),
            (doubling(12) + "qreg r[9000]; g12(1) r;", "EXPANSION"),
            ("qreg r[1000000000];", "WIRES"),
            ("creg r[99999999999999999999999];", "WIRES"),
            ("rz(" + "(" * 10**6, "NESTING"),
            ("rz(" + "9" * 5000 + ") q[0];", "NUMBER_SIZE"),
        ]
    ),
    (TWO + "h q[99999999999999999999999];", "WIRES"),
    (TWO + "".join(f"gate g{k} a {{ }}" for k in range(15000)), "EXPANSION"),
    (TWO + "qreg r[9000]; creg d[90000]; if (d == 1) x r;", "EXPANSION"),
    (THREE + "qubit[10000] r; " + "pow(490) @ h r;", "EXPANSION"),
    (
        THREE
        + "input float v0;"
        + "".join(f"float v{k + 1} = v{k} * v{k} + v{k};" for k in range(80)),
        "FORMULA_SIZE",
    ),
    (
        THREE
        + "input float v; gate g0(u) a { rz(u) a; }"
        + "".join(f"gate g{k + 1}(u) a {{ g{k}(u * u + u) a; }}" for k in range(80))
        + "g80(v) q[0];",
        "FORMULA_SIZE",
    ),
    (THREE + "qubit[10**9] r;", "WIRES"),
    ('include "stdgates.inc"; h $1000000000;', "WIRES"),
    (THREE + "rz(9**9**9) q[0];", "NUMBER_SIZE"),
    (THREE + "for int i in [0:10**12] { h q[0]; }", "EXPANSION"),
    (THREE + "for int i in [0:199999] { for int j in [0:29999] { h q[0]; } }", "EXPANSION"),
    (THREE + "pow(10**12) @ h q[0];", "EXPANSION"),
    (THREE + "ctrl(10**9) @ h q[0];", "WIRES"),
]


@pytest.mark.parametrize(("text", "limit"), BOMBS, ids=range(len(BOMBS)))
def test_runaway_files_meet_a_limit(text, limit):
    error = refusal(text)
    assert f"ZETAC_MAX_{limit}" in str(error)
    assert error.line


@pytest.mark.parametrize("head", [TWO, THREE], ids="23")
def test_files_below_the_limits(head, monkeypatch):
    assert len(read(head + doubling(80) + "g8(1) q[0];")) == 256
    assert read(head + chain(1100)).count_ops() == {"h": 1}
    assert read(head + "rz(" + "(" * 100 + "1" + ")" * 100 + ") q[0];").data[0].params == [1]
    monkeypatch.setenv("ZETAC_MAX_TEMPLATE_DEPTH", "10")
    assert "ZETAC_MAX_TEMPLATE_DEPTH" in str(refusal(head + chain(10)))


@pytest.mark.parametrize(
    "angle", ["(" * 5000 + "1" + ")" * 5000, "-" * 10**5 + "1", "1+" * 900 + "1"], ids="(-+"
)
def test_an_expression_too_deep_for_qiskit_is_refused(angle):
    error = refusal(THREE + f"rz({angle}) q[0];")
    assert "nesting" in str(error)
    assert error.line == 4


@pytest.mark.parametrize("head", [TWO, THREE], ids="23")
def test_includes_lie_beside_the_file_that_names_them(head, tmp_path):
    (tmp_path / "my lib").mkdir()
    (tmp_path / "my lib/a.inc").write_text('include "b.inc";\ngate f a { sx a; }', "utf-16")
    inner = tmp_path / "my lib/b.inc"
    inner.write_text("gate sxdg a { rz(pi) a; } // no newline")
    main = tmp_path / "main.qasm"
    main.write_text(head + 'include "my lib/a.inc"; f q[0]; sxdg q[1];')
    found = [(step.name, step.params) for step in read_qasm(read_source(main)).data]
    assert found == [("sx", []), ("rz", [math.pi])]
    for text, words in [
        ("\ngate g a { nope a; }", r"b\.inc:2:12: .*`nope`"),
        ('include "a.inc";', "includes itself"),
        ("gate sxdg a, b { }", r"main\.qasm:4:33: .*`sxdg`"),
    ]:
        inner.write_text(text)
        with pytest.raises(ZetaError, match=words):
            read_qasm(read_source(main))


def test_includes_that_double_meet_a_limit(tmp_path):
    for k in range(40):
        (tmp_path / f"{k}.inc").write_text(f'include "{k + 1}.inc";' * 2)
    (tmp_path / "40.inc").write_text("")
    with pytest.MonkeyPatch.context() as patch, pytest.raises(ZetaError, match="FILE_SIZE"):
        patch.setenv("ZETAC_MAX_FILE_SIZE", "500000")
        read_qasm(read_source(tmp_path / "0.inc"))


def test_the_width_is_found_without_qiskit():
    script = (
        "import sys; from zetac.formats.text import source_of\n"
        "from zetac.formats.qasm.width import declared_qubits\n"
        "text = 'OPENQASM 3; qubit a; qubit[4] b; qreg c[2]; // qubit[9] d;'\n"
        "print(declared_qubits(source_of(text)), 'qiskit' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "7 False\n"
    assert declared_qubits(source_of("OPENQASM 3; const int n = 2; qubit[2 * n] q;")) == 4


@pytest.mark.parametrize(
    ("wires", "chosen"),
    [
        ("0:1", [0, 1]),
        ("0:-1", [0, 1, 2]),
        ("-2:-1", [1, 2]),
        (":", [0, 1, 2]),
        ("1:", [1, 2]),
        ("0:2:2", [0, 2]),
        ("2:-1:0", [2, 1, 0]),
        ("-1:-2:-3", [2, 0]),
    ],
)
def test_a_slice_includes_both_of_its_ends(wires, chosen):
    circuit = read(THREE + f"h q[{wires}];")
    assert [circuit.find_bit(step.qubits[0]).index for step in circuit.data] == chosen


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("h q[0:3];", "out of range"),
        ("h q[-4:1];", "out of range"),
        ("for int i in [0:0:5] { h q[0]; }", "step of a range cannot be 0"),
        ("pow(1e999) @ x q[0];", "finite constant"),
    ],
)
def test_a_bad_range_or_power_is_named(statement, message):
    assert message in str(refusal(THREE + statement))


def test_a_loop_variable_has_the_type_that_it_declares():
    circuit = read(THREE + "for float a in {1, 3} { rx(a / 2) q[0]; }")
    assert [step.params for step in circuit.data] == [[0.5], [1.5]]


def test_two_long_sums_are_subtracted():
    names = [f"w{k:03}" for k in range(120)]
    inputs = "".join(f"input float {name};" for name in names)
    angle = f"({'+'.join(names[::2])}+1) - ({'+'.join(names[1::2])}+0.25)"
    circuit = read(THREE + f"{inputs} rz({angle}) q[0];").assign_parameters(range(120))
    assert circuit.data[0].params == [pytest.approx(-60 + 0.75)]


def test_a_name_that_a_standard_gate_has_is_explained():
    assert "`t` is already defined, as a gate" in str(refusal(THREE + "input float t;"))
    assert refusal(THREE + "gate g(b) b {}").diagnostic.message == "`b` is already defined"


@pytest.mark.parametrize("call", ["rz(w + 1e400)", "rz(w * 1e300 * 1e300)", "g(w, 1e400)"])
def test_a_symbolic_angle_with_an_infinite_part_is_refused(call):
    error = refusal(THREE + f"input float w; gate g(a, b) x {{ rz(a + sin(b)) x; }}\n{call} q[0];")
    assert "finite" in str(error) and error.line == 5
