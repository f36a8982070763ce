"""The command in the places where people run it: odd locales, pipes, full disks, careless names."""

import json
import os
import subprocess
import unicodedata
from pathlib import Path

import pytest

from support.cli import COMMAND, installed_zetac, zetac

QASM = 'OPENQASM 2.0; include "qelib1.inc"; include "lib.qasm"; qreg q[1]; mine q;'
LIBRARY = "gate mine a { h a; }"
ASCII_ONLY = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.qasm").write_text(QASM)
    Path("lib.qasm").write_text(LIBRARY)
    Path("a.zeta").write_text('import "a.qasm" as U  def main = U')
    Path("long.zeta").write_text("".join(f"def f{k} = H\n" for k in range(999)))


def shell(line, **environment):
    script = f'zetac() {{ "$0" "$@"; }}; {line}'
    settings = {"capture_output": True, "encoding": "utf-8", "env": os.environ | environment}
    return subprocess.run(["sh", "-c", script, COMMAND], **settings)


def decomposed(text):
    return unicodedata.normalize("NFD", text)


@pytest.mark.parametrize("file", ["a.qasm", "a.zeta"])
def test_an_included_file_is_an_input_too(file):
    ran = zetac(file, "-o", "lib.qasm")
    assert ran.status == 1 and "is also an input" in ran.err
    assert Path("lib.qasm").read_text() == LIBRARY


def test_so_is_the_file_behind_standard_input():
    assert "is also an input" in shell("zetac - -o a.qasm < a.qasm").stderr
    assert Path("a.qasm").read_text() == QASM


def test_an_empty_name_is_wrong_usage():
    assert zetac("a.zeta", "-o", "").status == 2


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_is_cut_short_is_an_error(unbuffered):
    Path("long.zeta").write_text("repeat[999, H >> T]")
    done = shell("ulimit -f 1; zetac reduce long.zeta > out", PYTHONUNBUFFERED=unbuffered)
    assert done.returncode == 1 and "cannot write the output" in done.stderr


def test_a_closed_output_is_an_error_but_not_ours():
    done = shell("zetac check a.zeta >&-")
    assert done.returncode == 1 and done.stderr.startswith("error: cannot write the output")


def test_a_closed_pipe_is_not_an_error_to_report():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([COMMAND, "check", "long.zeta"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_names_and_standard_input_in_an_ascii_locale():
    Path("größe.zeta").write_text("param θ  def é = P[θ]", encoding="utf-8")
    arguments = "-", "-D", "θ=π/4", "--entry", "é", "-O0"
    ran = installed_zetac(*arguments, input='import "größe.zeta"', **ASCII_ONLY)
    assert ran.status == 0 and ran.out.endswith("\nt q[0];\n")


def test_a_name_is_the_same_however_it_was_pasted():
    Path(decomposed("café.zeta")).write_text("param θ  def é = RX[θ] zero", encoding="utf-8")
    Path("b.zeta").write_text('import "café.zeta"', encoding="utf-8")
    ran = zetac("run", "b.zeta", "--entry", decomposed("é"), "--sweep", "𝜃=0,π", "--json")
    assert [list(result["counts"]) for result in json.loads(ran.out)] == [["0"], ["1"]]
    circuit = 'OPENQASM 3; include "stdgates.inc"; input float é; qubit q; p(é) q;'
    Path("b").write_text("\u200b" + circuit, encoding="utf-8")
    assert zetac("b", "-D", decomposed("é=pi/4")).out.endswith("\nt q[0];\n")
