"""Jobs later, from another shell or another machine, and their records."""

import json
import shutil
from pathlib import Path

import pytest

import zetac
import zetac.run
from support import cli, ibm
from zetac.run.tracking import records

PINNED = Path(__file__).with_name("records")


def submitted(*arguments, file="filter.zeta"):
    ran = cli.zetac("run", file, "-O1", "--backend", "ibm_small", "--no-wait", *arguments)
    assert ran.status == 0, ran.err
    return ran.out.strip()


def listed():
    return {row["id"]: row for row in json.loads(cli.zetac("jobs", "--json").out)}


def test_the_record_is_written_before_the_first_wait(service):
    seen = []
    service.faults["GET /jobs/.*"] = lambda: seen.append(records.load_all())
    zetac.compile("one").run("ibm_small")
    assert [record.id for record in seen[0]] == list(service.jobs)


def test_the_python_api_follows_a_job(service):
    service.states = ["Queued"]
    id = zetac.compile("⟨one, zero⟩").run("ibm", shots=20, wait=False).id
    assert [(job.id, job.backend, job.status()) for job in zetac.run.jobs()] == [
        (id, "ibm_small", "queued")
    ]
    with pytest.raises(zetac.ZetaError, match="still queued"):
        zetac.run.job(id).result(timeout=0)
    service.jobs[id].states = ["Completed"]
    assert zetac.run.job(id).result() == zetac.run.Result({"01": 20}, 20, 20, "ibm_small")


def test_another_machine_gets_the_same_result(service, tmp_path, monkeypatch):
    id = submitted("--input", "001", "--wires", "0..2", "--shots", 300)
    swept = submitted("--sweep", "theta=0,pi", file="turn.zeta")
    here = [cli.zetac("result", job, "--json").out for job in (id, swept)]
    assert list(json.loads(here[0])["counts"]) == ["11"]
    monkeypatch.setenv("HOME", str(tmp_path / "elsewhere"))
    assert list(listed()) == [swept, id]
    assert [cli.zetac("result", job, "--json").out for job in (id, swept)] == here


def test_jobs_are_found_in_every_instance_of_the_account(service, monkeypatch, tmp_path):
    id = submitted()
    service.instances[ibm.INSTANCE.replace("first", "second")] = "paid"
    monkeypatch.delenv("QISKIT_IBM_INSTANCE")
    monkeypatch.setenv("HOME", str(tmp_path / "elsewhere"))
    assert list(listed()) == [id] and cli.zetac("result", id).status == 0


def test_fetched_counts_outlive_the_service(service, tmp_path):
    id = submitted()
    first = cli.zetac("result", id)
    service.jobs.clear()
    service.requests.clear()
    assert cli.zetac("result", id, "--plot", "counts.svg").out == first.out
    assert not service.requests and (tmp_path / "counts.svg").exists()


def test_cancelling(service):
    service.states = ["Queued"]
    waiting, done = submitted(), submitted()
    service.jobs[done].states = ["Completed"]
    assert [cli.zetac("cancel", waiting).status for _ in range(2)] == [0, 0]
    assert [job.id for job in service.live_jobs()] == [done]
    late, fetched = cli.zetac("cancel", done), cli.zetac("result", waiting)
    assert late.status == 1 and "is already done" in late.err
    assert fetched.status == 1 and "was cancelled" in fetched.err
    assert {id: row["state"] for id, row in listed().items()} == {
        waiting: "cancelled",
        done: "done",
    }


@pytest.mark.parametrize("command", ["result", "cancel"])
@pytest.mark.parametrize(
    ("id", "message"),
    [("absent", "has no job absent"), ("../jobs", "is not the id"), ("local-1", "no record")],
)
def test_an_unknown_job(service, command, id, message):
    ran = cli.zetac(command, id)
    assert ran.status == 1 and message in ran.err


def test_a_job_that_is_not_ours(service):
    id = submitted()
    job = service.jobs[id]
    job.params["quantum_program"]["passthrough_data"]["post_processor"]["circuits_metadata"] = [{}]
    ran = cli.zetac("result", id)
    assert ran.status == 1 and "is not in the form that zetac sent" in ran.err
    job.tags = []
    ran = cli.zetac("result", id)
    assert ran.status == 1 and "was not submitted by zetac" in ran.err


def test_a_damaged_record_hides_neither_the_others_nor_its_job(service):
    good, bad = submitted(), submitted()
    whole = json.loads((records.folder() / f"{good}.json").read_text())
    damage = [b"", b"\xff\xfe{", b"[]", b"[" * 100_000, b'{"version": 1}']
    for field, value in [("submitted", "soon"), ("shots", "9"), ("results", [{}]), ("values", [3])]:
        damage.append(json.dumps(whole | {"id": f"x{len(damage)}", field: value}).encode())
    for k, data in enumerate(damage):
        (records.folder() / f"x{k}.json").write_bytes(data)
    (records.folder() / f"{bad}.json").write_text('{"version": 1, "id"')
    ran = cli.zetac("jobs")
    assert ran.status == 0 and ran.err.count("is damaged") == len(damage) + 1
    assert [line.split()[0] for line in ran.out.splitlines()] == ["id", bad, good]
    assert cli.zetac("result", bad).status == 0


def test_a_newer_record_is_left_as_it_is(service):
    id = submitted()
    path = records.folder() / f"{id}.json"
    path.write_text('{"version": 2}')
    ran = cli.zetac("result", id)
    assert ran.status == 0 and "from a newer zetac" in ran.err
    assert path.read_text() == '{"version": 2}'


def test_jobs_are_listed_when_the_service_cannot_be_asked(service):
    id = submitted()
    service.tokens.clear()
    ran = cli.zetac("jobs")
    assert ran.status == 0 and id in ran.out and "the states are those last seen" in ran.err


def test_a_job_survives_a_folder_that_cannot_be_written(service, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "bell.zeta"))
    ran = cli.zetac("run", "bell.zeta", "--backend", "ibm_small")
    assert ran.status == 0 and ran.err.count("is not recorded") == 1


def test_no_jobs_and_no_account():
    assert cli.zetac("jobs", "--json")[:2] == (0, "[]\n")


def test_version_1_records_open_for_ever():
    """Never regenerate or edit these files: users hold records just like them."""
    shutil.copytree(PINNED / "version-1", records.folder())
    assert [(row["id"], row["state"], row["program"]) for row in listed().values()] == [
        ("d3job000000000000001", "done", "turn.zeta"),
        ("d3job000000000000000", "queued", "filter.zeta"),
    ]
    job = zetac.run.job("d3job000000000000001")
    assert job.values == [{"theta": 0}, {"theta": 3}]
    assert [result.counts for result in job.result()] == [{"10": 100}, {"10": 1, "11": 99}]


def test_a_version_1_ticket_is_read_for_ever(service):
    id = submitted("--input", "001", "--shots", 100)
    passed = service.jobs[id].params["quantum_program"]["passthrough_data"]["post_processor"]
    passed["circuits_metadata"] = [{"zetac": (PINNED / "ticket-version-1.json").read_text()}]
    result = zetac.run.job(id).result()
    assert list(result.counts) == ["01"] and 30 < result.kept < 70
