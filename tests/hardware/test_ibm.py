"""The real IBM client against the stand-in, in this process: choosing, checking and running."""

import json
import math
import re
import shlex
import shutil

import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Clbit
from qiskit.quantum_info import Statevector
from qiskit_ibm_runtime import QiskitRuntimeService, Sampler
from qiskit_ibm_runtime.exceptions import IBMRuntimeError

import zetac
import zetac.run
from support import cli, ibm
from zetac.run.ibm.faults import how_to_save


def run(*arguments, backend="ibm"):
    return cli.zetac("run", *arguments, "--backend", backend, "-O1")


def counted(*arguments, **options):
    ran = run(*arguments, "--json", **options)
    assert ran.status == 0, ran.err
    return json.loads(ran.out)


def test_counts_are_post_selected_and_in_the_programs_order(service):
    ran = run("filter.zeta", "--input", "111", "--shots", 400, "--json")
    report, [job] = json.loads(ran.out), service.jobs.values()
    assert 160 < report["kept"] < 240
    assert report == {
        "counts": {"010": report["kept"]},
        "shots": 400,
        "kept": report["kept"],
        "backend": "ibm_small",
        "job": job.id,
    }
    assert (
        ran.err.index(f"submitted job {job.id}")
        < ran.err.index("queued")
        < ran.err.index("running")
    )


def test_wires_choose_among_the_outputs(service):
    assert list(counted("filter.zeta", "--input", "011", "--wires", "1..3")["counts"]) == ["01"]


def test_ibm_is_the_least_busy_device_that_is_wide_enough_and_online(service):
    ghz = zetac.compile("ζ_6", optimize=1)
    result = ghz.run("ibm", shots=100)
    assert (result.backend, set(result.counts)) == ("ibm_medium", {"000000", "111111"})
    assert ghz.run("ibm_busy", dry_run=True).queue == 90


def test_a_free_plan_comes_before_a_short_queue(service, monkeypatch):
    paid = service.devices["ibm_small"].instance = ibm.INSTANCE.replace("first", "second")
    service.instances = {paid: "paid"} | service.instances
    monkeypatch.delenv("QISKIT_IBM_INSTANCE")
    job = service.jobs[run("bell.zeta", "--no-wait").out.strip()]
    assert (job.backend, job.instance) == ("ibm_medium", ibm.INSTANCE)


def test_reuse_fits_a_wide_program_and_needs_a_device_that_resets(service):
    source = "for i in 0..7 do ζx. ⟨ζ_-2 ⟨x, RY[0.9] plus⟩, RX[0.1] x⟩"
    compiled = zetac.compile(source, optimize=0, reuse=True)
    service.devices["ibm_small"].configuration["supported_instructions"].remove("reset")
    with pytest.raises(zetac.ZetaError, match="cannot run the instruction `reset`"):
        compiled.run("ibm_small")
    result = compiled.run("ibm", shots=1500, input="1")
    wanted = abs(Statevector.from_int(1, 2**8).evolve(compiled.circuit).data[:2]) ** 2
    assert result.backend == "ibm_medium" and compiled.circuit.num_qubits == 8
    assert result.kept == pytest.approx(1500 * wanted.sum(), abs=80)
    assert result.counts["1"] == pytest.approx(1500 * wanted[1], abs=80)


def test_the_commands_in_the_manual_work(service, tmp_path):
    """The page's `sh` blocks need the live service, so the test of every page leaves them out."""
    page = (cli.ROOT / "docs/hardware.md").read_text(encoding="utf-8")
    shutil.copytree(cli.ROOT / "examples", tmp_path / "examples")
    lines = "".join(re.findall(r"^```sh\n(.*?)^```", page, re.MULTILINE | re.DOTALL)).splitlines()
    commands = [shlex.split(line, comments=True) for line in lines if line.startswith("zetac")]
    for _, *arguments in commands:
        service.states = ["Queued"] if "--no-wait" in arguments else ["Completed"]
        id = next(reversed(service.jobs), None)
        ran = cli.zetac(*(id if word == "JOB" else word for word in arguments))
        assert ran.status == ("--timeout" in arguments), (arguments, ran.err)
    assert len(commands) > 5
    assert how_to_save(None).splitlines()[-1].strip() in lines


def test_a_list_of_values_is_one_job(service):
    reports = counted("turn.zeta", "--sweep", "theta=pi,0,pi/2", "--shots", 200)
    assert len(service.jobs) == 1
    assert [report["values"] for report in reports] == [
        {"theta": t} for t in (math.pi, 0, math.pi / 2)
    ]
    assert [list(report["counts"]) for report in reports] == [["11"], ["10"], ["10", "11"]]


