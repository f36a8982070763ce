"""Definitions, templates, loops, imports, assertions and values from the caller."""

import math
from fractions import Fraction

import numpy as np
import pytest

from support.judges import assert_same_map, diagram_matrix
from support.programs import assert_same_program, described, lowered, matrix_of, refusal
from zetac.diagnostics import ZetaError
from zetac.formats.text import read_source
from zetac.frontend import load
from zetac.source import Source


@pytest.mark.parametrize(
    ("program", "expanded"),
    [
        ("def main = f >> g def g = T def f = H", "H >> T"),
        ("def q = plus def main = ⟨q, q⟩", "⟨plus, plus⟩"),
        ("def twice[F] = F ∘ F def main = twice[S]", "Z"),
        ("def both[M] = ⟨M, M⟩ def main = ζx. both[x]", "ζx. ⟨x, x⟩"),
        ("def both[M] = ⟨M, M⟩ def main = ζx. both[H x]", "ζx. ⟨H x, H x⟩"),
        ("def both[M] = ⟨M, M⟩ def main = both[H] ζ_2", "⟨ξ_2, H⟩"),
        ("def both[M] = ⟨M, M⟩ def main = ζx. both[λy. CZ x y]", "ζx:1. ⟨CZ x, CZ x⟩"),
        ("def pair[M] = λx. ⟨M, x⟩ def main = λx. pair[x] one", "λx. ⟨x, one⟩"),
        ("def f[M] = ζx. ⟨M, x⟩ def g[M] = ξx. f[⟨M, x⟩] def main = λx. g[x]", "(id : 3 → 3)"),
        ("def n = 1 def f[k] = P[n * k] def g[n] = f[n] def main = g[2]", "P[2]"),
        ("def f[a] = for i in 0..2 do P[a + i] def main = for i in 1..2 do f[i]", "P[3]"),
        ("def at[x, i] = x[i] def main = λx:2. ⟨at[x, 1], at[x, 0]⟩", "SWAP"),
        ("def tail[x] = x[1..3] def main = λx:3. ⟨tail[x][1], tail[x][0], x[0]⟩", "SWAP @ (0, 2)"),
        ("def on[F, ws] = F @ ws def main = on[CNOT, (1, 0)]", "CNOT @ (1, 0)"),
        ("def use[R] = R[0.3] def main = use[RX] >> use[P]", "RX[0.3] >> P[0.3]"),
        ("def f[n] : n → n = H def main = ⟨f[1] zero, f[2] ζ_2⟩", "⟨plus, ξ_2⟩"),
        ("def sum[n] = if n == 0 then 0 else n + sum[n - 1] def main = P[sum[4]]", "P[10]"),
        (
            "def even[n] = if n == 0 then H else odd[n - 1]"
            " def odd[n] = if n == 0 then T else even[n - 1] def main = even[5]",
            "T",
        ),
        ("if 1 < 2 then H else zero one", "H"),
        ("if 1 > 2 then P[1/0] else T", "T"),
        ("if 1 == 1 or 1/0 == 0 then H else T", "H"),
        ("if not (1 < 2 and 2 <= 1) and 3 != 4 and 2 >= 2 then H else T", "H"),
        ("if π > 3.14 and π/4 == 2π/8 and 1/3 < 0.34 then H else T", "H"),
        ("def when[c, F] = if c then F else id def main = when[1 > 2, P[1/0]]", "id"),
        ("def t = (0.1, (0.2, 0.3)) def main = P[t[1][0] + len(t) + len(t[1][0..1])]", "P[3.2]"),
        ("def r = 1..3 def main = H @ r >> T @ r[0]", "H @ (1, 2) >> T @ 1"),
        ("CCX @ (2, 0..2)", "CCX @ (2, 0, 1)"),
        ("CCX @ ⟨2 - i for i in 0..3⟩", "CCX @ (2, 1, 0)"),
        (
            "def gates = (H, T, S) def main = for F in gates do F >> gates[0]",
            "H >> H >> T >> H >> S >> H",
        ),
        ("for (i, (j, a)) in ((0, (1, 0.3)),) do CP[a] @ (i, j)", "CP[0.3]"),
        ("for i in 0..3 do RX[i] >> T", "T >> RX[1] >> T >> RX[2] >> T"),
        ("for i in 3..1 do CNOT", "id"),
        ("def none = () def main = for (i, j) in none do CNOT @ (i, j)", "id"),
        ("⟨ξ^(i*π) for i in (1, 0, 1)⟩", "⟨one, zero, one⟩"),
        ("⟨⟨one for i in 0..0⟩, zero⟩", "zero"),
        ("⟨ξ^((i+j)*π) for i in 0..2 for j in 0..3 if i != j⟩", "⟨one, zero, one, one⟩"),
        ("let (a, k) = (0.1, 2) in P[k * a]", "P[0.2]"),
        ("ζi:1. ⟨⟨P[i] plus for i in 1..2⟩, i⟩", "λx:1. ⟨ζ^1, x⟩"),
        ("def H = X def main = H >> switch_z id", "X >> Z"),
        (
            "def L = ξ_-2 def P[a] = id def G = H def main = CNOT >> T >> CP[1]",
            "CNOT >> T >> CP[1]",
        ),
        ("def adj[F] = F def sqrt = 2 def main = adj[P[sqrt]]", "P[2]"),
        ("def x = one def main = ⟨(λx. x) zero, x⟩", "⟨zero, one⟩"),
        ("λx:1. ⟨(λx. x) zero, x⟩", "λy:1. ⟨zero, y⟩"),
        ("def twice[F] = F ∘ F def main = twice[P[1]] >> twice[P[2]]", "P[6]"),
        ("def back[x] = ⟨x[len(x) - 1 - i] for i in 0..len(x)⟩ def main = λy:2. back[y]", "SWAP"),
        ("λH. T H", "T"),
        ("λx:2. ⟨x[1..1], x[0..2], x[5..2]⟩", "(id : 2 → 2)"),
    ],
)
def test_a_program_expands_to_the_term_beside_it(program, expanded):
    assert_same_program(program, expanded)


