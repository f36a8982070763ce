"""`zetac repl`, reading from a pipe."""

import io
import re
import sys
from pathlib import Path

import pytest

from support.cli import ROOT, installed_zetac
from support.cli import zetac as cli
from zetac.repl import commands
from zetac.repl.loop import entries_of


@pytest.fixture
def repl(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def converse(*lines, files=(), encoding="utf-8"):
        pipe = io.BufferedReader(io.BytesIO("\n".join(lines).encode(encoding)))
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(pipe))
        ran = cli("repl", *files)
        assert ran.status == 0 and "internal error" not in ran.err, ran.err
        return ran.out.splitlines(), ran.err

    return converse


@pytest.mark.parametrize(
    ("term", "shown"),
    [
        ("⟨one, zero, zero⟩", ["it : 3", "|001⟩"]),
        ("ζ^π_2", ["it : 2", "0.7071|00⟩ - 0.7071|11⟩"]),
        ("Y zero", ["it : 1", "i|1⟩"]),
        ("T plus", ["it : 1", "0.7071|0⟩ + (0.5+0.5i)|1⟩"]),
        ("ξ_-1^π", ["it : 1 → ⊤", "⟨1|"]),
        ("Y", ["it : 1 → 1", "     ⟨0|  ⟨1|", "|0⟩    0   -i", "|1⟩    i    0"]),
        ("ζ_0^(π/2)", ["it : ⊤", "0.7071+0.7071i"]),
        ("ξ_-1 one", ["it : ⊤", "0 (the zero map: no circuit for it could succeed)"]),
        ("qft[12]", ["it : 12 → 12", "(its matrix is too large to show)"]),
        ("2^10 + 1", ["it = 1025"]),
    ],
)
def test_a_term_shows_its_type_and_its_amplitudes(repl, term, shown):
    assert repl(term) == (shown, "")


def test_a_long_state_is_cut_short(repl):
    (_, kets), _ = repl("⟨plus for i in 0..5⟩")
    assert kets.count("⟩") == 16 and kets.endswith("+ … (16 more)")


def test_a_name_means_its_latest_definition(repl):
    out, err = repl("def a = one", "def b = ⟨a, zero⟩", "b", "def a = zero", "b")
    assert ([line for line in out if "⟩" in line], err) == (["|01⟩", "|00⟩"], "")


def test_a_stale_definition_is_in_nobodys_way(repl):
    out, err = repl("def n = 2", "def g = ζ_n", "def n = H", "one", "g")
    assert out[-1] == "|1⟩"
    assert err.count("error:") == 1 and "def g = ζ_n" in err


def test_an_error_points_into_its_entry_and_changes_nothing(repl):
    out, err = repl("def a = one", "def a = λx. ⟨x, x⟩", "⟨a, nothing⟩", "a")
    assert re.findall(r"<repl>:\d+:\d+", err) == ["<repl>:1:17", "<repl>:1:5"]
    assert out[-1] == "|1⟩"


@pytest.mark.parametrize(
    "bad",
    [
        *(")", "⟨H,", "\x00", "def", "def f = f", 'import "none.zeta"', "1/0", "ζ_(10^9)"),
        *(":", ":rnu", ":run", ":run H --shots 0", ":run H --colour", ':run H --input "0'),
        *(":load", ":load none.zeta", ":equiv H", ":equiv H ==", ":type def a = H"),
        *(":circuit ξ_-1 one", ":circuit 3", ":draw H -o a.gif", "assert H == X"),
    ],
)
def test_an_error_never_ends_it(repl, bad):
    out, err = repl(bad, ":type CZ")
    assert "error:" in err and out[-1] == "2 → 2"


