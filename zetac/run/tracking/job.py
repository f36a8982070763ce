"""A submitted job: its state, its counts and its cancellation, from any process."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from typing import Any, TypeVar

from zetac.diagnostics import Note, ZetaError, fault
from zetac.run.ibm import twins
from zetac.run.ibm.account import Connection, client
from zetac.run.notices import caution, tell
from zetac.run.result import Result
from zetac.run.tracking import records
from zetac.run.tracking.records import Record
from zetac.run.tracking.ticket import NewerVersionError, Ticket

FINAL = ("done", "failed", "cancelled")
LOCAL = "local-"  # starts the id of a run that never left this machine
_FIRST_PAUSE, _LONGEST_PAUSE, _GRACE = 0.1, 10.0, 10.0  # seconds
_T = TypeVar("_T")


class Job:
    """A run that has been submitted. `Compiled.run(wait=False)`, `job` and `jobs` return these."""

    def __init__(
        self, record: Record, connection: Connection | None = None, remote: Any = None
    ) -> None:
        self._record = record
        self._connection = connection
        self._remote = remote
        self._settled = False
        self._recordable = True

    @property
    def id(self) -> str:
        return self._record.id

    @property
    def backend(self) -> str:
        return self._record.backend

    @property
    def values(self) -> list[dict[str, float]] | None:
        """The parameter values of a sweep. On another machine they arrive with the result."""
        return self._record.values

    def status(self) -> str:
        """One of "queued", "running", "done", "failed" and "cancelled"."""
        if self._record.state not in FINAL:
            connection = self._connected()
            with connection.asking("report on the job"):
                self._update(state=state_of(self._remote))
        return self._record.state

    def result(self, timeout: float | None = None) -> Result | list[Result]:
        """Waits for the counts: a list of them for a sweep. A timeout leaves the job running."""
        check_timeout(timeout)
        results = self._results(timeout)
        return results[0] if self.values is None else results

    def cancel(self) -> None:
        """Cancels the job and any twins of it. It is an error if the job has already ended."""
        if self._record.results is None:
            connection = self._connected()
            self._cancel_remote(connection)
            with suppress(ZetaError):
                found = twins.tagged(connection, twins.tag_of(self._remote))
                others = [twin for twin in found if twin.job_id() != self.id]
                twins.cancel_all(connection, others, f"a twin of {self.id}")
        if self._record.state != "cancelled":
            ended = "has already failed" if self._record.state == "failed" else "is already done"
            raise fault(
                f"job {self.id} {ended}, so it cannot be cancelled",
                f"see {self._command('result')}",
            )

    def __repr__(self) -> str:
        return f"<Job {self.id} on {self.backend}: {self._record.state}>"

    def _cancel_remote(self, connection: Connection) -> None:
        if self.status() in FINAL:
            return
        # It may end between the question and the request.
        with connection.asking("cancel the job"), suppress(client().RuntimeInvalidStateError):
            self._remote.cancel()
        if self.status() not in FINAL:
            raise fault(
                f"IBM Quantum refused to cancel job {self.id}, which is {self._record.state}"
            )

    def _results(self, timeout: float | None) -> list[Result]:
        while (results := self._record.results) is None:
            self._connected()
            try:
                if not self._settled:
                    self._settle()
                self._wait(timeout)
                # A twin may have been too new to be listed before.
                if not self._settle() and self._record.state == "done":
                    self._download()
            except KeyboardInterrupt:
                tell(f"job {self.id} goes on; {self._how_to_return()}")
                raise
            except ZetaError as error:
                notes = (Note(None, f"job {self.id} is not lost; {self._how_to_return()}"),)
                raise ZetaError(replace(error.diagnostic, notes=notes)) from None
            if self._record.state in ("failed", "cancelled"):
                raise self._ending()
        return results

    def _wait(self, timeout: float | None) -> None:
        start = time.monotonic()
        deadline = start + (math.inf if timeout is None else timeout)
        shown, pause = None, _FIRST_PAUSE
        while (state := _by(deadline + _GRACE, self.status)) not in FINAL:
            now = time.monotonic()
            if state is None or now >= deadline:
                state = self._record.state
                raise fault(f"timed out after {timeout:g} s: job {self.id} is still {state}")
            if state != shown:
                tell(f"job {self.id} is {state} on {self.backend} ({now - start:.0f} s)")
                shown, pause = state, _FIRST_PAUSE
            time.sleep(min(pause, deadline - now))
            pause = min(1.3 * pause, _LONGEST_PAUSE)

    def _settle(self) -> bool:
        """Cancels twins. True if this now stands for one of them, which was further along."""
        survivor = twins.sole_survivor(self._connected(), self._remote)
        self._settled = True
        if survivor is self._remote:
            return False
        with suppress(OSError):
            records.forget(self.id)
        self._remote = survivor
        self._update(id=survivor.job_id(), state="queued")
        return True

    def _download(self) -> None:
        with self._connected().asking("send the result"):
            raw = self._remote.result()
        if raw is None:
            raise fault(f"IBM Quantum has no result for job {self.id}; it may have expired")
        try:
            ticket = Ticket.carried_by(raw)
            results = ticket.results(raw)
        except NewerVersionError:
            raise fault(f"job {self.id} was submitted by a newer zetac", "upgrade zetac") from None
        except (ValueError, LookupError, TypeError, AttributeError):
            raise self._unreadable() from None
        self._update(shots=ticket.shots, values=ticket.values, results=results)

    def _unreadable(self) -> ZetaError:
        if twins.EVERY_JOB in (self._remote.tags or ()):
            return fault(f"the result of job {self.id} is not in the form that zetac sent")
        return fault(f"job {self.id} was not submitted by zetac", "open it with qiskit-ibm-runtime")

    def _ending(self) -> ZetaError:
        if self._record.state == "cancelled":
            return fault(f"job {self.id} was cancelled, so it has no result")
        connection = self._connected()
        with connection.asking("say why the job failed"):
            reason = self._remote.error_message() or ""
        # The client's first line only repeats the id.
        reason = connection.quote(reason.partition("\n")[2]) or "IBM Quantum gives no reason"
        return fault(f"job {self.id} failed on {self.backend}: {reason}")

    def _connected(self) -> Connection:
        self._connection = self._connection or Connection.open(self._record.account)
        if self._remote is None:
            self._remote = _fetched(self._connection, self.id)
        return self._connection

    def _update(self, **changes: Any) -> None:
        record, self._record = self._record, replace(self._record, **changes)
        if record != self._record:
            self._save()

    def _save(self) -> None:
        """IBM Quantum holds all that a result needs, so a failure here loses nothing."""
        try:
            if self._recordable and not records.is_newer(self.id):
                records.save(self._record)
        except ZetaError as error:
            self._recordable = False
            caution(f"job {self.id} is not recorded: {error.diagnostic.message}")

    def _how_to_return(self) -> str:
        fetch = f"fetch it with {self._command('result')}"
        over = self._record.state in FINAL
        return fetch if over else f"{fetch}, or stop it with {self._command('cancel')}"

    def _command(self, name: str) -> str:
        return f"`zetac {name} {self.id}`"


def job(id: str, account: str | None = None) -> Job:
    """The job with this id, even if another machine submitted it. `account` is a saved account."""
    record = records.load(id)
    if record is not None:
        return Job(record if account is None else replace(record, account=account))
    if id.startswith(LOCAL):
        raise fault(f"there is no record of job {id}, which ran locally", "`zetac jobs` lists them")
    connection = Connection.open(account)
    return adopted(connection, _fetched(connection, id))


def adopted(connection: Connection, remote: Any) -> Job:
    """A job of which this machine has no record."""
    with connection.asking("report on the job"):
        submitted = records.timestamp(remote.creation_date)
        record = Record(remote.job_id(), remote.backend().name, submitted, state_of(remote))
    return Job(replace(record, account=connection.account), connection, remote)


def state_of(remote: Any) -> str:
    state = str(remote.status()).lower()
    return {"error": "failed", "initializing": "queued"}.get(state, state)


def check_timeout(timeout: Any) -> None:
    if timeout is not None and not (isinstance(timeout, Real) and float(timeout) >= 0):
        raise fault(f"the timeout must be a number of seconds from 0 up, not `{timeout}`")


def _fetched(connection: Connection, job_id: str) -> Any:
    with connection.asking("find the job") as service:
        try:
            remote = service.job(job_id)
        except client().RuntimeJobNotFound:
            raise fault(
                f"this IBM Quantum account has no job {job_id}",
                "`zetac jobs` lists them; if another account submitted it, add --account NAME",
            ) from None
    return remote


def _by(deadline: float, ask: Callable[[], _T]) -> _T | None:
    """None if there is no answer in time: the client waits for ever on a silent server."""
    if deadline - time.monotonic() > threading.TIMEOUT_MAX:
        return ask()
    answer: Future[_T] = Future()

    def work() -> None:
        try:
            answer.set_result(ask())
        except Exception as error:
            answer.set_exception(error)

    threading.Thread(target=work, name="zetac-poll", daemon=True).start()
    try:
        return answer.result(max(0.0, deadline - time.monotonic()))
    except TimeoutError:
        return None
