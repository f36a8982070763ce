import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import qasm2
from qiskit.quantum_info import Operator

from support.cli import installed_zetac, zetac
from support.judges import assert_same_map
from support.rewriting import assert_proportional, derivation, matrix_of
from support.terms import cases
from support.work import calls
from zetac.diagnostics import ZetaError
from zetac.equations.reduction import reduce_program
from zetac.frontend import load
from zetac.source import Source
from zetac.syntax.parser import parse


def reduced(text, **options):
    return reduce_program(Source(text), **options).text


def term_of(text):
    return " ".join(reduced(text).split("=", 1)[1].split())


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        ("H (H zero)", "ξ"),
        ("H zero", "ζ"),
        ("(ζx. ⟨x, x⟩) one", "⟨ξ^π, ξ^π⟩"),
        ("(ξx. ⟨x, x⟩) minus", "⟨ζ^π, ζ^π⟩"),
        ("(ζx. ⟨x, x⟩) plus", "(ζx. ⟨x, x⟩) ζ"),
        ("(ζf. f ∘ f) H", "(ζf:1 → 1. f >> f) H"),
        ("T >> T >> S", "ζ̂^π"),
        ("RZ[0.1] >> RZ[0.2]", "ζ̂^0.3"),
        ("RY[0.1] >> RY[0.2]", "ζ̂^(-π/2) >> ξ̂^0.3 >> ζ̂^(π/2)"),
        ("T >> adj[T]", "λx. x"),
        ("X >> T >> X", "ζ̂^(-π/4)"),
        ("X >> Z >> X >> Z", "λx. x"),
        ("H >> T >> H", "ξ̂^(π/4)"),
        ("(ζx. ⟨x, x⟩) ∘ T", "ζ^(π/4) x. ⟨x, x⟩"),
        ("(ζ^0.3 x. ⟨x, x⟩) ∘ X", "ζ^-0.3 x. ⟨ξ̂^π x, ξ̂^π x⟩"),
        ("H >> (ξx. ⟨x, x⟩) >> H", "ζx. ⟨x, x⟩"),
        ("T @ 0 >> H @ 1 >> T @ 0 >> CNOT >> H >> H", "ζ̂^(π/2) @ 0 >> H @ 1 >> CNOT"),
        ("CNOT one zero", "⟨ξ^π, ξ^π⟩"),
        ("CNOT one", "λt. ⟨ξ^π, ξ̂^π t⟩"),
        ("(CCX >> SWAP @ (0, 2) >> CNOT @ (0, 2)) ⟨one, one, zero⟩", "⟨ξ^π, ξ^π, ξ⟩"),
        ("let ⟨a, b⟩ =_ζ ζ_2 in ⟨a, b, a⟩", "let ζ ⟨a, b⟩ = ζ_2 in ⟨a, b, a⟩"),
        ("(CNOT >> H @ 0 >> CZ) ζ_2", "(CNOT >> H @ 0 >> CZ) ζ_2"),
        ("param a, w[2]\ndef main = P[a] >> P[w[1]/2] >> P[a]", "ζ̂^(2 * a + w[1]/2)"),
        ("ctrl[T >> T]", "ctrl[ζ̂^(π/2)]"),
        ("ctrl[RZ[2π]]", "ctrl[RZ[2π]]"),
        ("ctrl[X >> T >> X]", "ctrl[ξ̂^π >> ζ̂^(π/4) >> ξ̂^π]"),
        ("ctrl[T] >> X >> T >> X", "ctrl[ζ̂^(π/4)] >> ζ̂^(-π/4)"),
        ("adj[qft[3] >> T @ 1]", "ζ̂^(-π/4) @ 1 >> adj[qft[3]]"),
    ],
)
def test_gives_what_a_reader_of_the_paper_expects(source, wanted):
    assert term_of(source) == wanted


@settings(max_examples=100)
@given(cases(symbolic=True, zero=True))
def test_keeps_the_matrix_of_a_random_program(case):
    assert_proportional(matrix_of(reduced(case.source)), case.matrix)


ON_WIRES = {
    1: ["H", "X", "Z", "Y", "T", "Tdg", "RX[a]", "RY[0.3]", "id", "adj[S >> H]"],
    2: ["CNOT", "CZ", "SWAP", "CP[b]", "H", "X", "T ⊗ H", "ctrl[Y]", "(ζx:2. ⟨G[a] x, x⟩)"],
    3: ["CCX", "CCZ", "qft[3]", "(λ⟨p, q, r⟩. ⟨r, p, q⟩)"],
}


