"""What an editor is told. In each text, ‸ marks the cursor."""

import pytest

from zetac.frontend import analyse
from zetac.source import Source


def at_cursor(text, path=None, open_files=None):
    return analyse(Source(text.replace("‸", ""), "prog.zeta", path), open_files), text.index("‸")


def faults(text):
    return [(d.span.line, type(d).__name__) for d in analyse(Source(text)).diagnostics]


def test_every_faulty_item_is_reported_once():
    text = """def a = zero one
        def b = ⟨H
        def c = a >> b
        def d = ζx. zero
        def e[n] = H @ m
        assert d == nothing
        def d = T
        def f = for i in 0..10^12 do H
        def g = a"""
    assert faults(text) == [
        (1, "NotAFunction"),
        (2, "Unclosed"),
        (4, "PostSelects"),
        (5, "UnknownIfUsed"),
        (6, "UnknownName"),
        (7, "DefinedTwice"),
        (8, "OverLimit"),
    ]


def test_a_huge_definition_is_put_off():
    assert faults("def a = for i in 0..10^6 do H\ndef b = zero one") == [
        (1, "TooLargeToCheck"),
        (2, "NotAFunction"),
    ]


def test_definitions_are_listed_even_if_broken():
    found = analyse(Source("def a = ⟨ def n = 2 def f = CNOT one")).definitions
    assert list(map(str, found)) == ["a", "n = 2", "f : 1 → 2"]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("‸CZ", "CZ : 2 → 2"),
        ("def s = ζx. ⟨x, x⟩ def main = ‸s ζ_2", "s : 'a → 'a ⊗ 'a\nhere: 2 → 4"),
        ("def ‸s = ζx. ⟨x, x⟩", "s : 'a → 'a ⊗ 'a"),
        ("ξx. CNOT ‸x", "x : 2  # shared in the X basis"),
        ("let ⟨a, ‸b⟩ = ζ_3 in ⟨b, a⟩", "b : 2"),
        ("def f[n] = λx:n. ‸x def main = ⟨f[1], f[2]⟩", "x : 1, or 2  # linear"),
        ("for i in 0..2 do H @ ‸i", "i  # loop variable"),
        ("H ‸ζ_-2", "ζ_-2 : 2 → ⊤"),
        ("def n = 3 def main = ζ_‸n", "n = 3"),
        ("‸RZ[1]", "RZ[α]"),
        ("H  ‸  >> T", None),
    ],
)
def test_hover(text, shown):
    analysis, offset = at_cursor(text)
    found = analysis.hover(offset)
    assert (found and found[1]) == shown


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("def x = H def f = λx. ‸x", 20),
        ("def x = H def f = ⟨λx. x, ‸x⟩", 5),
        ("λx. let x = ‸x in x", 2),
        ("⟨P[‸i] for i in 0..2⟩", 11),
        ("def f[n] = ζ_‸n", 7),
    ],
)
def test_definition(text, column):
    analysis, offset = at_cursor(text)
    assert analysis.definition(offset).column == column


@pytest.mark.parametrize(
    ("text", "variables"),
    [
        ("def f[n] = ⟨λa. a, ζb. for i in 0..n do ‸H⟩", ["i", "b", "n"]),
        ("def f = λalpha. ⟨H al‸", ["alpha"]),
    ],
)
def test_names_in_scope(text, variables):
    analysis, offset = at_cursor(text)
    names = analysis.names(offset)
    assert [name.name for name in names if name.kind == "variable"] == variables
    assert {"f", "CNOT", "ctrl", "sqrt"} <= {name.name for name in names}


def test_imports_are_read_from_open_files_first(tmp_path):
    library = tmp_path / "lib.zeta"
    library.write_text("def f = zero one")
    text = 'import "lib.zeta"\ndef main = ‸f'
    analysis, offset = at_cursor(text, tmp_path / "prog.zeta", {library: "\ndef f = CZ"})
    assert analysis.diagnostics == [] and analysis.hover(offset)[1] == "f : 2 → 2"
    target = analysis.definition(offset)
    assert (target.source.path, target.line) == (library, 2)
    assert analysis.definition(9).source.path == library
    (found,) = at_cursor(text, tmp_path / "prog.zeta")[0].diagnostics
    assert (found.span.source.name, found.span.line) == ("prog.zeta", 2)


def test_a_failed_import_makes_no_name_unknown():
    assert faults('import "missing.zeta"\ndef main = f') == [(1, "BadImport")]
