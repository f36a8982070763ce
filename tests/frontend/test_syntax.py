"""The lexer, the grammar and the printer."""

import random
import unicodedata

import pytest
from hypothesis import given

from support.programs import assert_same_program, described, lowered, show_file
from support.terms import programs
from zetac.diagnostics import ZetaError
from zetac.source import Source, Span
from zetac.syntax import terms as t
from zetac.syntax.operators import COMPARISONS
from zetac.syntax.parser import lalr, parse, parse_leniently, parse_term
from zetac.syntax.printer import show


def shape(node):
    """A tree without its spans. `(f x) y` is `f x y`."""
    if isinstance(node, t.Apply) and isinstance(node.function, t.Apply):
        inner = node.function
        return shape(t.Apply(node.span, inner.function, inner.arguments + node.arguments))
    if isinstance(node, t.Node):
        fields = [name for name in node.__dataclass_fields__ if name != "span"]
        return type(node).__name__, *(shape(getattr(node, name)) for name in fields)
    return [shape(part) for part in node] if isinstance(node, list) else node


def items(text):
    return shape(parse(Source(text)).items)


def test_the_grammar_has_no_conflicts():
    assert lalr(strict=True).options.parser == "lalr"


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("zeta^a x. xi^b y. \\z. (x, y, z)", "ζ^a x. ξ^b y. λz. ⟨x, y, z⟩"),
        ("(*, (), ⟨⟩, f *, (\\x. *) *)", "⟨⟨⟩, ⟨⟩, ⟨⟩, f ⟨⟩, (λx. ⟨⟩) ⟨⟩⟩"),
        ("(zeta^a_n, xi_n^a, zeta_-2, xi_(-n-1))", "⟨ζ^a_n, ξ^a_n, ζ_(-2), ξ_{-n - 1}⟩"),
        ("ζ^{pi/2}_{-2}", "ζ_-2^(π/2)"),
        ("ζ^-α_n", "ζ^(-α)_(n)"),
        ("ζ^pi_2", "ζ_2^π"),
        ("ζ ^ 0.5 _ 2", "ζ^0.5_2"),
        ("ζ^w[0]_2", "ζ^(w[0])_2"),
        ("2^n_qubits", "2^(n_qubits)"),
        ("ζx.⟨x,x⟩", "zeta x . ( x , x )"),
        ("λx:1.x", "λ x : 1 . x"),
        ("let ⟨x, y⟩ =_ζ ζ_2 in x", "let zeta (x, y) = ζ_2 in x"),
        ("let (x, y) =_xi M in x", "let ξ⟨x, y⟩ = M in x"),
        ("let (x, y) = _{ξ} M in x", "let ξ⟨x, y⟩ = M in x"),
        ("f << g & h", "f ∘ g ⊗ h"),
        ("def f : 2*n -> n+1 & 'a^* = x", "def f : (2*n) → ((n+1) ⊗ ('a^*)) = x"),
        ("def f : 1 → 2 → 3 = x", "def f : 1 → (2 → 3) = x"),
        ("f # a comment ⟨ ζ $\n x", "f x"),
        ("f x y", "(f x) y"),
        ("f x[0] y", "f (x[0]) y"),
        ("CNOT ζ ξ", "CNOT (ζ) (ξ)"),
        ("CNOT ξ^π zero", "CNOT (ξ^π) zero"),
        ("CNOT ζ (H x)", "CNOT (ζ) (H x)"),
        ("f ζ x. x y", "f (ζx. (x y))"),
        ("f for i in r do g", "f (for i in r do g)"),
        ("⟨f for i in r do g for j in s⟩", "⟨f (for i in r do g) for j in s⟩"),
        ("⟨f for i in r if a < b⟩", "⟨f for i in (r) if (a < b)⟩"),
        ("a >> λx. b >> c", "a >> (λx. (b >> c))"),
        ("a ⊗ if c then d else e >> f", "a ⊗ (if c then d else (e >> f))"),
        ("a >> let x = b in c ⊗ d", "a >> (let x = b in (c ⊗ d))"),
        ("a >> b ⊗ c @ 0..n + 1 * -2^3", "a >> (b ⊗ (c @ (0..(n + (1 * (-(2^3)))))))"),
        ("a >> b ∘ c", "(a >> b) ∘ c"),
        ("a - b - c / d // e % f", "(a - b) - (((c / d) // e) % f)"),
        ("2**3", "2^3"),
        ("f * ⊗ g * * >> h", "f ⟨⟩ ⊗ g ⟨⟩ ⟨⟩ >> h"),
        ("2^3^4", "2^(3^4)"),
        ("2^-k * 3", "(2^(-k)) * 3"),
        ("f x^2", "(f x)^2"),
        ("3π/4", "(3 π) / 4"),
        ("f -1", "f - 1"),
        ("f[.5, 1.]", "f[0.5, 1.0]"),
        (
            "if not a < b and c == d or e then x else y",
            "if ((not (a<b)) and (c==d)) or e then x else y",
        ),
        ("if a ≤ b ≠ c then x else y", "if a <= b and b != c then x else y"),
        ("assert λx. x == ζy. y", "assert (λx. x) == (ζy. y)"),
        ("param a, w[4]", "param a param w[4]"),
        ("(x,)", "⟨x⟩"),
    ],
)
def test_two_ways_to_write_one_thing(text, same):
    assert items(text) == items(same)


