"""Every job: those recorded on this machine, and the account's latest from anywhere."""

from __future__ import annotations

from typing import Any

from zetac.diagnostics import ZetaError
from zetac.run.ibm import twins
from zetac.run.ibm.account import Connection, is_set_up
from zetac.run.notices import caution
from zetac.run.tracking import records
from zetac.run.tracking.job import FINAL, Job, adopted

_MOST_UNRECORDED = 20


def jobs(account: str | None = None) -> list[Job]:
    """Newest first. If IBM Quantum cannot be asked, this warns and goes by the records."""
    recorded = [Job(r) for r in records.load_all() if account in (None, r.account)]
    accounts = [job._record.account for job in recorded if job._record.state not in FINAL]
    searched = [account] if account or is_set_up() else []
    found = {job.id: job for job in recorded}
    for name in dict.fromkeys([*searched, *accounts]):
        try:
            connection = Connection.open(name)
            _refresh(connection, [job for job in recorded if job._record.account == name])
            if name in searched:
                found |= {job.id: job for job in _unrecorded(connection, found)}
        except ZetaError as error:
            if not recorded:
                raise
            problem = error.diagnostic
            caution(f"{problem.message}; the states are those last seen", problem.hint)
    return sorted(found.values(), key=lambda job: (job._record.submitted, job.id), reverse=True)


def _refresh(connection: Connection, recorded: list[Job]) -> None:
    for job in recorded:
        job._connection = connection
        try:
            job.status()
        except ZetaError as error:
            caution(f"the state of job {job.id} is the one last seen: {error.diagnostic.message}")


def _unrecorded(connection: Connection, known: dict[str, Job]) -> list[Job]:
    latest: list[Any] = []
    with connection.asking("list the jobs") as service:
        chosen = service.active_account().get("instance")
        for instance in [chosen] if chosen else [entry["crn"] for entry in service.instances()]:
            latest += service.jobs(_MOST_UNRECORDED, instance=instance, job_tags=[twins.EVERY_JOB])
    return [adopted(connection, remote) for remote in latest if remote.job_id() not in known]
