"""The Pygments lexer and the TextMate grammar, against the compiler's own tokens."""

import shutil
from pathlib import Path

import pytest
from babi.highlight import Grammars, highlight_line
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Comment, Error, Keyword, Name, Number, Operator, String

from zetac.editor.lexer import BUILTINS, KEYWORDS, ZetaLexer
from zetac.frontend import analyse
from zetac.source import Source
from zetac.syntax import lexer

ROOT = Path(__file__).parents[2]
SCOPES = {
    Comment.Single: "comment",
    String: "string",
    Keyword: "keyword.control",
    Keyword.Declaration: "storage",
    Keyword.Type: "entity.name.type",
    Name.Function: "entity.name.function",
    Name.Builtin: "support",
    Name.Constant: "constant.language",
    Name: "variable",
    Number: "constant.numeric",
    Operator: "keyword.operator",
}
CASES = [
    ("ζx. x", "ζ", Keyword.Declaration),
    ("ζx. ⟨⟩", "x", Name),
    ("ξ̂^π", "ξ̂", Keyword.Declaration),
    ("zeta_2", "zeta", Keyword.Declaration),
    ("zetas", "zetas", Name),
    ("\\y. y", "\\", Keyword.Declaration),
    ("def größe' = 1", "größe'", Name.Function),
    ("define", "define", Name),
    ("𝜃 + 1", "𝜃", Name),
    ("CNOT2", "CNOT2", Name),
    ("switch_z H", "switch_z", Name.Builtin),
    ("2pi/8", "pi", Name.Constant),
    ("x[0..2]", "..", Operator),
    ("P[1.5e-3]", "1.5e-3", Number),
    ("'a → 'a", "'a", Keyword.Type),
    ('import "a#b.zeta" # why', '"a#b.zeta"', String),
    ('import "a#b.zeta" # why', "# why", Comment.Single),
    *((f"a {word} b", word, Keyword) for word in KEYWORDS),
    *((f"a {word} b", word, Name.Builtin) for word in BUILTINS),
]


@pytest.fixture(scope="module")
def textmate(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grammars")
    shutil.copy(ROOT / "editors" / "zeta.tmLanguage.json", folder / "source.zeta.json")
    return Grammars(str(folder)).compiler_for_scope("source.zeta")


def test_both_highlighters_colour_each_case(textmate):
    for line, piece, kind in CASES:
        assert (kind, piece) in ZetaLexer().get_tokens(line), line
        _, regions = highlight_line(textmate, textmate.root_state, line, True)
        scopes = [r.scope[-1] for r in regions if line[r.start : r.end] == piece]
        assert scopes and all(scope.startswith(SCOPES[kind]) for scope in scopes), line


def test_the_word_lists_are_the_compilers():
    assert {*KEYWORDS, "zeta", "xi", "pi"} == {*lexer.KEYWORDS, "as"}
    assert set(BUILTINS) == {found.name for found in analyse(Source("")).names(0)}


def test_pygments_finds_the_lexer():
    assert isinstance(get_lexer_by_name("zeta"), ZetaLexer)
    assert isinstance(get_lexer_for_filename("a.zeta"), ZetaLexer)


def test_real_programs_have_no_error_token():
    for path in [ROOT / "zetac" / "prelude.zeta", *(ROOT / "examples").glob("*.zeta")]:
        tokens = list(ZetaLexer().get_tokens(path.read_text("utf-8")))
        assert tokens and [text for kind, text in tokens if kind is Error] == [], path
