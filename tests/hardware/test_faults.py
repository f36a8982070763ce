"""Each fault has its own plain message and exit 1, and wastes, doubles or loses no job."""

import _thread
import json
import shlex
import signal
import socket
import sys
import threading

import pytest
from qiskit_ibm_runtime.accounts import management

import zetac
from support import cli, ibm


def run(*arguments, file="bell.zeta", backend="ibm_small"):
    return cli.zetac("run", file, "--backend", backend, "-O1", *arguments)


def refused(ran, *phrases):
    assert (ran.status, ran.out) == (1, ""), ran
    assert all(phrase in ran.err for phrase in phrases), ran.err
    assert not any(word in ran.err for word in ("Traceback", "internal error", "made-up-token"))
    return True


def test_no_account_gives_a_command_that_saves_one(tmp_path, monkeypatch):
    ran = run()
    assert refused(ran, "there is no IBM Quantum account")
    path = tmp_path / "home/.qiskit/qiskit-ibm.json"
    # The client fixes this path when it is imported, which here was under another HOME.
    monkeypatch.setattr(management, "_DEFAULT_ACCOUNT_CONFIG_JSON_FILE", str(path))
    [command] = [line for line in ran.err.splitlines() if "python -c" in line]
    exec(shlex.split(command)[2], {})
    [saved] = json.loads(path.read_text()).values()
    assert saved["token"] == "YOUR_API_KEY" and saved["is_default_account"]


def test_no_extra_gives_the_command_that_installs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit_ibm_runtime", None)
    for backend in ("ibm", "fake_manila"):
        assert refused(run(backend=backend), 'pip install "zetac[ibm]"')
    listed = cli.zetac("backends")
    assert listed.status == 0 and "aer" in listed.out and "zetac[ibm]" in listed.err


def test_faults_in_saved_accounts(save_account):
    save_account("work")
    path = save_account("retired", channel="ibm_quantum")
    assert refused(run("--account", "wrok"), "no saved account named `wrok`", "mean `work`?")
    assert refused(run("--account", "retired"), "`channel` that is not valid", "name='retired'")
    path.write_text('{"work": {"token": "made-up-token')
    assert refused(run(), "is damaged")


def test_a_bad_token(service, monkeypatch):
    monkeypatch.setenv("QISKIT_IBM_TOKEN", "made-up-token-that-is-wrong")
    assert refused(run(), "rejected the API token", "set QISKIT_IBM_TOKEN")
    assert refused(cli.zetac("jobs"), "rejected the API token")


def test_a_token_that_only_the_quantum_service_rejects(service):
    service.faults["GET /(backends|instances).*"] = (401, "Unauthorized")
    assert refused(run(), "rejected the API token")


def test_a_wrong_instance(service, monkeypatch):
    monkeypatch.setenv("QISKIT_IBM_INSTANCE", "elsewhere")
    assert refused(run(), "no such instance", "elsewhere")


def test_no_network(service, aim):
    # Bound but not listening, so the port is closed and stays ours.
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        aim(closed.getsockname()[1])
        ran = run()
        listed = cli.zetac("backends")
    assert refused(ran, "cannot reach IBM Quantum", "network") and "token" not in ran.err
    assert listed.status == 1 and "fake_manila" in listed.out


def test_an_exhausted_quota(service):
    service.usage |= {"usage_consumed_seconds": 600, "usage_limit_reached": True}
    assert refused(run(), "quota", "exhausted") and not service.jobs


def test_a_quota_that_may_not_suffice(service):
    service.usage["usage_consumed_seconds"] = 599
    assert "the quota has 1 s left" in run("--dry-run", "--shots", 50_000).err


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (["--shots", 100_001], {}, "at most 100000 shots, not 100001"),
        ([], {"file": "turn.zeta"}, "`theta` has no value"),
        ([], {"file": "wide.zeta"}, "it needs 8 qubits, and ibm_small has 5"),
        ([], {"file": "wide.zeta", "backend": "ibm"}, "the widest device, ibm_busy, has 7"),
        ([], {"file": "loop.qasm"}, "ibm_small cannot run the instruction `while_loop`"),
        ([], {"file": "effect.zeta"}, "nothing to measure"),
        ([], {"backend": "ibm_smal"}, "did you mean `ibm_small`?"),
        (["--wires", "1..3"], {}, "there is no wire 2"),
        (["--plot", "absent/counts.svg"], {}, "its folder does not exist"),
    ],
)
def test_checks_come_before_the_job(service, tmp_path, arguments, options, message):
    (tmp_path / "wide.zeta").write_text("zeta_8")
    (tmp_path / "effect.zeta").write_text("()")
    (tmp_path / "loop.qasm").write_text(
        'OPENQASM 3; include "stdgates.inc"; qubit q; bit c; while (!c) { h q; c = measure q; }'
    )
    assert refused(run(*arguments, **options), message)
    assert not any(request.endswith("/jobs") for request in service.requests)


def test_devices_that_are_offline(service):
    for device in service.devices.values():
        device.status = "offline"
    assert refused(run(), "ibm_small is offline")
    assert refused(run(backend="ibm"), "no device with enough qubits is online")