@st.composite
def circuits(draw):
    """Unannotated pipelines on states, where most gates can be unfolded, placed or gathered."""
    stages = ["(id : 4 → 4)"]
    for count in draw(st.lists(st.sampled_from([1, 1, 1, 2, 2, 3]), max_size=12)):
        wires = ", ".join(map(str, draw(st.permutations(range(4)))[:count]))
        stages.append(f"({draw(st.sampled_from(ON_WIRES[count]))}) @ ({wires})")
    states = st.lists(st.sampled_from(["zero", "one", "one", "minus", "ζ^a"]), max_size=4)
    return f"param a, b\ndef main = ({' >> '.join(stages)}) ⟨{', '.join(draw(states))}⟩"


@settings(max_examples=40)
@given(circuits())
def test_keeps_the_matrix_of_a_circuit_on_states(source):
    assert_proportional(matrix_of(reduced(source)), matrix_of(source))


@settings(max_examples=30)
@given(st.lists(st.booleans(), min_size=4, max_size=4), st.data())
def test_a_classical_circuit_comes_to_a_basis_state(bits, data):
    start, stages = ", ".join("one" if bit else "zero" for bit in bits), ["id"]
    for count in data.draw(st.lists(st.integers(1, 3), max_size=8)):
        *controls, target = wires = data.draw(st.permutations(range(4)))[:count]
        stages.append(f"{['X', 'CNOT', 'CCX'][count - 1]} @ ({', '.join(map(str, wires))})")
        bits[target] ^= all(bits[control] for control in controls)
    wanted = ", ".join("ξ^π" if bit else "ξ" for bit in bits)
    assert term_of(f"({' >> '.join(stages)}) ⟨{start}⟩") == f"⟨{wanted}⟩"


@settings(max_examples=25)
@given(cases(symbolic=True))
def test_inside_ctrl_a_random_program_keeps_its_phase(case):
    if steps := list(derivation(case.source, keep_phase=True)):
        assert_same_map(matrix_of(steps[-1][2]), matrix_of(steps[0][1]))


@pytest.mark.parametrize(
    "source",
    [
        "ζy. ((λx. ζy. ⟨x, y, y⟩) y)",
        "def pair[M] = ζx. ⟨M, x, x⟩\ndef main = ξx. ⟨x, pair[x]⟩",
        "param a\ndef turn = P[a]\ndef main = ξa. ⟨a, turn a⟩",
        "def cz = CZ\ndef main = ξ⟨H, CZ⟩. ⟨H, CZ, cz ⟨H, CZ⟩⟩",
        "param H\ndef main = ctrl[switch_z id] >> LH",
        "param CZ, G\ndef main = CP[0.3] ⟨one, ζ^0.2⟩",
        "def CNOT = CZ\ndef main = CNOT >> T @ 1",
        "ζzeta'. ξ_. ⟨zeta', zeta'⟩",
    ],
)
def test_no_name_is_captured(source):
    assert_proportional(matrix_of(reduced(source)), matrix_of(source))


@pytest.mark.parametrize(
    "body", ["X >> Z >> X >> Z", "Y >> RX[0.3] >> adj[RY[2]]", "⟨ζ^0.4_0, (ζ^0.3 x_. H) one⟩"]
)
def test_ctrl_sees_the_same_phase(body):
    assert_same_map(matrix_of(reduced(f"ctrl[{body}]")), matrix_of(f"ctrl[{body}]"))


@pytest.mark.parametrize(
    "angle", ["1/3", "2 * acos(1/sqrt(3))", "1e-30", "1e300", "0.1π", "π/2^70", "0.3*a/7", "π*a"]
)
def test_no_angle_is_rounded(angle):
    source = f"param a\ndef main = P[{angle}] >> P[0.1]"
    before, after = (load(Source(text)).lower().diagram for text in (source, reduced(source)))
    assert [phase for phase in after.phases if phase] == [p for p in before.phases if p]


def test_a_width_that_inference_would_miss_is_annotated():
    source = "⟨(G[0.3] : 2 → ⊤), (G[0.5] : 1 → ⊤)⟩"
    assert term_of(source) == source


def test_an_imported_circuit_is_written_out(tmp_path):
    text = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\n'
    text += "h q[0];\nrz(0.3) q[1];\ncx q[1], q[0];\ny q[0];\ncrz(0.5) q[0], q[1];\n"
    (tmp_path / "c.qasm").write_text(text)
    (tmp_path / "lib.zeta").write_text('import "c.qasm" as c\ndef controlled = ctrl[c]')
    (tmp_path / "p.zeta").write_text('import "lib.zeta"\ndef main = controlled')
    ran = zetac("reduce", tmp_path / "p.zeta")
    assert "import" not in ran.out
    wanted = Operator(qasm2.loads(text).control(1, annotated=True)).data
    assert_same_map(matrix_of(ran.out), wanted)


