"""Lowering against matrices that are worked out with none of our code."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings

from support.judges import assert_same_map, diagram_matrix
from support.programs import lowered, matrix_of, refusal
from support.terms import cases, gate_matrix
from zetac_passes.diagram import Kind


@settings(max_examples=150)
@given(cases(symbolic=True))
def test_random_programs_have_their_matrices(case):
    fused, unfused = (diagram_matrix(lowered(case.source, fuse=f).diagram) for f in (True, False))
    assert_same_map(fused, case.matrix, atol=1e-7)
    np.testing.assert_allclose(fused, unfused, atol=1e-7 * np.abs(fused).max())


@given(cases())
def test_no_two_neighbours_are_left_to_fuse(case):
    diagram = lowered(case.source).diagram
    for a, b, hadamard in diagram.edges:
        assert hadamard or diagram.kinds[a] != diagram.kinds[b] or not diagram.kinds[a]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("*", [[1]]),
        ("ζ_0^(π/2)", [[1 + 1j]]),
        ("ξ_1", [[2**0.5], [0]]),
        ("ζx:1. ⟨x, x⟩", [[1, 0], [0, 0], [0, 0], [0, 1]]),
        ("ζx_:1. *", [[1, 1]]),
        ("ξx_:1. *", [[2**0.5, 0]]),
        ("ζ_-2 ζ_2", [[2]]),
        ("let ⟨i:1^*, o:1⟩ = λx:1. x in i o", [[2]]),
        ("let ⟨i:2^*, o:2⟩ = SWAP in i o", [[2]]),
        ("let ⟨i:1^*, o:1⟩ = H in i o", [[0]]),
        ("let ⟨i:1^*, o:1⟩ = H >> H in i o", [[2]]),
        ("(ζf. f ∘ f) H", [[2**-0.5, 0], [0, -(2**-0.5)]]),
        ("ζ^(π/2) f_:1 → 1. *", [[1, 1j], [1j, -1]]),
    ],
)
def test_the_scalar_is_exact(text, expected):
    np.testing.assert_allclose(matrix_of(text), expected, atol=1e-12)


def test_a_definition_is_the_same_whether_drawn_or_pasted():
    body = "λ⟨a:1, b:1, c:1⟩. ⟨ζ_0^1, H c, ξ^0.3 f:1^*. ⟨f a, f ζ^2⟩, RZ[1] b⟩"
    program = "def main = ⟨{0} ζ_3, {0} ξ_3, {0} ⟨one, plus⟩⟩"
    pasted = matrix_of(f"def d = {body} " + program.format("d"))
    np.testing.assert_allclose(pasted, matrix_of(program.format(f"({body})")), atol=1e-9)


def test_a_gate_on_one_use_of_a_variable_leaves_the_other_alone():
    assert_same_map(matrix_of("ζx:2. ⟨(H @ 0) x, x⟩"), matrix_of("ζx:2. ⟨H x[0], x[1], x⟩"))


def test_plain_wires_make_no_spiders():
    diagram = lowered("(λf. λx. f x) (ζy. y) >> SWAP >> ξ̂ >> repeat[4, H]").diagram
    assert diagram.kinds == [Kind.BOUNDARY] * 4


def test_vertices_are_numbered_as_the_data_flows():
    diagram = lowered("ζ̂^3 ∘ (λx. ξ̂^2 (ζ̂^1 x)) >> H >> P[4]").diagram
    assert [phase.radians for phase in diagram.phases] == [0, 1, 2, 3, 4, 0]
    assert (diagram.inputs, diagram.outputs) == ([0], [5])


def test_marks_name_the_users_states_and_effects():
    text = "def e = ξ_-1 def main = ζu_:1. ξx:2. ⟨e (CNOT zero plus >> L ⊗ one), G[1] x[0], x⟩"
    diagram = lowered(text).diagram
    assert [(m.origin.text, m.wires) for m in diagram.states] == [
        ("zero", 1),
        ("plus", 1),
        ("one", 1),
    ]
    effects = [(m.origin.text, m.wires) for m in diagram.effects]
    assert effects == [("u_", 1), ("L", 2), ("ξ_-1", 1), ("G[1]", 2)]
    assert all(diagram.kinds[mark.vertex] for mark in diagram.states + diagram.effects)


def test_the_adjoint_exchanges_states_and_effects():
    diagram = lowered("adj[id ⊗ zero >> CNOT]").diagram
    assert not diagram.states and [mark.origin.text for mark in diagram.effects] == ["zero"]


def test_unfused_binders_are_labelled():
    result = lowered("ζx:2. ζy. ⟨T y, L x⟩", fuse=False)
    assert sorted(result.labels.values()) == ["x[0]", "x[1]", "y"]
    assert sum(map(bool, result.diagram.kinds)) == 5
    assert not lowered("ζx. ⟨x, x⟩").labels


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("ζx. ξy. x", ["y"]),
        ("ζx_. ξ_. zero", []),
        ("ζx:⊤. zero", []),
        ("repeat[3, ζ⟨a:1, b:1⟩. ⟨a, zero⟩]", ["b"]),
        ("ζx:3. ⟨x[0], x[2]⟩", ["x"]),
        ("RZ[1] >> Y", []),
    ],
)
def test_an_unused_variable_warns_once(text, warned):
    assert [warning.span.text for warning in lowered(text).warnings] == warned


def controlled(matrix, times=1):
    for _ in range(times):
        matrix = np.kron(np.eye(len(matrix)), np.diag([1, 0])) + np.kron(matrix, np.diag([0, 1]))
    return matrix


def test_adjoints_and_controls_keep_the_phase():
    inner = "RZ[a] @ 0 >> ctrl[RY[b]] >> adj[ctrl[S] @ (1, 0)] >> ctrl[RY[b]]"
    matrix = matrix_of(f"param a, b def main = {inner}")
    matrix /= np.linalg.norm(matrix, 2)
    program = f"param a, b def u = {inner} def c = ctrl[u] def main = "
    assert_same_map(matrix_of(program + "adj[u]"), matrix.conj().T)
    assert_same_map(matrix_of(program + "ctrl[c]"), controlled(matrix, 2))
    assert_same_map(matrix_of(program + "ctrl[u >> u >> u]"), controlled(matrix @ matrix @ matrix))
    cubed = np.linalg.matrix_power(controlled(matrix), 3)
    assert_same_map(matrix_of(program + "c >> c >> c"), cubed)
    assert_same_map(matrix_of(program + "c >> c >> ctrl[u] >> adj[c] >> ctrl[u]"), cubed)


def test_controls_of_different_gates_are_not_mixed_up():
    phases = matrix_of("ctrl[RZ[1] >> id] >> ctrl[P[1] >> id] >> ctrl[ζ_0^1 ⊗ P[1]]")
    product = np.exp(0.5j) * gate_matrix("RZ", 1) @ gate_matrix("Phase", 2)
    assert_same_map(phases, controlled(product))


@pytest.mark.parametrize("body", ["ζx:1. ⟨ξ_-1^1 x, x⟩", "ζ_-1 >> plus", "⟨ζ_0^π, H⟩"])
def test_only_a_unitary_can_be_controlled(body):
    assert refusal(f"def main =\n  ctrl[{body}]").span.line == 2


def test_typing_imports_nothing_heavy(tmp_path):
    (tmp_path / "c.qasm").write_text("OPENQASM 2.0; qreg q[2];")
    script = """if True:
        import sys
        from zetac.frontend import analyse, load
        from zetac.source import Source
        source = Source('import "c.qasm" as c def main = ctrl[adj[c]] >> qft[3] assert H == X')
        print(*load(source).check().definitions, analyse(source).diagnostics)
        print(sorted({"numpy", "qiskit", "pyzx", "networkx", "rich", "numba"} & set(sys.modules)))
    """
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, encoding="utf-8"
    )
    assert done.stdout == "main : 3 → 3 []\n[]\n", done.stderr
