"""`zetac run FILE`"""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from zetac.cli import reports
from zetac.diagnostics import Caution
from zetac.run.devices import check_name
from zetac.run.experiment import Experiment
from zetac.run.launch import start
from zetac.run.plan import Plan
from zetac.run.tracking.job import LOCAL
from zetac.terminal.messages import warn
from zetac.terminal.options import FILE, Settings, account_option, compile_options

if TYPE_CHECKING:
    from zetac.compiled import Compiled
    from zetac.run.result import Result

_EXAMPLES = """\b
Examples:
  zetac run bell.zeta
  zetac run adder.zeta --input 0110 --wires 2..4
  zetac run qaoa.zeta -D gamma=0.6 -D beta=pi/8 --shots 4000 --seed 1 --json
  zetac run qaoa.zeta -D gamma=0.6 --sweep beta=0,pi/8,pi/4 --backend fake_torino
  zetac run bell.zeta --backend ibm --dry-run
"""


def _sweep(_: click.Context, __: click.Parameter, lists: Sequence[str]) -> Any:
    columns: dict[str, list[str]] = {}
    for text in lists:
        name, _equals, listed = (part.strip() for part in text.partition("="))
        column = [value.strip() for value in listed.split(",")]
        if not name or not all(column):
            raise click.BadParameter(f"`{text}` is not of the form NAME=A,B,..., as in t=0,pi/4")
        if columns.setdefault(name, column) is not column:
            raise click.BadParameter(f"`{name}` is swept twice")
    if len({len(column) for column in columns.values()}) > 1:
        raise click.BadParameter("the lists are read side by side, so they must be equally long")
    rows = zip(*columns.values(), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows] or None


@click.command("run", epilog=_EXAMPLES)
@click.argument("file", type=FILE)
@click.option(
    "--backend",
    "--target",
    default="aer",
    metavar="NAME",
    help="aer (default), fake_NAME, ibm_NAME, or ibm for the least busy device.",
)
@click.option(
    "--shots", type=click.IntRange(min=1), default=1024, metavar="N", help="The default is 1024."
)
@click.option("--seed", type=int, metavar="N", help="Make a simulation repeatable.")
@click.option("--input", metavar="BITS", help="The inputs, input 0 on the right. By default, 0s.")
@click.option("--wires", metavar="a..b", help="Count only these outputs; b is left out.")
@click.option(
    "--sweep",
    "points",
    multiple=True,
    metavar="NAME=A,B,...",
    callback=_sweep,
    help="Run at each value of a param, in one job. Several lists go side by side.",
)
@reports.json_option
@reports.plot_option
@account_option
@click.option("--dry-run", is_flag=True, help="Show the device, cost and fidelity; run nothing.")
@click.option("--no-wait", is_flag=True, help="Print the job's id, for `zetac result`, and return.")
@reports.timeout_option
@click.option("--dynamical-decoupling", is_flag=True, help="Pulse idle qubits against dephasing.")
@click.option("--twirling", is_flag=True, help="Randomise gates and readout against bias.")
@compile_options
def command(
    file: str,
    backend: str,
    points: list[dict[str, str]] | None,
    as_json: bool,
    plot: str | None,
    account: str | None,
    dry_run: bool,
    no_wait: bool,
    timeout: float | None,
    settings: Settings,
    **asked: Any,
) -> None:
    """Run a program or a circuit, and count the outputs of the shots that pass post-selection."""
    if no_wait and (plot is not None or timeout is not None):
        raise click.UsageError("with --no-wait, give --plot and --timeout to `zetac result`")
    if both := [name for name in (points or [{}])[0] if name in settings.values]:
        raise click.UsageError(f"`{both[0]}` is given both by -D and by --sweep")
    check_name(backend)
    origin = settings.read(file)
    if plot is not None:
        reports.check_plot(plot, origin.files)
    compiled = settings.compile(origin)
    click.echo(compiled.summary(), err=True)
    experiment = Experiment.checked(compiled, values=points, **asked)
    job = start(experiment, backend, account, dry_run=dry_run, recorded=no_wait)
    if isinstance(job, Plan):
        click.echo(json.dumps(asdict(job), indent=2) if as_json else str(job))
        click.echo("dry run: nothing was submitted", err=True)
    elif no_wait:
        click.echo(json.dumps({"job": job.id, "backend": job.backend}) if as_json else job.id)
    else:
        results = job._results(timeout)
        reports.show(results, job.values, as_json, None if job.id.startswith(LOCAL) else job.id)
        reports.draw(results, job.values, plot, compiled.name)
        if not any(result.kept for result in results):
            warn([_none_kept(compiled, results[0])])


def _none_kept(compiled: Compiled, result: Result) -> Caution:
    chance = compiled.chance
    steps = []
    if compiled.inputs:
        steps.append("try another --input, since this one may never succeed")
    if chance is None or not compiled.inputs or chance * result.shots < 10:
        hopeful = chance is not None and chance > 1e-7
        enough = (
            f" (about {math.ceil(100 / chance):,} would keep 100)" if chance and hopeful else ""
        )
        steps.append(f"raise --shots{enough}")
    steps.append("compile with --objective success")
    steps.append("if you only meant to ignore a qubit, output it and choose the rest with --wires")
    return Caution(None, "no shot passed post-selection", "; or ".join(steps))
