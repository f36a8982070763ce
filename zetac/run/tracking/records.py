"""One small JSON file for each job. Every later zetac must open every version ever written."""

from __future__ import annotations

import json
import os
import re
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from zetac.diagnostics import ZetaError, fault
from zetac.formats.output import write_whole
from zetac.formats.state import state_folder
from zetac.run.notices import caution
from zetac.run.result import Result
from zetac.run.tracking.ticket import VERSION, NewerVersionError, check_version

_ID = re.compile(r"[A-Za-z0-9][\w-]{0,127}", re.ASCII)


@dataclass(frozen=True)
class Record:
    id: str
    backend: str
    submitted: str  # ISO 8601, UTC
    state: str  # when last seen
    program: str | None = None
    shots: int | None = None
    account: str | None = None  # the name of a saved account
    values: list[dict[str, float]] | None = None  # of a sweep
    results: list[Result] | None = None  # once fetched


def timestamp(moment: datetime | None = None) -> str:
    return (moment or datetime.now(UTC)).astimezone(UTC).isoformat(timespec="milliseconds")


def folder() -> Path:
    return state_folder() / "jobs"


def save(record: Record) -> None:
    path = _path(record.id)
    try:
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    except OSError as error:
        raise fault(f"cannot make the folder {path.parent}: {error.strerror}") from None
    write_whole(path, (json.dumps({"version": VERSION, **asdict(record)}) + "\n").encode())


def forget(job_id: str) -> None:
    _path(job_id).unlink(missing_ok=True)


def load(job_id: str) -> Record | None:
    """None if there is no record, and also, with a warning, if it cannot be read."""
    path = _path(job_id)
    return _read(path) if os.path.lexists(path) else None


def load_all() -> list[Record]:
    return [record for path in sorted(folder().glob("*.json")) if (record := _read(path))]


def is_newer(job_id: str) -> bool:
    """Whether a later zetac wrote this job's record, which is then not ours to replace."""
    try:
        check_version(json.loads(_path(job_id).read_bytes()))
    except (OSError, ValueError, LookupError, TypeError, RecursionError) as error:
        return isinstance(error, NewerVersionError)
    return False


def _path(job_id: str) -> Path:
    if not isinstance(job_id, str) or not _ID.fullmatch(job_id):
        raise _no_id(job_id)
    return folder() / f"{job_id}.json"


def _no_id(text: object) -> ZetaError:
    return fault(f"`{text}` is not the id of a job", "`zetac jobs` lists them")


def _read(path: Path) -> Record | None:
    try:
        record = _parsed(json.loads(path.read_bytes()))
        if record.id == path.stem and _ID.fullmatch(record.id):
            return record
        problem = "is damaged"
    except NewerVersionError:
        problem = "is from a newer zetac"
    except OSError as error:
        problem = f"cannot be read ({error.strerror})"
    except (ValueError, LookupError, TypeError, RecursionError):
        problem = "is damaged"
    caution(f"the job record {path} {problem}, and is ignored")
    return None


def _parsed(fields: Any) -> Record:
    check_version(fields)
    values, results = _field(fields, "values", list, None), _field(fields, "results", list, None)
    if results is not None and len(results) != (1 if values is None else len(values)):
        raise ValueError(results)
    return Record(
        id=_field(fields, "id", str),
        backend=_field(fields, "backend", str),
        submitted=timestamp(datetime.fromisoformat(_field(fields, "submitted", str))),
        state=_field(fields, "state", str),
        program=_field(fields, "program", str, None),
        shots=_field(fields, "shots", int, None),
        account=_field(fields, "account", str, None),
        values=values and [{name: float(x) for name, x in dict(v).items()} for v in values],
        results=results and [_result(entry) for entry in results],
    )


def _result(fields: Any) -> Result:
    counts = _field(fields, "counts", dict)
    shots, kept = _field(fields, "shots", int), _field(fields, "kept", int)
    tallies = [_field(counts, bits, int) for bits in counts]
    if sum(tallies) != kept or kept > shots or min([shots, *tallies]) < 1:
        raise ValueError(fields)
    return Result(counts, shots, kept, _field(fields, "backend", str))


def _field(fields: Any, name: str, kind: type, *also: None) -> Any:
    value = fields[name]
    if type(value) is not kind and value not in also:
        raise TypeError(name)
    return value
