"""The installed command and the real client, in guarded processes of their own."""

import json
import signal
import socket
import subprocess
import sys

import pytest

from support import cli, guard, ibm


def test_from_a_program_to_counts_with_twins_on_the_way(service):
    service.answers = [502]
    service.states = ["Queued", "Queued", "Queued", "Running", "Completed"]
    ran = cli.installed_zetac("run", "filter.zeta", "--input", "001", "--backend", "ibm", "--json")
    report = json.loads(ran.out)
    assert (ran.status, list(report["counts"]), report["backend"]) == (0, ["011"], "ibm_small")
    assert 440 < report["kept"] < 580
    assert len(service.jobs) == 2 and [job.id for job in service.live_jobs()] == [report["job"]]
    assert not any(noise in ran.err for noise in ("WARNING", "Warning", ibm.TOKEN))


def test_ctrl_c_leaves_the_job_running_and_another_machine_fetches_it(service, tmp_path):
    service.states = ["Queued"]
    with subprocess.Popen(
        [cli.COMMAND, "run", "bell.zeta", "--backend", "ibm_small"],
        stderr=subprocess.PIPE,
        text=True,
        # A shell starts its background jobs with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert any("is queued" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        rest = process.stderr.read()
    [job] = service.live_jobs()
    assert process.returncode == 130 and f"`zetac result {job.id}`" in rest
    assert "Traceback" not in rest
    job.states = ["Completed"]
    ran = cli.installed_zetac("result", job.id, "--json", HOME=str(tmp_path / "elsewhere"))
    assert set(json.loads(ran.out)["counts"]) == {"00", "11"}


def test_no_wait_prints_only_the_id_and_a_failure_is_told_later(service):
    service.states, service.reason = ["Failed"], "The fridge warmed up"
    ran = cli.installed_zetac("run", "bell.zeta", "--backend", "ibm_small", "--no-wait")
    assert (ran.status, ran.out.split()) == (0, list(service.jobs))
    ran = cli.installed_zetac("result", ran.out.strip())
    assert (ran.status, ran.out) == (1, "")
    assert (
        ran.err == f"error: job {next(iter(service.jobs))} failed on ibm_small: {service.reason}\n"
    )


def test_a_bad_token(service):
    ran = cli.installed_zetac("jobs", QISKIT_IBM_TOKEN="made-up-and-wrong")
    assert ran.status == 1 and ran.err.startswith("error: IBM Quantum rejected the API token")
    assert "made-up" not in ran.err


def test_no_network(service, aim):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        aim(closed.getsockname()[1])
        ran = cli.installed_zetac("cancel", "d3job")
    assert ran.status == 1 and ran.err.startswith("error: cannot reach IBM Quantum")


def test_an_exhausted_quota(service):
    service.usage["usage_limit_reached"] = True
    ran = cli.installed_zetac("run", "bell.zeta", "--backend", "ibm_small")
    assert ran.status == 1 and "quota" in ran.err and not service.jobs


@pytest.fixture
def stranger():
    """A loopback listener of our own that the guard has not been told of."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        yield listener.getsockname()[1]
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_the_guard_holds_in_a_subprocess(stranger):
    script = f"import socket; socket.create_connection(('127.0.0.1', {stranger}))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 1 and "Refused: ('127.0.0.1'" in done.stderr


def test_the_guard_stops_the_client(service, stranger, monkeypatch):
    monkeypatch.setenv("IAM_URL", f"http://127.0.0.1:{stranger}")
    with pytest.raises(guard.Refused):
        cli.zetac("jobs")


def test_the_guard_refuses_before_any_look_up_or_connection(stranger, monkeypatch):
    """Beneath this guard are only recorders, so even a guard that leaked would reach nothing."""
    reached = []
    lookups = ("getaddrinfo", "gethostbyname", "gethostbyname_ex", "gethostbyaddr", "getnameinfo")
    calls = ("connect", "connect_ex", "sendto")
    for owner, names in ((socket, lookups), (socket.socket, calls)):
        for name in names:
            monkeypatch.setattr(owner, name, lambda *arguments: reached.append(arguments))
    guard.guard({("127.0.0.1", stranger)}, monkeypatch.setattr)
    with socket.socket() as client:
        attempts = [(getattr(socket, name), "localhost", stranger) for name in lookups]
        attempts += [(getattr(client, name), ("localhost", stranger)) for name in calls]
        for call, *arguments in attempts:
            with pytest.raises(guard.Refused):
                call(*arguments)
    socket.getaddrinfo("127.0.0.1", stranger)
    assert reached == [("127.0.0.1", stranger)]
