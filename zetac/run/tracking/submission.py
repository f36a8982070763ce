"""Sends one job to IBM Quantum, and leaves exactly one there whatever the network does."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from zetac.diagnostics import Note, ZetaError, fault
from zetac.run.ibm import twins
from zetac.run.ibm.account import Connection, client
from zetac.run.notices import caution, tell
from zetac.run.tracking.job import Job
from zetac.run.tracking.records import Record

_MAY_EXIST = "the job may have arrived all the same: see `zetac jobs` before you submit it again"


def check_service(connection: Connection, backend: Any, seconds: float | None) -> int:
    """Refuses a job that could not start, and returns the number of jobs ahead of it."""
    with connection.asking("report the quota") as service:
        usage, status = service.usage(), backend.status()
    if usage.get("usage_limit_reached"):
        raise fault(
            "the quota of this IBM Quantum instance is exhausted: its usage limit is reached",
            "nothing was submitted; wait for the next period, raise the limit at "
            "https://quantum.cloud.ibm.com/instances, or use another --account",
        )
    if not status.operational:
        raise fault(f"{backend.name} is offline", "`--backend ibm` chooses a device that is online")
    if status.status_msg != "active":
        caution(f"{backend.name} is not taking jobs from its queue now: {status.status_msg}")
    left = usage.get("usage_remaining_seconds")
    if left is not None and seconds is not None and seconds > left:
        caution(f"the job needs at least {seconds:.1f} s, and the quota has {left:g} s left")
    return int(status.pending_jobs)


def submit(
    connection: Connection,
    backend: Any,
    publications: list[tuple[Any, ...]],
    options: dict[str, Any],
    record: Record,
) -> Job:
    """`record` lacks only the id. The job is recorded and announced before this returns."""
    tag = twins.fresh_tag()
    options = options | {"environment": {"job_tags": [twins.EVERY_JOB, tag]}}
    interruption = None
    try:
        with connection.asking("take the job"):
            remote = client().Sampler(backend, options).run(publications, shots=record.shots)
    except KeyboardInterrupt as error:
        tell(_MAY_EXIST)
        remote, interruption = _arrived(connection, tag, error), error
    except ZetaError as error:
        remote = _arrived(connection, tag, error)
        caution(f"the job arrived, although the answer did not ({error.diagnostic.message})")
    job = Job(replace(record, id=remote.job_id()), connection, remote)
    job._save()
    try:
        job._settle()
    finally:
        tell(f"submitted job {job.id} to {job.backend}; {job._how_to_return()}")
    if interruption is not None:
        raise interruption
    return job


def _arrived(connection: Connection, tag: str, failure: BaseException) -> Any:
    """The job that a failed submission made after all. If there is none, raises the failure."""
    try:
        found = twins.tagged(connection, tag)
    except ZetaError:
        if not isinstance(failure, ZetaError):
            raise failure from None
        raise ZetaError(replace(failure.diagnostic, notes=(Note(None, _MAY_EXIST),))) from None
    if not found:
        raise failure
    return found[0]