@pytest.mark.parametrize(
    "name",
    ["θ", "größe", "x'", "a_1''", "量子", "кубит", "क्वांटम", "θ₁", "zetas", "pin", "inx", "as"],
)
def test_a_name_may_be_in_any_script(name):
    assert described(f"def {name} = 2 def main = ζ_({name})") == [f"{name} = 2", "main : 2"]


def test_greek_keywords_are_never_part_of_a_name():
    assert items("aπb") == items("a π b")
    assert items("fζx.xλy.y") == items("f (ζx. x (λy. y))")


CLEAN = "def größe' = -3π/4\ndef main = (λy. ζ^größe' x. ξ̂^π ⟨x, y⟩) * ∘ ξz. z"


@pytest.mark.parametrize(
    "pasted",
    [
        unicodedata.normalize("NFD", CLEAN),
        CLEAN.replace("größe'", unicodedata.normalize("NFD", "größe'"), 1),
        *(CLEAN.replace(" ", space) for space in "\u00a0\u2009\u202f\u3000\u200b\t"),
        CLEAN.translate(str.maketrans("ζξλπx", "𝜁𝜉𝜆𝜋𝑥")),
        CLEAN.translate(str.maketrans("ζξλπ34", "𝛇𝛏𝛌𝛑𝟑４")),
        *(CLEAN.replace("-", minus) for minus in "−–‐"),
        *(
            CLEAN.translate(str.maketrans("⟨⟩", pair))
            for pair in ("\u2329\u232a", "\u3008\u3009", "‹›", "（）")
        ),
        *(CLEAN.replace("'", prime, 1) for prime in "’′"),
        CLEAN.replace("∘", "◦").replace("*", "∗"),
        "\ufeff" + CLEAN.replace("\n", " # comment\r"),
    ],
)
def test_pasted_characters_mean_what_they_look_like(pasted):
    assert pasted != CLEAN
    assert items(pasted) == items(CLEAN)


def test_a_path_keeps_its_characters_inside_curly_quotes():
    (item,) = parse(Source("import “a – b’s.zeta”")).items
    assert item.path == "a – b’s.zeta"


def test_a_parameter_has_one_name_however_it_is_stored():
    decomposed = unicodedata.normalize("NFD", "größe")
    assert list(lowered(f"param {decomposed}, ﬁn def main = P[größe + fin]").parameters) == [
        "größe",
        "fin",
    ]
    assert not lowered("param größe def main = P[größe]", {decomposed: 1}).parameters


@pytest.mark.parametrize(("character", "typed"), [("×", "⊗"), ("²", "^"), ("…", ".."), ("«", "⟨")])
def test_an_ambiguous_character_is_named_with_what_to_type(character, typed):
    with pytest.raises(ZetaError) as caught:
        parse(Source(f"def main =\n  H {character} T"))
    assert (caught.value.line, caught.value.column) == (2, 5)
    assert unicodedata.name(character) in caught.value.diagnostic.message
    assert typed in caught.value.diagnostic.hint


