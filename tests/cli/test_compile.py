import json
import os
import signal
import subprocess
import threading
import time
from multiprocessing.process import BaseProcess
from pathlib import Path

import numpy as np
import pytest
import pyzx
from qiskit import qasm2, qasm3, qpy
from qiskit.quantum_info import Operator

import zetac as api
from support.cli import COMMAND, installed_zetac, zetac
from zetac.terminal.workers import pool

PROGRAM = "def n = 2\ndef other = H\ndef main = ζx:n. ⟨G[π/8] x, RZ[0.3] x⟩"
TOFFOLIS = "CCX @ (0, 1, 3) >> CCX @ (3, 2, 4) >> CCX @ (0, 1, 3)"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.zeta").write_text(PROGRAM, encoding="utf-8")
    Path("toffolis.zeta").write_text(TOFFOLIS, encoding="utf-8")
    Path("bad.zeta").write_text("def main =\n  λx. ⟨x, x⟩", encoding="utf-8")


def test_the_circuit_goes_to_standard_output_and_the_summary_to_standard_error():
    ran = zetac("a.zeta")
    assert Operator(qasm2.loads(ran.out, strict=True)).equiv(api.matrix(PROGRAM))
    assert ran.err.startswith("a.zeta : 2 → 2 | 2 qubits, 2 two-qubit gates, T-count 3, depth")


def test_the_formats_that_can_hold_the_phase_do():
    zetac("a.zeta", "-o", "a.qpy")
    with open("a.qpy", "rb") as file:
        circuits = [*qpy.load(file), qasm3.loads(zetac("a.zeta", "--emit", "qasm3").out)]
    zetac("a.zeta", "-o", "a.zxg")
    assert len(pyzx.Graph.from_json(Path("a.zxg").read_text()).inputs()) == 2
    for circuit in [*circuits, api.compile_file("a.zxg").circuit]:
        np.testing.assert_allclose(Operator(circuit).data, api.matrix(PROGRAM), atol=1e-12)


def test_the_flags():
    ran = zetac("-D", "n=3", "a.zeta", "--json", "--measure", "--gadgets", "--verify")
    report = json.loads(ran.out)
    assert (report["type"], report["gadgets"], report["verified"]) == ("3 → 3", 1, "yes")
    assert [(r.name, r.size) for r in qasm2.loads(report["qasm"], strict=True).cregs] == [
        ("out", 3)
    ]
    assert json.loads(zetac("a.zeta", "--entry", "other", "--json").out)["qubits"] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["bad.zeta"], "bad.zeta:2:11: error:"),
        (["missing.zeta"], "missing.zeta"),
        (["a.zeta", "-D", "m=3"], "`m`"),
        (["a.zeta", "--entry", "mian"], "did you mean `main`"),
        (["out.qasm"], "is also an input"),
        (["link.qasm"], "is also an input"),
        (["imports.zeta"], "is also an input"),
        (["zero.zeta"], "is zero"),
    ],
)
def test_bad_input_leaves_the_output_as_it_was(arguments, message):
    before = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[1]; h q[0]; h q[0];'
    Path("out.qasm").write_text(before)
    Path("link.qasm").symlink_to("out.qasm")
    Path("imports.zeta").write_text('import "out.qasm" as U def main = U')
    Path("zero.zeta").write_text("xi_-1 one")
    ran = zetac(*arguments, "-o", "out.qasm")
    assert ran.status == 1 and message in ran.err and "internal" not in ran.err
    assert Path("out.qasm").read_text() == before


@pytest.mark.parametrize("output", ["no/such/folder.qasm", "bad.zeta", "/dev/full"])
def test_an_output_that_cannot_be_written(output):
    ran = zetac("a.zeta", "-o", output)
    assert ran.status == 1 and output in ran.err and "internal" not in ran.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a.zeta", "-O7"], "-O"),
        (["a.zeta", "-D", "n"], "NAME=VALUE"),
        (["a.zeta", "bad.zeta"], "need a folder"),
        (["a.zeta", "./a.zeta", "-o", "out"], "would both be written"),
        (["chek", "a.zeta"], "did you mean `check`?"),
    ],
)
def test_wrong_usage(arguments, message):
    ran = zetac(*arguments)
    assert ran.status == 2 and message in ran.err


