"""Every rule fires on random instances of its equation, and that one step keeps the matrix."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.judges import assert_same_map
from support.rewriting import assert_proportional, derivation, matrix_of
from zetac.equations import rewriting

ANGLES = ["π/4", "π/2", "-3π/4", "π/3", "0.3", "-2", "a", "2*b - π/4"]
GATES = ["H", "ζ̂^0.7", "ξ̂^1.1", "ξ̂^b", "id"]

# β and γ are unlike bases, and n is a width. M shares x some number of times, and K at least twice.
# F and U are functions of one qubit, N is a qubit that no rule can take apart, and p is 0 or π.
EQUATIONS = {
    "linear": ["{β}x:{n}. {F} x", "{β}x:2. ⟨x[1], {F} x[0]⟩", "{β}f:1 → 1. f {N}"],
    "beta": ["(λx. ⟨{F} x, plus⟩) {N}", "(λf. f {N}) {F}", "{β}y:2. ⟨y, (λx:2. ⟨x[1], x[0]⟩) y⟩"],
    "eta": ["λx:{n}. H x", "λc. λt. CNOT ⟨c, t⟩", "λ⟨c, t⟩. ⟨c, t⟩", "λf:1 → 1. λx. f x"],
    "copy": ["({β}^{α} x. {K}) {γ}^{p}", "({β}^{α} x. ζ_2) {γ}^{p}"],
    "absorb": ["({β}^{α} x:{n}. {M}) {β}^{θ}_{n}"],
    "fuse": ["({β}^{α} x:{n}. {K}) ∘ {β}̂^{θ}", "{β}̂^{α} ∘ {β}̂^{θ}"],
    "pi": ["({β}^{α} x:{n}. {K}) ∘ {γ}̂^π", "({β}x:{n}. {K}) ∘ {γ}̂^π", "{β}̂^{α} ∘ {γ}̂^π"],
    "colour": [
        "({β}^{α} x:{n}. ⟨H x, G[{θ}] (H x)⟩) ∘ H",
        "H >> ({β}^{α} x:{n}. ⟨x, x⟩) >> H",
        "H >> {β}̂^{α} >> H",
        "{β}^{α}_-1 ∘ H",
    ],
    "hadamard": ["H {β}^{α}_{n}"],
    "involution": ["H (H {N})", "(H >> H : {n} → {n})"],
    "unit": ["⟨{N}, *⟩", "⟨*, {F}⟩"],
    "rotate": ["{β}^{α} x:{n}. ⟨H x, plus⟩", "{β}^{α} x:2. ⟨x[1], x[0]⟩"],
    "share": ["{β}^{θ} y:{n}. ⟨y, ({β}^{α} x. {M}) y⟩", "{β}y:2. ⟨y, ({β}x. {K}) y[1]⟩"],
    "plug": [
        "λx:{n}. {β}^{α}_(-{n}-2) ⟨{β}^{θ}, x, {β}^{α}⟩",
        "λx:{n}. {β}^{α}_(-{n}-1) ⟨x, {γ}^{p}⟩",
        "{β}^{p}_-2 {γ}^{θ}",
    ],
    "scalar": ["⟨{β}^0.3_0, H⟩", "⟨{β}^{p}_-1 {γ}^{α}, H⟩", "⟨{β}^0.3_-1 {γ}^(π/4), H⟩"],
    "adjoint": [
        "adj[{β}^{α}_{n}]",
        "adj[{β}^{α}_-{n}]",
        "adj[{F} @ 1 >> CP[{α}] >> {β}̂^{θ} >> CNOT]",
        "adj[({β}x. ⟨x, x⟩) >> CZ >> adj[qft[2]]]",
    ],
    "unfold": ["CNOT ξ^{p}", "CZ ⟨{N}, ξ^{p}⟩", "CP[{α}] one", "G[{α}] ⟨one, {N}⟩", "CCX one one"],
    "curry": ["({β}^{α} x:1. {γ}y:1. ⟨{K}, y, y⟩) ⟨{N}, {N}⟩", "({β}x:1. λy:1. ⟨{K}, y⟩) {N} {N}"],
    "uncurry": ["CNOT {N} {N}", "(H : 2 → 2) {N} {N}"],
    "split": [
        "({β}^{α} x:2. {K}) ⟨{N}, {γ}^{p}⟩",
        "(λx:3. ⟨x[2], x[0..2]⟩) ⟨{N}, ζ_2⟩",
        "({β}^{α} x:2. {K}) {γ}^{p}",
        "(λf:1 → 1. f) ξ^{α}_-1",
    ],
    "spread": ["H ⟨{N}, ζ_2⟩", "{β}̂^{α} ⟨{N}, {N}⟩"],
    "enter": ["⟨({F} : 1 → 1), ζ_2⟩ {N}", "⟨ξ^{α}_-1, ζ_-2⟩ ⟨{N}, ξ_2⟩"],
    "hoist": ["{β}x:1. H ⟨{γ}^{α}_-1 x, x⟩"],
    "unplace": ["(id @ 1 : 3 → 3)", "CNOT @ (0, 1)"],
    "place": ["({β}̂^{α} @ 1) ⟨{N}, {N}, {N}⟩", "(CNOT @ (2, 0)) ⟨{N}, {N}, one⟩"],
    "gather": ["{F} @ 0 >> {U} @ 1 >> CZ @ (1, 2) >> {β}̂^{α} @ 0 >> H @ 0"],
}
# The rules that never drop a phase need not decline inside ctrl.
MAY_DECLINE = {"copy", "pi", "plug", "scalar", "unfold"}


@st.composite
def instances(draw, pattern):
    def one_of(options):
        return draw(st.sampled_from(options))

    def shares(least):
        parts = [f"{one_of(GATES)} x" for _ in range(draw(st.integers(least, 3)))]
        return f"⟨{', '.join([*parts, 'ζ^0.2'])}⟩"

    beta, gamma = one_of(["ζξ", "ξζ"])
    values = {"β": beta, "γ": gamma, "n": draw(st.integers(1, 2)), "p": one_of(["0", "π"])}
    values |= {"α": f"({one_of(ANGLES)})", "θ": f"({one_of(ANGLES)})", "M": shares(0)}
    values |= {"K": shares(2), "F": one_of(GATES), "U": one_of(GATES)}
    values["N"] = f"(ξ̂^0.4 ζ^({one_of(ANGLES)}))"
    return "param a, b\ndef main = " + pattern.format_map(values)


CASES = [(rule, pattern) for rule, patterns in EQUATIONS.items() for pattern in patterns]


@pytest.mark.parametrize(("rule", "pattern"), CASES)
@settings(max_examples=6)
@given(data=st.data())
def test_a_rule_fires_and_keeps_the_matrix(rule, pattern, data):
    source = data.draw(instances(pattern))
    steps = [step for step in derivation(source) if step[0] == rule]
    assert steps
    for _, before, after in steps[:2]:
        assert_proportional(matrix_of(after), matrix_of(before))
        assert_proportional(matrix_of(after), matrix_of(source))


@pytest.mark.parametrize(("rule", "pattern"), CASES)
@settings(max_examples=6)
@given(data=st.data())
def test_inside_ctrl_a_rule_keeps_the_phase_too(rule, pattern, data):
    source = data.draw(instances(pattern))
    steps = list(derivation(source, keep_phase=True))
    assert rule in MAY_DECLINE or rule in [name for name, _, _ in steps]
    if steps and (wanted := matrix_of(steps[0][1])).any():
        assert_same_map(matrix_of(steps[-1][2]), wanted)


@settings(max_examples=20)
@given(instances("{β}^{α} x:{n}. ⟨H (H x), {K}⟩"))
def test_congruence_rewrites_under_a_binder(source):
    steps = [step for step in derivation(source) if step[0] == "involution"]
    assert steps
    assert_proportional(matrix_of(steps[0][2]), matrix_of(source))


def test_every_rule_has_an_equation_here():
    tables = [*rewriting._AT_NODE.values(), *rewriting._AT_CALL.values()]
    assert {rule.__name__ for table in tables for rule in table} == set(EQUATIONS)


@pytest.mark.parametrize(
    ("rule", "source"),
    [
        ("linear", "ζx. ⟨x, x⟩"),
        ("linear", "ζx:2. ⟨x[0], x[0]⟩"),
        ("linear", "ζ^0.3 f:1 → 1. f"),
        ("copy", "(ζx. ⟨x, x⟩) plus"),
        ("copy", "(ζx. ⟨x, x⟩) ξ^(π/2)"),
        ("copy", "(ζx. ⟨x, x⟩) ξ^3.141592653589793"),
        ("copy", "(ζx:2. ⟨x, x⟩) ξ_2"),
        ("copy", "(ζx. ⟨x, x⟩) ξ^a"),
        ("beta", "(ζf. ⟨f, f⟩) H"),
        ("beta", "(ζx_. plus) ξ^0.3"),
        ("eta", "λc. λt. CNOT ⟨t, c⟩"),
        ("eta", "λp. λq. λr. CCX ⟨p, r, q⟩"),
        ("eta", "ζx. G[0.3] ⟨x, x⟩"),
        ("absorb", "(ζ^0.3 x. ⟨x, x⟩) ξ^0.2"),
        ("fuse", "(ζx:1. λy:1. ⟨x, x, y⟩) ∘ T"),
        ("pi", "(ζ^0.3 x. ⟨x, x⟩) ∘ ξ̂^(π/2)"),
        ("pi", "(ζ^0.3 x:1. λy:1. ⟨x, x, y⟩) ∘ X"),
        ("colour", "(ζx. ⟨H x, x⟩) ∘ H"),
        ("colour", "λy. H ((ζx. ⟨x, x, y⟩) (H ξ^a))"),
        ("hadamard", "(H : 2 → 2) ζ"),
        ("share", "ζx. ⟨x, (ξy. ⟨y, y⟩) x⟩"),
        ("share", "ζx:2. ⟨x, T x[0]⟩"),
        ("scalar", "⟨ζ^π_0, H⟩"),
        ("scalar", "⟨ζ^a_0, H⟩"),
        ("scalar", "⟨ζ^(π/2)_-1 ξ^(-π/2), H⟩"),
        ("gather", "T @ 0 >> CNOT @ (1, 0) >> T @ 0"),
        ("gather", "T @ (0, 1) >> H @ 1 >> T @ (0, 1) >> H @ 2"),
    ],
)
def test_a_rule_waits_for_its_side_condition(rule, source):
    assert rule not in [step[0] for step in derivation(f"param a, b\ndef main = {source}")]