def test_values_bind_by_name_even_if_the_circuit_has_lost_the_parameter(service):
    source = "param b, a\ndef main = ⟨RX[a] zero, RX[b] zero⟩"
    points = [{"a": math.pi, "b": 0}, {"b": math.pi, "a": 0}]
    results = zetac.compile(source).run("ibm", shots=10, values=points)
    assert [result.counts for result in results] == [{"01": 10}, {"10": 10}]
    lost = zetac.compile("param a\ndef main = (P[a] >> P[-a]) one")
    assert [r.counts for r in lost.run("ibm", shots=5, values=[{"a": 1}, {"a": 2}])] == [
        {"1": 5}
    ] * 2
    assert len(service.jobs) == 2


def test_twirling_and_decoupling_reach_the_job_and_keep_the_counts(service):
    flags = ("--twirling", "--dynamical-decoupling", "--shots", 131)
    reports = counted("turn.zeta", "--sweep", "theta=0,pi", *flags)
    assert [report["counts"] for report in reports] == [{"10": 131}, {"11": 131}]
    [item] = next(iter(service.jobs.values())).program.items
    assert item.shape == (3, 2) and "delay" in item.circuit.count_ops()


def test_a_circuit_keeps_its_own_bits_and_conditions(service):
    values, loose = ClassicalRegister(2, "values"), Clbit()
    circuit = QuantumCircuit(QuantumRegister(3, "bits0"), values, ClassicalRegister(1, "shape"))
    circuit.x(2)
    circuit.measure(2, values[0])
    with circuit.if_test((values, 1)):
        circuit.x(0)
    circuit.measure([1, 0], [1, 2])
    assert zetac.compile(circuit).run("ibm", shots=9).counts == {"101": 9}
    circuit.add_bits([loose])
    circuit.measure(0, loose)
    assert zetac.compile(circuit).run("ibm", shots=9).counts == {"1101": 9}
    with pytest.raises(zetac.ZetaError, match="twirling cannot be used on a circuit with cond"):
        zetac.compile(circuit).run("ibm", twirling=True)


def test_a_backend_of_the_callers_own(service):
    backend = QiskitRuntimeService().backend("ibm_busy")
    job = zetac.compile("⟨one, zero⟩").run(backend, shots=7, wait=False)
    assert (job.result().counts, service.jobs[job.id].backend) == ({"01": 7}, "ibm_busy")


def test_a_dry_run_submits_nothing(service):
    plan = counted("filter.zeta", "--dry-run", "--shots", 1000)
    assert (plan["backend"], plan["queue"], plan["expected_kept"]) == ("ibm_small", 1, 500)
    assert plan["gates"]["measure"] == 4 and 0.8 < plan["fidelity"] < 1
    # Each shot takes the pause of 250 µs and a readout of about 5 µs.
    assert plan["seconds"] == pytest.approx(0.256, abs=0.005)
    text = run("filter.zeta", "--dry-run").out
    assert all(
        row in text for row in ("ibm_small", "gates", "depth", "fidelity", "kept shots  512")
    )
    assert not service.jobs and zetac.run.jobs() == []


def test_compiling_for_a_real_device(service):
    ran = cli.zetac("bell.zeta", "--target", "ibm_medium")
    assert ran.status == 0 and "device: ibm_medium" in ran.out and not service.jobs


def test_backends_lists_every_kind(service):
    rows = {line.split()[0]: line.split()[1:] for line in cli.zetac("backends").out.splitlines()}
    assert rows["ibm_idle"] == ["7", "maintenance", "0"] and rows["ibm_small"] == [
        "5",
        "active",
        "1",
    ]
    assert rows["fake_torino"][0] == "133" and "aer" in rows
    assert ("ibm_busy", 7, "active", 90) in zetac.run.backends()


def test_backends_needs_no_account():
    ran = cli.zetac("backends", "--json")
    assert ran.status == 0 and "save_account" in ran.err
    assert {"aer", "fake_manila"} < {entry["name"] for entry in json.loads(ran.out)}


def test_a_saved_account_is_used_by_default_or_by_name(service, save_account, tmp_path):
    save_account("old", token="made-up-and-revoked", is_default_account=True)
    path = save_account("work")
    assert "rejected the API token" in run("bell.zeta").err
    id = run("bell.zeta", "--account", "work", "--no-wait").out.strip()
    fetched = cli.zetac("result", id, "--json")
    assert json.loads(fetched.out)["kept"] == 1024
    written = [file for file in tmp_path.rglob("*") if file.is_file() and file != path]
    assert not any(ibm.TOKEN.encode() in file.read_bytes() for file in written)


@pytest.mark.parametrize(
    ("build", "objection"),
    [(lambda c: c.h(0), "instruction h"), (lambda c: c.cx(0, 2), r"cx on \[0, 2\]")],
)
def test_the_stand_in_refuses_what_the_device_could_not_run(service, build, objection):
    circuit = QuantumCircuit(3, 1)
    build(circuit)
    circuit.measure(0, 0)
    with pytest.raises(IBMRuntimeError, match=objection):
        Sampler(QiskitRuntimeService().backend("ibm_small")).run([circuit])