def test_entry_and_values():
    source = "param a, b\ndef n = 1\ndef other = repeat[n, P[a]]\ndef main = H"
    found = reduced(source, entry="other", values={"n": 2, "a": "pi/8"})
    assert found == "param b\ndef main : 1 → 1 = ζ̂^(π/4)"
    assert reduce_program(parse(Source(source))).text == "param a, b\ndef main : 1 → 1 = H"


def test_steps_are_comments_that_name_each_rule(tmp_path):
    (path := tmp_path / "p.zeta").write_text("def n = 1\ndef main = (ζx. ⟨x, H x⟩) ξ^(n * π)")
    ran = zetac("reduce", path, "--steps", "-D", "n=3")
    assert ran.out.splitlines() == [
        "# expand     (ζx. ⟨x, H x⟩) ξ^π",
        "# copy       ⟨ξ^π, H ξ^π⟩",
        "# hadamard   ⟨ξ^π, ζ^π⟩",
        "def main : 2 = ⟨ξ^π, ζ^π⟩",
    ]
    assert_same_map(matrix_of(ran.out), np.array([[0], [1], [0], [-1]]))


def test_a_step_of_a_long_program_shows_only_what_changed():
    steps = reduce_program(Source("repeat[60, CNOT >> T >> T]")).steps
    assert sum(step.rule == "fuse" for step in steps) == 60
    assert max(len(str(step)) for step in steps) < 1000


def test_the_same_bytes_under_any_hash_seed():
    source = "param b, a\ndef main = ζx:2. ξy. ⟨G[a - b] x, CNOT ⟨one, y⟩, y, x⟩"
    runs = [installed_zetac("reduce", "-", input=source, PYTHONHASHSEED=seed) for seed in "12"]
    assert runs[0] == runs[1] and runs[0].status == 0


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("p.zeta", "λx. ⟨x, x⟩", "p.zeta:1:9: error"),
        ("p.zeta", "ctrl[ζx. ⟨ξ_-1 x, x⟩]", "unitary"),
        ("p.zeta", "def a = H", "`main`"),
        ("c.qasm", "OPENQASM 2.0;\nqreg q[1];", "is not a ζ program"),
    ],
)
def test_bad_input_is_refused(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    ran = zetac("reduce", tmp_path / name)
    assert (ran.status, ran.out) == (1, "") and message in ran.err


def test_a_huge_term_is_refused_at_once():
    with pytest.raises(ZetaError, match="ZETAC_MAX_REDUCTION_SIZE"):
        reduced("repeat[1500, repeat[1500, T]]")


def test_a_result_too_deep_to_read_back_draws_a_warning(monkeypatch):
    monkeypatch.setenv("ZETAC_MAX_NESTING", "10")
    (warning,) = reduce_program(Source("repeat[20, switch_z] H")).warnings
    assert "ZETAC_MAX_NESTING" in warning.render()


def test_a_parameter_that_hides_a_needed_name_is_refused():
    with pytest.raises(ZetaError, match="rename the parameter"):
        reduced("param main\ndef other = P[main]", entry="other")


LONG = [
    "repeat[{n}, H >> T >> X]",
    "repeat[{n}, H @ 0 >> T @ 1 >> CNOT @ (0, 1) >> S @ 2 >> id ⊗ CZ]",
    "repeat[{n}, H >> T @ 0 >> T @ 1] >> repeat[{n}, Tdg @ 0 >> Tdg @ 1 >> H]",
    "repeat[2, for i in 0..{n} do H @ i] ⟨zero for i in 0..{n}⟩",
    "(for i in 1..{n} do CNOT @ (i - 1, i)) ⟨one for i in 0..{n}⟩",
    "(ζx:{n}. ⟨x, x⟩) ⟨one for i in 0..{n}⟩",
    "def f[k] = if k == 0 then id else ζx:1. ⟨L ⟨x, x⟩, f[k - 1] (X x)⟩\ndef main = f[{n}]",
    "def f[k] = if k == 0 then id else λx:1. f[k - 1] (H (T x))\ndef main = adj[f[{n}]]",
]


@pytest.mark.parametrize("pattern", LONG)
def test_work_grows_with_the_length_and_no_faster(pattern):
    def work(n):
        return calls(lambda: reduced(pattern.format(n=n)))

    work(4)
    assert work(160) < 5 * work(40)


def test_a_deep_term_needs_no_deep_stack():
    assert reduced("repeat[1100, H >> T]").count("ξ̂^(π/4)") == 550
    assert reduced("repeat[1100, switch_z] H").count("ζf") == 1100


def test_a_number_of_many_digits_is_written_whole(monkeypatch):
    monkeypatch.setenv("ZETAC_MAX_NUMBER_SIZE", "30000")
    assert "π/1" + "0" * 4999 + "1" in reduced("def main = P[π/(10^5000 + 1)]")