def test_an_internal_error_says_that_it_is_ours(monkeypatch):
    monkeypatch.setattr("zetac.terminal.options.compile_input", lambda *_: [][0])
    ran = zetac("a.zeta")
    assert ran.status == 1 and "fault in zetac" in ran.err and "Traceback" not in ran.err
    assert "Traceback" in zetac("a.zeta", "--debug").err
    monkeypatch.setattr("zetac.cli.compile.compile_input", lambda *_: [][0])
    batch = ("a.zeta", "toffolis.zeta", "-o", "out", "-j", 1)
    assert zetac(*batch, "--debug").err.count("Traceback") == 2
    assert "Traceback" not in zetac(*batch).err


def test_a_wrong_circuit_is_not_written(monkeypatch):
    from zetac_passes.interop import export

    honest = export.to_qiskit
    monkeypatch.setattr(export, "to_qiskit", lambda circuit, *_, **__: honest(circuit.adjoint()))
    ran = zetac("a.zeta", "--verify", "-o", "out.qasm")
    assert ran.status == 1 and "is not equal to a.zeta" in ran.err
    assert not Path("out.qasm").exists()


def written(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_a_batch_outlives_a_bad_file_and_is_the_same_on_any_workers():
    from distributed import LocalCluster

    files = ["a.zeta", "bad.zeta", "missing.qasm", "toffolis.zeta"]
    alone = zetac(*files, "-o", "alone", "-j", 1, "--json")
    assert alone.status == 1 and "2 of 4 files failed" in alone.err
    assert ["error" in report for report in json.loads(alone.out)] == [False, True, True, False]
    assert sorted(written("alone")) == ["a.qasm", "toffolis.qasm"]
    assert installed_zetac(*files, "-o", "pool", "-j", 2, PYTHONHASHSEED="7").err == alone.err
    search = ["toffolis.zeta", "-O3"]
    with LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None) as cluster:
        address = cluster.scheduler_address
        zetac(*files, "-o", "cluster", "--scheduler", address)
        searched = zetac(*search, "--scheduler", address)
    assert written("alone") == written("pool") == written("cluster")
    assert searched == zetac(*search, "-j", 1) and searched.status == 0


def is_searching(pid):
    """A worker loads NumPy only once it has been given an attempt."""
    workers = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return any("_multiarray_umath" in Path(f"/proc/{w}/maps").read_text() for w in workers)


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="looks for the workers in /proc")
def test_ctrl_c_during_a_search_writes_the_best_circuit_so_far():
    source = "for k in 0..12 do CCX @ (k % 6, (k + 1) % 6, (k + 3) % 6)"
    Path("long.zeta").write_text(source)
    command = [COMMAND, "long.zeta", "-O3", "-j2", "-o", "out.qasm"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as search:
        while search.poll() is None and not is_searching(search.pid):
            time.sleep(0.02)
        os.killpg(search.pid, signal.SIGINT)
        assert b"Traceback" not in search.communicate(timeout=120)[1]
    assert search.returncode == 0
    assert Operator(qasm2.load("out.qasm")).equiv(api.matrix(source))


def test_check_prints_types_and_template_parameters():
    Path("t.zeta").write_text("def twice[F] = F >> F\ndef share = zeta x. (x, x)\ndef main = CNOT")
    ran = zetac("check", "t.zeta", "bad.zeta")
    assert ran.status == 1 and "bad.zeta:2:11" in ran.err
    for line in ["twice[F]", "share : 'a → 'a ⊗ 'a", "main : 2 → 2"]:
        assert line in ran.out


@pytest.mark.parametrize(
    ("words", "offered"), [("zetac ch", "check"), ("zetac a.zeta --obj", "--objective")]
)
def test_shell_completion(words, offered):
    position = str(words.count(" "))
    ran = installed_zetac(_ZETAC_COMPLETE="bash_complete", COMP_WORDS=words, COMP_CWORD=position)
    assert f"plain,{offered}" in ran.out.splitlines()


def test_a_pool_closes_quietly_on_cancelled_tasks(monkeypatch):
    failures = []
    monkeypatch.setattr(threading, "excepthook", failures.append)
    terminate = BaseProcess.terminate

    def terminate_and_linger(worker):
        terminate(worker)
        time.sleep(0.1)  # the pool's own thread gets to see the death first

    monkeypatch.setattr(BaseProcess, "terminate", terminate_and_linger)
    with pool(2) as executor:
        tasks = [executor.submit(time.sleep, 600) for _ in range(20)]
        time.sleep(0.1)
        assert tasks[-1].cancel()
    assert not failures