def test_spans_cover_what_was_written():
    term = parse_term(Source("(ζ^(π/2) x:1. ⟨x, x⟩) ξ_1 >> F[n + 1] @ (0, 1)"))
    first, second = term.operands
    assert first.span.text == "(ζ^(π/2) x:1. ⟨x, x⟩) ξ_1"
    assert first.function.body.span.text == "⟨x, x⟩"
    assert second.left.arguments[0].span.text == "n + 1"
    assert second.right.span.column == 41


def test_a_fault_in_one_item_spares_the_others():
    file, faults = parse_leniently(
        Source("def a = ⟨H\ndef b = T\nparam $\ndef c = λx x\ndef d = S")
    )
    assert [fault.span.line for fault in faults] == [1, 3, 4]
    assert [(item.name.name, bool(item.body)) for item in file.items] == [
        ("a", False),
        ("b", True),
        ("c", False),
        ("d", True),
    ]


def random_tree(rng, depth):
    """Any term that the syntax can hold, typed or not."""
    at = Span(Source(""), 0, 0)

    def term():
        return random_tree(rng, depth - rng.randint(1, 2))

    def maybe():
        return term() if rng.random() < 0.5 else None

    def some(least):
        return [term() for _ in range(rng.randint(least, 3))]

    def pattern(levels=2):
        if levels and rng.random() < 0.3:
            return t.TuplePattern(
                at, [pattern(levels - 1) for _ in range(rng.randint(0, 2))], maybe()
            )
        return t.NamePattern(at, rng.choice(["x", "y_", "_"]), maybe())

    def head():
        return (basis, maybe()) if rng.random() < 0.7 else (None, None)

    basis = rng.choice(list(t.Basis))
    operators = ["@", "..", "+", "-", "*", "/", "//", "%", "^", "→", "and", "or", *COMPARISONS[:2]]
    leaves = [t.Name(at, "x"), t.Name(at, "n_1"), t.Numeral(at, "2"), t.Numeral(at, "π"), t.Top(at)]
    leaves += [t.Generator(at, basis), t.Tuple(at, []), t.TypeVariable(at, "'a")]
    makers = [
        lambda: t.Generator(at, basis, maybe(), maybe()),
        lambda: t.Rotation(at, basis, maybe()),
        lambda: t.Binder(at, *head(), pattern(), term()),
        lambda: t.Let(at, *head(), pattern(), term(), term()),
        lambda: t.Apply(at, term(), some(1)),
        lambda: t.Tuple(at, some(0)),
        lambda: t.Comprehension(
            at, term(), [t.Clause(at, pattern(), term()), t.Clause(at, None, term())]
        ),
        lambda: t.Loop(at, t.Clause(at, pattern(), term()), term()),
        lambda: t.If(at, term(), term(), term()),
        lambda: t.Index(at, term(), some(1)),
        lambda: t.Chain(at, rng.choice([">>", "∘", "⊗"]), some(2)),
        *[lambda: t.Binary(at, rng.choice(operators), term(), term())] * 3,
        lambda: t.Prefix(at, rng.choice(["-", "not"]), term()),
        lambda: t.Annotated(at, term(), term()),
        lambda: t.Dual(at, term()),
    ]
    return rng.choice(makers)() if depth > 0 else rng.choice(leaves)


def test_any_printed_tree_parses_back():
    for seed in range(400):
        tree = random_tree(random.Random(seed), 3)
        text = "def f = " + show(tree)
        assert shape(parse(Source(text)).items[0].body) == shape(tree), text


@given(programs(symbolic=True))
def test_a_printed_program_is_the_same_program(text):
    printed = show_file(parse(Source(text)))
    assert items(printed) == items(text)
    assert_same_program(printed, text)


def test_every_kind_of_item_prints():
    text = 'import "a.qasm" as c\nparam w[2]\ndef f[n, F] : n → n = F\nassert f[1, H] != id\n'
    assert show_file(parse(Source(text))) == text


@pytest.mark.parametrize("text", ["(1 > 0)\n", "(not a)\n", "(a and b)\n", "(a or b)\n", "-a\n"])
def test_a_bare_program_has_brackets_only_if_it_is_a_condition(text):
    assert show_file(parse(Source(text))) == text
