"""`zetac result JOB`"""

from __future__ import annotations

import click

from zetac.cli.reports import check_plot, draw, json_option, plot_option, show, timeout_option
from zetac.run.notices import caution
from zetac.run.tracking.job import job
from zetac.terminal.options import account_option


@click.command("result")
@click.argument("id", metavar="JOB")
@timeout_option
@account_option
@json_option
@plot_option
def command(
    id: str, timeout: float | None, account: str | None, as_json: bool, plot: str | None
) -> None:
    """Wait for a job and print its counts. This works on any machine with the same account."""
    check_plot(plot, [])
    found = job(id, account)
    results = found._results(timeout)
    show(results, found.values, as_json, found.id)
    draw(results, found.values, plot, found._record.program or found.id)
    if not any(result.kept for result in results):
        caution("no shot passed post-selection", "--dry-run tells how many shots a run would keep")
