"""`zetac cancel JOB`"""

from __future__ import annotations

import click

from zetac.run.tracking.job import job
from zetac.terminal.options import account_option


@click.command("cancel")
@click.argument("id", metavar="JOB")
@account_option
def command(id: str, account: str | None) -> None:
    """Cancel a job that is queued or running."""
    job(id, account).cancel()
    click.echo(f"job {id} is cancelled", err=True)
