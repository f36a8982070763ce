"""What the commands that run programs and follow jobs share: options, counts and tables."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from zetac.formats.output import refuse_to_overwrite
from zetac.phrases import printable
from zetac.run.histogram import histogram, kept_line
from zetac.terminal.options import FILE

if TYPE_CHECKING:
    from zetac.run.result import Result


def _seconds(_: click.Context, __: click.Parameter, value: float | None) -> float | None:
    if value is not None and (math.isnan(value) or value < 0):
        raise click.BadParameter(f"{value:g} is not a number of seconds from 0 up")
    return value


json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
plot_option = click.option(
    "--plot", metavar="OUT", type=FILE, help="Draw the counts too: .svg, .png, .pdf or .tikz."
)
timeout_option = click.option(
    "--timeout",
    type=float,
    callback=_seconds,
    metavar="SECONDS",
    help="Stop waiting for IBM Quantum after this long. The job goes on.",
)


def check_plot(plot: str | None, sources: Iterable[Path]) -> None:
    """Refuses a bad --plot before any shot is spent."""
    if plot is not None:
        from zetac.draw.formats import check_path

        check_path(plot)
        refuse_to_overwrite(Path(plot), sources)


def show(
    results: list[Result], sweep: list[dict[str, float]] | None, as_json: bool, job: str | None
) -> None:
    """A sweep has a histogram, or an entry in a JSON list, for each set of values."""
    named = {} if job is None else {"job": job}
    if not as_json:
        headings = [""] if sweep is None else [_heading(values) + "\n" for values in sweep]
        click.echo("\n\n".join(h + histogram(r) for h, r in zip(headings, results, strict=True)))
        return
    entries = [asdict(result) | named for result in results]
    if sweep is None:
        click.echo(json.dumps(entries[0], indent=2))
        click.echo(kept_line(results[0]), err=True)
    else:
        swept = [entry | {"values": v} for entry, v in zip(entries, sweep, strict=True)]
        click.echo(json.dumps(swept, indent=2))


def draw(
    results: list[Result], sweep: list[dict[str, float]] | None, plot: str | None, title: str
) -> None:
    """A sweep's pictures are numbered from 0, as in counts-0.svg."""
    if plot is None:
        return
    from zetac.draw.histogram import plot as write

    for k, result in enumerate(results):
        if result.kept and sweep is None:
            write(result.counts, plot, title)
        elif result.kept and sweep:
            path = Path(plot).with_stem(f"{Path(plot).stem}-{k}")
            write(result.counts, path, f"{title}: {_heading(sweep[k])}")


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Plain and never wrapped, so that an id can be copied or cut out."""
    cells = [[printable("-" if x is None else str(x)) for x in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def _heading(values: dict[str, float]) -> str:
    return printable(", ".join(f"{name} = {value:.6g}" for name, value in values.items()))
