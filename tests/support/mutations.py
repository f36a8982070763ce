"""Damaged copies of our own programs, and the check that the front end survives them."""

import random
import re
from pathlib import Path

from support.programs import show_file
from support.terms import random_program
from support.typing_rules import assert_well_typed
from zetac.core.blame import in_prelude
from zetac.diagnostics import ZetaError
from zetac.frontend import analyse, load
from zetac.source import Source
from zetac.syntax import terms as t
from zetac.syntax.parser import parse
from zetac_passes.diagram import Kind

ROOT = Path(__file__).parents[2]

_TOKEN = re.compile(r"\s+|[^\W\dζξλπ]\w*|\d+(?:\.\d+)?|>>|<<|\.\.|->|==|//|.", re.DOTALL)
_PIECES = """
    ζ ξ λ π ζ̂ ζ_ ξ^ _ ^ ^* * ⟨ ⟩ ( ) [ ] { } , . : = =_ζ == != < >> ∘ ⊗ @ .. → ⊤ 'a + - / // %
    0 1 2 3 -1 0.5 1e308 1e-320 10^9 2^300 x f n H G adj ctrl len sqrt log acos tan id zero L CNOT
    qft repeat switch_z RZ main def param import assert as let in if then else for do and or not
    " # \\ \u0302 ² \0 𝜁
"""
_ALIKE = """ζ ξ λ
    >> ∘ ⊗ @ ,
    + - * / // % ^ ..
    0 1 2 3 4 π 0.5 -1 (1,0) () 0..2
    H id zero one L CNOT CCX SWAP G[1] switch_z switch_x ζ_2 ξ_-1 * x y f a b c t"""
_GROUPS = [line.split() for line in _ALIKE.splitlines()]


def corpus():
    """The examples, and the programs in the front end's tests and in the language's manual."""
    found = [path.read_text("utf-8") for path in sorted((ROOT / "examples").rglob("*.zeta"))]
    found = [re.sub(r"#.*|import .*", "", text) for text in found]
    tests = ROOT / "tests" / "frontend"
    for path in sorted(tests.glob("test_*.py")):
        found += re.findall(r'"([^"\n{}\\]*[ζξλ@⊗][^"\n{}\\]*)"', path.read_text("utf-8"))
    found += re.findall(r"(?ms)^=== [^\n]*\n(.*?)^---", (tests / "messages.txt").read_text("utf-8"))
    manual = (ROOT / "docs" / "language.md").read_text("utf-8")
    return found + re.findall(r"(?ms)^```zeta\n(.*?)^```", manual)


def mutated(seed, programs):
    rng = random.Random(seed)
    tokens = _TOKEN.findall(rng.choice(programs)) or ["H"]
    for _ in range(rng.choice([1, 1, 1, 2, 3])):
        at = rng.randrange(len(tokens) + 1)
        stop, move = at + rng.choice([1, 1, 2, 5]), rng.random()
        if move < 0.6:
            _swap_for_its_like(rng, tokens, programs)
        elif move < 0.7:
            del tokens[at:stop]
        elif move < 0.85:
            tokens[at : at + rng.randint(0, 1)] = [f" {rng.choice(_PIECES.split())}"]
        elif move < 0.95:
            tokens[at:at] = tokens[at:stop]
        else:
            del tokens[at:]
    return "".join(tokens)


def less_annotated(seed):
    """A random well-typed program that has lost most of its annotations."""
    rng = random.Random(seed)
    file = parse(Source(random_program(rng, depth=rng.randint(2, 5), zero=True)))
    stack = list(file.items)
    while stack:
        node = stack.pop()
        stack += node.children()
        if isinstance(node, t.Annotated) and rng.random() < 0.8:
            node.type = t.TypeVariable(node.span, f"'a{node.span.start}")
        elif isinstance(node, t.NamePattern) and rng.random() < 0.8:
            node.type = None
    return show_file(file)


def _swap_for_its_like(rng, tokens, programs):
    """Such a change usually parses, and so reaches the checker."""
    places = [(k, group) for k, token in enumerate(tokens) for group in _GROUPS if token in group]
    if places:
        at, group = rng.choice(places)
        other = rng.choice(programs)
        splices = group is _GROUPS[-1] and "def" not in other and rng.random() < 0.4
        tokens[at] = f"({other})" if splices else f" {rng.choice(group)} "


def survives(text):
    """Whether the text is a program. Raises if anything but a ZetaError at a place comes of it."""
    source = Source(text, "fuzz.zeta")
    analysis = analyse(source)
    for offset in range(0, len(text), 1 + len(text) // 4):
        analysis.hover(offset)
        analysis.definition(offset)
        analysis.names(offset)
    try:
        printed = show_file(parse(source))
        assert show_file(parse(Source(printed))) == printed
        program = load(source)
        program.check()
        diagram = program.lower().diagram
        assert_well_typed(program.checker.program(program.term()))
    except ZetaError as error:
        assert str(error) and not in_prelude(error.diagnostic.span)
        assert error.diagnostic.span is None or error.diagnostic.span.source is source
        return False
    assert not [found for found in analysis.diagnostics if found.severity == "error"]
    ends = sorted(
        v for edge in diagram.edges for v in edge[:2] if diagram.kinds[v] is Kind.BOUNDARY
    )
    assert ends == sorted(diagram.inputs + diagram.outputs)
    return True
