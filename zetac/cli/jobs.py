"""`zetac jobs`"""

from __future__ import annotations

import json
from datetime import datetime

import click

from zetac.cli.reports import json_option, table
from zetac.run.tracking.listing import jobs
from zetac.terminal.options import account_option

_COLUMNS = ("id", "state", "backend", "submitted", "shots", "program")


@click.command("jobs")
@account_option
@json_option
def command(account: str | None, as_json: bool) -> None:
    """List the jobs submitted from this machine, and your account's latest, newest first."""
    rows = [{name: getattr(job._record, name) for name in _COLUMNS} for job in jobs(account)]
    if as_json:
        click.echo(json.dumps(rows, indent=2))
    elif not rows:
        click.echo("no jobs yet; `zetac run FILE --backend ibm` submits one", err=True)
    else:
        for row in rows:
            row["submitted"] = f"{datetime.fromisoformat(row['submitted']):%Y-%m-%d %H:%M} UTC"
        click.echo(table(_COLUMNS, [list(row.values()) for row in rows]))
