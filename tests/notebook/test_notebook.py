"""The `%%zeta` cell, and the tutorial notebook."""

import sys

import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell
from nbclient import NotebookClient
from traitlets.config import Config

import zetac
from support.cli import ROOT
from support.pictures import Seen


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # IPython replaces it
    shell = InteractiveShell(config=Config({"HistoryManager": {"enabled": False}}))
    shell.run_line_magic("load_ext", "zetac")
    return shell


def test_definitions_last_and_a_name_binds_the_result(shell, capsys):
    assert shell.run_cell_magic("zeta", "", "def n = 2\ndef ghz = ζ_n") is None
    assert "ghz : 2" in capsys.readouterr().out
    compiled = shell.run_cell_magic("zeta", "state -O1 -D n=4", "ghz")
    assert shell.user_ns["state"] is compiled and compiled.outputs == 4
    assert shell.run_cell_magic("zeta", "", "def main = ⟨ghz, one⟩").outputs == 3
    assert shell.run_cell_magic("zeta", "--entry a", "def a = CZ").inputs == 2


@pytest.mark.parametrize(
    ("line", "cell", "message"),
    [
        ("", "def a = H\ndef b = nothing", "<cell>:2:9"),
        ("", "assert H == X", "assertion is false"),
        ("", "ξ_-1 one", "zero"),
        ("name", "def a = H", "main"),
        ("-O9", "H", "-O"),
        ("1st", "H", "Python variable"),
    ],
)
def test_a_fault_is_a_zeta_error(shell, line, cell, message):
    with pytest.raises(zetac.ZetaError, match=message):
        shell.run_cell_magic("zeta", line, cell)


def test_a_compiled_program_shows_its_diagram_above_its_circuit():
    seen = Seen(zetac.compile("ζx. ⟨x, x⟩")._repr_mimebundle_()["image/svg+xml"])
    assert seen.words[0].startswith("1 → 2 | 2 qubits")
    assert seen.where("x").imag < seen.where("in 0").imag < seen.where("|0⟩").imag


def test_a_large_one_shows_only_its_summary():
    assert list(zetac.compile("ζ_100", optimize=0)._repr_mimebundle_()) == ["text/plain"]


def test_the_tutorial_runs_and_draws(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    notebook = nbformat.read(ROOT / "docs" / "tutorial.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    shown = {
        cell.source.split("\n")[0]: Seen(output.data["image/svg+xml"])
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        if output.output_type == "execute_result"
    }
    assert {"00", "11"} <= set(shown["result = bell.run(shots=1000, seed=1)"].words)
    assert "⟨0|" in shown["%%zeta merged"].words
    assert shown['qaoa.draw("simplified")'].spiders