def test_check_describes_every_kind_of_item():
    text = "param θ, w[2] def n = 2 + 1 def a = 3π/4 def e = ((0, 1), (1, 2)) def f[k, F] = F"
    assert described(text) == [
        "θ : angle",
        "w[2] : angle",
        "n = 3",
        "a = 3π/4",
        "e = ((0, 1), (1, 2))",
        "f[k, F]",
    ]


def test_any_definition_can_be_the_entry():
    assert lowered("def bell = ζ_2 def main = H", entry="bell").type == "2"


PROGRAM = (
    "param θ, w[k] def k = 2 def n = 1 def e = (0, 1) def main = ζ^(θ + w[0] - w[k-1] + e[1])_n"
)


@pytest.mark.parametrize(
    ("values", "same", "unbound"),
    [
        ({"θ": 0.5, "w": [1, 2]}, "ζ^0.5", []),
        ({"θ": "pi/4", "w[0]": Fraction(1, 2), "w[1]": "1/2", "n": "1+2"}, "ζ^(π/4 + 1)_3", []),
        ({"θ": np.float64(1), "w": np.array([2.0, 3.0]), "n": np.int64(2)}, "ζ^1_2", []),
        ({"θ": 0, "w": "(1, 2, 3)", "k": 3, "e": [5, 7], "n": 2.0}, "ζ^5_2", []),
        ({"w[1]": 1}, None, ["θ", "w[0]"]),
        ({}, None, ["θ", "w[0]", "w[1]"]),
    ],
)
def test_values_bind_parameters_and_override_numbers(values, same, unbound):
    assert list(lowered(PROGRAM, values).parameters) == unbound
    if same:
        assert_same_map(matrix_of(PROGRAM, values), matrix_of(same))


@pytest.mark.parametrize(
    "values",
    [{"θ": v} for v in (math.inf, math.nan, 1j, None, [1], "H", "φ", "", b"1", {1: 2})]
    + [{"w": 1}, {"w": [1, [2]]}, {"main": 1}, {"H": 1}, {"n": "H"}, {"n": 1.5}],
)
def test_a_bad_value_is_refused(values):
    assert refusal(PROGRAM, values).severity == "error"


def test_an_unused_parameter_is_still_declared():
    assert list(lowered("param b, a def main = H").parameters) == ["b", "a"]


def sides_of(text):
    (assertion,) = load(Source(text)).assertions()
    return assertion.equal, *assertion.sides()


def test_the_sides_of_an_assertion_share_a_type_if_they_can():
    equal, left, right = sides_of("assert id == qft[3] >> adj[qft[3]]")
    assert equal and left.type == right.type == "3 → 3"
    assert_same_map(diagram_matrix(left.diagram), diagram_matrix(right.diagram))
    equal, left, right = sides_of("assert zero != CNOT")
    assert (equal, left.type, right.type) == (False, "1", "2 → 2")


@pytest.fixture
def project(tmp_path):
    def make(**files):
        for name, text in files.items():
            path = tmp_path / (name.replace("__", "/").replace("_", "."))
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, "utf-8")
        return lambda values=None: load(read_source(tmp_path / "main.zeta"), values)

    return make


def test_imports_are_relative_to_the_importer_and_keep_their_own_names(project):
    program = project(
        main_zeta='import "lib/a.zeta" as other import "lib/b.zeta"'
        " def g = X def main = f >> g >> other",
        lib__a_zeta='import "b.zeta" def f = g >> h def main = S',
        lib__b_zeta="param θ def n = 1 def g = H def h = P[n * θ] def main = zero one",
    )({"θ": 0.25, "n": 2})
    assert_same_map(diagram_matrix(program.lower().diagram), matrix_of("H >> P[0.5] >> X >> S"))
    assert [path.name for path in program.files] == ["a.zeta", "b.zeta"]


def test_main_is_not_imported(project):
    with pytest.raises(ZetaError, match="no definition `main`"):
        project(main_zeta='import "a.zeta"', a_zeta="H")().lower()


def test_a_parameter_declared_in_two_files_is_one_parameter(project):
    program = project(
        main_zeta='import "a.zeta" import "b.zeta" def main = f >> g >> P[-2 * θ]',
        a_zeta="param θ def f = P[θ]",
        b_zeta="param θ def g = P[θ]",
    )()
    assert list(program.parameters) == ["θ"]
    assert program.lower().diagram.parameters == []


def test_a_file_that_imports_itself_is_a_cycle(project):
    with pytest.raises(ZetaError, match="cycle") as caught:
        project(main_zeta='def main = H\nimport "./main.zeta"')()
    assert caught.value.line == 2


def test_a_circuit_is_a_term_with_its_phase(project):
    program = project(
        main_zeta='import "c.qasm" as c'
        " def main = c @ (1, 0) >> adj[c] @ 0..2 >> ctrl[c] @ (2, 0, 1)",
        c_qasm='OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; rz(0.3) q[0]; cx q[0], q[1];',
    )()
    same = "def c = RZ[0.3] @ 0 >> CNOT"
    same += " def main = (c @ (1, 0) >> adj[c]) @ 0..2 >> ctrl[c] @ (2, 0, 1)"
    assert_same_map(diagram_matrix(program.lower().diagram), matrix_of(same))
