"""`zetac lsp`, through a real client."""

import sys
from pathlib import Path

import pytest
from lsprotocol import types
from pygls.uris import to_fs_path

from support.cli import installed_zetac
from support.cli import zetac as cli
from support.lsp import Editor
from zetac.editor.features import LEGEND
from zetac.editor.positions import Positions
from zetac.source import Source


@pytest.fixture(scope="module")
def editor():
    editor = Editor()
    yield editor
    assert editor.stop() == 0


@pytest.fixture
def file(tmp_path, editor):
    yield tmp_path / "a b.zeta"
    for uri in list(editor.versions):
        editor.close(uri)


def corners(found):
    return found.start.line, found.start.character, found.end.line, found.end.character


def test_errors_come_and_go_as_the_text_changes(editor, file):
    editor.write(file, "def main = λx. ⟨x, x⟩")
    (error,) = editor.diagnostics(file)
    assert error.severity == types.DiagnosticSeverity.Error
    assert corners(error.range) == (0, 19, 0, 20)
    assert "`x`" in error.message and "ζx" in error.message
    assert corners(error.related_information[0].location.range) == (0, 16, 0, 17)
    editor.write(file, "def main = ζx. ⟨x, x⟩")
    assert editor.diagnostics(file) == []


def test_every_faulty_definition_is_reported_and_so_are_warnings(editor, file):
    editor.write(file, "def a = ⟨H,\ndef b = nothing\ndef c = ζx. ⟨⟩\n")
    found = [(d.range.start.line, d.severity) for d in editor.diagnostics(file)]
    assert sorted(found) == [(0, 1), (1, 1), (2, 2)]


@pytest.mark.parametrize(("encoding", "start"), [("utf-16", 19), ("utf-8", 26)])
def test_positions_after_characters_outside_the_bmp(editor, file, encoding, start):
    shared = editor
    editor = shared if encoding == shared.encoding else Editor(encoding)
    try:
        assert editor.capabilities.position_encoding == encoding
        editor.write(file, "def 𝕒 =ζ𝕩. ⟨Sdg, nothing⟩")
        error = next(d for d in editor.diagnostics(file) if "nothing" in d.message)
        assert corners(error.range) == (0, start, 0, start + 7)
        binder = editor.write(file, "def 𝕒𝕒𝕒 = ζ‸𝕩. ⟨𝕩, T 𝕩⟩")
        use = editor.write(file, "def 𝕒𝕒𝕒 = ζ𝕩. ⟨𝕩, T ‸𝕩⟩")
        assert editor.definition(file, use).range.start == binder
        assert editor.hover(file, use).range.start == use
    finally:
        if editor is not shared:
            editor.stop()


def test_positions_in_code_points():
    source = Source("a\n𝕒𝕒b")
    assert Positions("utf-32").position(source, 4) == types.Position(1, 2)
    assert Positions("utf-32").offset(source, types.Position(1, 2)) == 4


def test_only_the_editors_line_ends_count(editor, file):
    editor.write(file, "\ufeff# a\u2028b\x0c\r\ndef a = H\rdef b = nothing")
    assert [corners(d.range) for d in editor.diagnostics(file)] == [(2, 8, 2, 15)]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("def pair = ζx:1. ⟨x, x⟩\ndef main = pa‸ir plus", "pair : 1 → 2"),
        ("def pa‸ir = ζx:1. ⟨x, x⟩", "pair : 1 → 2"),
        ("def main = ζx:3. ⟨‸x, x⟩", "x : 3"),
        ("def main = ‸CNOT", "CNOT : 2 → 2"),
        ("def broken = ⟨\ndef main = ‸CNOT", "CNOT : 2 → 2"),
    ],
)
def test_hover(editor, file, text, shown):
    assert shown in editor.hover(file, editor.write(file, text)).contents.value


def test_nothing_is_said_about_nothing(editor, file):
    place = editor.write(file, "# a com‸ment\ndef main = H\n")
    assert editor.hover(file, place) is None
    assert editor.definition(file, place) is None
    assert editor.completions(file, place) == {}
    assert editor.hover(file, types.Position(99, 99)) is None
    assert editor.hover(file.with_name("unopened.zeta"), place) is None


def test_definitions_are_found_across_imports_and_in_the_prelude(editor, file):
    library = file.with_name("lib.zeta")
    library.write_text("# 😀\ndef 𝕒 = H def pair = ζx. ⟨x, x⟩", "utf-8")
    found = editor.definition(file, editor.write(file, 'import "lib.zeta"\ndef main = ‸pair plus'))
    assert (found.uri, corners(found.range)) == (library.as_uri(), (1, 15, 1, 19))
    assert editor.definition(file, editor.write(file, 'import "l‸ib.zeta"')).uri == library.as_uri()
    found = editor.definition(file, editor.write(file, "‸CNOT"))
    lines = Path(to_fs_path(found.uri)).read_text("utf-8").split("\n")
    assert lines[found.range.start.line].startswith("def CNOT")


def test_an_import_reads_unsaved_text_and_shows_its_errors_at_the_use(editor, file):
    library = file.with_name("lib.zeta")
    library.write_text("def gate = H")
    editor.write(file, '\nimport "lib.zeta"\ndef main = gate')
    assert editor.diagnostics(file) == []
    editor.write(library, "\n\n\n\ndef gate = nothing")
    (error,) = editor.diagnostics(file, until=bool)
    assert error.range.start.line == 2 and "lib.zeta:5:12" in error.message
    editor.close(library)
    assert editor.diagnostics(file, until=lambda found: not found) == []


def test_completion_in_half_typed_text(editor, file):
    found = editor.completions(file, editor.write(file, "def pair = CZ\ndef main = ζwire. ⟨wi‸"))
    assert {"pair", "wire", "CNOT", "let"} <= set(found)
    assert "2 → 2" in found["pair"].detail
    assert "wire" not in editor.completions(
        file, editor.write(file, "def a = ζwire. wire def b = ‸")
    )


def test_a_tex_name_completes_to_its_symbol(editor, file):
    (item,) = editor.completions(file, editor.write(file, "def 𝕒 = \\zet‸")).values()
    assert (item.text_edit.new_text, corners(item.text_edit.range)) == ("ζ", (0, 9, 0, 13))


def test_outline(editor, file):
    editor.write(file, "param θ\ndef twice[F] =\n  F >> F\ndef bad = (\ndef main = twice[CZ]")
    symbols = editor.outline(file)
    assert [symbol.name for symbol in symbols] == ["θ", "twice", "bad", "main"]
    assert corners(symbols[1].range) == (1, 0, 2, 8)
    assert corners(symbols[1].selection_range) == (1, 4, 1, 9)
    assert "2 → 2" in symbols[3].detail


def test_colours(editor, file):
    editor.write(file, "def 𝕒 = 12\n  # why")
    data = editor.colours(file)
    tokens = [(*data[k : k + 3], LEGEND.token_types[data[k + 3]]) for k in range(0, len(data), 5)]
    assert tokens == [
        *((0, 0, 3, "keyword"), (0, 4, 2, "function"), (0, 3, 1, "operator")),
        *((0, 2, 2, "number"), (1, 2, 5, "comment")),
    ]


def test_a_buffer_that_was_never_saved(editor, file):
    assert "2 → 2" in editor.hover("untitled:1", editor.write("untitled:1", "‸CZ")).contents.value


def test_the_server_ends_with_its_input():
    assert installed_zetac("lsp", input="") == (1, "", "")


def test_a_missing_extra_gets_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygls", None)
    ran = cli("lsp")
    assert ran.status == 1 and 'pip install "zetac[lsp]"' in ran.err