def test_a_refusal_gives_the_services_reason_without_the_token(service):
    service.faults["POST /jobs"] = (403, f"The plan of {ibm.TOKEN} excludes this device\x1b[2J")
    ran = run()
    assert refused(ran, "refused to take the job: The plan of *** excludes this device", "403")
    assert "\x1b" not in ran.err and service.requests.count("POST /experimental/jobs") == 1
    assert ibm.TOKEN not in run("--debug").err


def test_a_server_error(service):
    service.faults["POST /jobs"] = (501, "Broken")
    assert refused(run(), "its server reports an error")


def test_a_failed_job(service):
    service.states, service.reason = ["Running", "Failed"], "Qubit 3 lost calibration"
    assert refused(run(), "failed on ibm_small: Qubit 3 lost calibration")


def test_a_job_cancelled_while_we_wait(service):
    service.states = ["Queued", "Cancelled"]
    assert refused(run(), "was cancelled")


def test_a_timeout_leaves_the_job_running(service):
    service.states = ["Queued"]
    ran = run("--timeout", 0.2)
    [job] = service.live_jobs()
    assert refused(ran, "timed out after 0.2 s", f"`zetac result {job.id}`")


def test_a_timeout_holds_when_the_server_goes_silent(service, monkeypatch):
    monkeypatch.setattr("zetac.run.tracking.job._GRACE", 0)
    service.states = ["Queued"]
    job = zetac.compile("one").run("ibm_small", wait=False)
    release = threading.Event()
    service.faults[f"GET /jobs/{job.id}"] = release.wait
    with pytest.raises(zetac.ZetaError, match="timed out"):
        job.result(timeout=0.1)
    release.set()
    for thread in threading.enumerate():
        if thread.name == "zetac-poll":
            thread.join()


def test_a_fault_while_waiting_says_how_to_come_back(service):
    service.faults["GET /jobs/.*/results"] = (501, "Broken")
    ran = run()
    [id] = service.jobs
    assert refused(ran, "failed to send the result", f"job {id} is not lost")
    service.faults.clear()
    assert cli.zetac("result", id).status == 0


def test_twins_after_a_server_error_are_cancelled(service):
    service.answers, service.states = [502], ["Queued"]
    other = zetac.compile("one").run("ibm_small", wait=False)
    service.answers = [500, 503]
    ran = run("--no-wait")
    assert len(service.jobs) == 5 and ran.err.count("cancelled job") == 2
    assert [job.id for job in service.live_jobs()] == [other.id, ran.out.strip()]
    assert {job.id for job in zetac.run.jobs() if job.status() == "queued"} == {
        other.id,
        ran.out.strip(),
    }


def test_the_twin_that_has_started_is_the_one_kept(service):
    def start_the_second():
        list(service.jobs.values())[1].states = ["Running", "Running", "Completed"]
        del service.faults["GET /jobs"]

    service.answers, service.states = [500], ["Queued"]
    service.faults["GET /jobs"] = start_the_second
    report = json.loads(run("--json").out)
    assert [job.id for job in service.live_jobs()] == [report["job"]] == [list(service.jobs)[1]]


def test_twins_that_could_not_be_listed_are_cancelled_later(service):
    service.answers, service.states = [500], ["Queued"]
    service.faults["GET /jobs"] = (501, "Broken")
    ran = run("--no-wait")
    assert ran.status == 0 and "could not look for twins" in ran.err
    service.faults.clear()
    assert refused(cli.zetac("result", ran.out.strip(), "--timeout", 0), "timed out")
    assert len(service.live_jobs()) == 1
    service.live_jobs()[0].states = ["Completed"]
    assert cli.zetac("result", ran.out.strip()).status == 0


def test_a_job_whose_answer_was_lost_is_found_and_not_sent_again(service):
    service.answers = [ibm.HANG_UP]
    ran = run("--json")
    assert [json.loads(ran.out)["job"]] == list(service.jobs)


def test_ctrl_c_during_the_submission_loses_no_job(service):
    service.faults["POST /jobs"] = _thread.interrupt_main
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        ran = run()
    finally:
        signal.signal(signal.SIGINT, handler)
    assert ran.status == 130 and len(service.jobs) == 1
    assert [job.id for job in zetac.run.jobs()] == list(service.jobs)
    assert "zetac jobs" in ran.err


def test_only_jobs_with_the_same_tag_are_twins(service):
    service.states = ["Queued"]
    service.filters_by_tag = False
    ids = [run("--no-wait").out.strip() for _ in range(2)]
    assert [job.id for job in service.live_jobs()] == ids


def test_a_submission_whose_fate_is_unknown_says_so(service):
    service.answers = [ibm.HANG_UP]
    service.faults["GET /jobs"] = (501, "Broken")
    assert refused(run(), "cannot reach IBM Quantum", "see `zetac jobs` before you submit it again")
    service.faults.clear()
    assert next(iter(service.jobs)) in cli.zetac("jobs").out


@pytest.mark.parametrize(
    "arguments",
    [
        ["--sweep", "theta"],
        ["--sweep", "theta=1,2", "--sweep", "phi=1"],
        ["--sweep", "theta=1", "-D", "theta=2"],
        ["--timeout", "nan"],
        ["--no-wait", "--timeout", "5"],
    ],
)
def test_wrong_usage(arguments):
    assert run(*arguments, file="turn.zeta").status == 2