@pytest.mark.parametrize("trouble", [KeyboardInterrupt, ZeroDivisionError])
def test_nor_does_ctrl_c_or_a_fault_of_ours(monkeypatch, trouble):
    def planted(_):
        raise trouble

    monkeypatch.setattr(commands, "describe", planted)
    pipe = io.BufferedReader(io.BytesIO(b":type H\ndef a = CZ"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(pipe))
    ran = cli("repl")
    assert (ran.status, ran.out) == (0, "a : 2 → 2\n") and ran.err


def test_an_unfinished_line_goes_on():
    lines = ["def a =", "  ⟨H,", "T⟩", "⟨H,", "  T", "X", "Y", "let a = H", "in a", "(", "", "Z"]
    entries = ["def a =\n  ⟨H,\nT⟩", "⟨H,\n  T", "X", "Y", "let a = H\nin a", "(", "", "Z"]
    assert list(entries_of(lines)) == entries


def test_a_finished_line_is_answered_before_the_next_is_read():
    lines = iter(["H", "T"])
    assert next(entries_of(lines)) == "H"
    assert list(lines) == ["T"]


def test_commands_take_the_last_term_and_options(repl):
    out, err = repl("param θ", "RX[θ] zero", ":t", ":run -D θ=pi --shots 7", ":c ζx. ⟨x, x⟩")
    assert err == ""
    assert out[1:4] == ["it : 1", "(its matrix depends on θ)", "1"]
    assert out[4].split()[:2] == ["1", "7"]
    assert "1 two-qubit gate" in out[6] and any("q1 |0⟩" in line for line in out)


@pytest.mark.parametrize(
    ("claim", "answer"),
    [
        ("CNOT >> CNOT == id", "yes"),
        ("T >> T, S", "yes"),
        ("(H >> H) id", "yes"),
        ("if 1 == 1 then H else X == H", "yes"),
        ("H X", "no"),
        ("one == CZ", "no"),
    ],
)
def test_equiv(repl, claim, answer):
    (line,), _ = repl(f":equiv {claim}")
    assert line.startswith(f"{answer}: ")


def test_reduce(repl):
    out, _ = repl("def same = λx. x", ":reduce same ζ_2 --steps")
    assert out[-1] == "def main : 2 = ζ_2"
    assert [line.split()[1] for line in out if line.startswith("#")][:1] == ["expand"]


def test_load_finds_imports_beside_the_file(repl):
    Path("my lib").mkdir()
    Path("my lib/gates.zeta").write_text("def flip = X")
    Path("my lib/a.zeta").write_text('import "gates.zeta"\ndef main = flip zero')
    out, err = repl(":run --shots 3", "⟨main, flip one⟩", files=["my lib/a.zeta"])
    assert (out[0], out[1].split()[:2], out[-1], err) == ("main : 1", ["1", "3"], "|01⟩", "")


def test_load_takes_a_circuit(repl):
    Path("a.qasm").write_text('OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; x q[1];')
    out, _ = repl(":load a.qasm", ":run --shots 5", ":draw -o a.svg")
    assert out[1].split()[:2] == ["10", "5"]
    assert ">π<" in Path("a.svg").read_text("utf-8")


def test_definitions_are_listed_and_forgotten(repl):
    out, err = repl("param a, w[2]", "def g = P[a]", ":definitions", ":forget", "g")
    assert out[-3:] == ["param a", "param w[2]", "def g = P[a]"]
    assert "`g`" in err


def test_help_lists_every_command_and_quit_leaves(repl):
    out, _ = repl(":help", ":quit", "one")
    listed = {line.split()[0] for line in out if line.startswith("  :")}
    assert listed >= {":type", ":circuit", ":run", ":reduce", ":equiv", ":load", ":help"}
    assert "|1⟩" not in out


def test_the_session_in_the_docs(repl):
    page = (ROOT / "docs" / "interactive.md").read_text("utf-8")
    lines = re.search(r"```text\n(ζ> .*?)```", page, re.DOTALL)[1].splitlines()
    shown = "\n".join(line for line in lines if not line.startswith("ζ> "))
    out, err = repl(*(line.removeprefix("ζ> ") for line in lines if line.startswith("ζ> ")))
    assert err == ""
    assert re.fullmatch(re.escape(shown).replace(r"\.\.\.", ".*"), "\n".join(out)), out


def test_a_real_pipe_in_any_locale():
    ran = installed_zetac("repl", input="\ufeff:type ζ_2\r\n", LC_ALL="C")
    assert ran == (0, "2\n", "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_script_in_any_unicode(repl, encoding):
    assert repl("def f = ζx. ⟨x, x⟩\r", "f one", encoding=encoding)[0][-1] == "|11⟩"


def test_a_picture_never_replaces_a_program(repl):
    Path("h.zeta").write_text("H")
    Path("h.svg").symlink_to("h.zeta")
    assert "suffix of a program" in repl(":load h.zeta", ":draw -o h.svg")[1]
    assert Path("h.zeta").read_text() == "H"
