"""The client resends a submission after a server error, so one run can make several jobs.

They share a tag that no other job has. One is kept, and the rest are cancelled.
"""

from __future__ import annotations

import uuid
from collections.abc import Iterable
from typing import Any

from zetac.diagnostics import ZetaError
from zetac.run.ibm.account import Connection
from zetac.run.notices import caution, tell

EVERY_JOB = "zetac"
UNFINISHED = ("INITIALIZING", "QUEUED", "RUNNING")
_PREFIX = "zetac-run-"
_PROGRESS = ("DONE", "RUNNING", "QUEUED", "INITIALIZING", "ERROR", "CANCELLED")


def fresh_tag() -> str:
    return _PREFIX + uuid.uuid4().hex


def tag_of(job: Any) -> str | None:
    return next((tag for tag in job.tags or () if tag.startswith(_PREFIX)), None)


def tagged(connection: Connection, tag: str | None) -> list[Any]:
    if tag is None:
        return []
    with connection.asking("list the jobs") as service:
        # What is found here gets cancelled, so the server's filter is not taken on trust.
        return [job for job in service.jobs(job_tags=[tag], limit=20) if tag_of(job) == tag]


def sole_survivor(connection: Connection, job: Any) -> Any:
    """The furthest along of `job` and its twins, or the first in the queue. Cancels the rest."""
    try:
        twins = [twin for twin in tagged(connection, tag_of(job)) if twin.job_id() != job.job_id()]
        if not twins:
            return job
        with connection.asking("report on the job"):
            best, *others = sorted([job, *twins], key=_rank)
    except ZetaError as error:
        advice = "`zetac result` looks again, and `zetac jobs` lists any"
        caution(f"could not look for twins of the job: {error.diagnostic.message}", advice)
        return job
    cancel_all(connection, others, f"a twin of {best.job_id()}")
    return best


def cancel_all(connection: Connection, twins: Iterable[Any], relation: str) -> None:
    for twin in twins:
        try:
            with connection.asking("cancel it"):
                if twin.status() not in UNFINISHED:
                    continue
                twin.cancel()
            tell(f"cancelled job {twin.job_id()}, {relation} made by a resent submission")
        except ZetaError as error:
            caution(
                f"job {twin.job_id()}, {relation}, may still run: {error.diagnostic.message}",
                "cancel it at https://quantum.cloud.ibm.com/workloads",
            )


def _rank(job: Any) -> tuple[Any, ...]:
    """The same in every shell, so that two of them never cancel each other's choice."""
    state = job.status()
    progress = _PROGRESS.index(state if state in _PROGRESS else "INITIALIZING")
    return progress, job.creation_date, job.job_id()
