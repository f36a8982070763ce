"""`zetac run FILE`"""

from __future__ import annotations

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from zetac.cli.common import FILE, Settings, compile_options, refuse_to_overwrite, warn
from zetac.diagnostics import Caution
from zetac.run.histogram import histogram, kept_line

if TYPE_CHECKING:
    from zetac.compiled import Compiled
    from zetac.run.result import Result

_EXAMPLES = """\b
Examples:
  zetac run bell.zeta
  zetac run adder.zeta --input 0110 --wires 2..4
  zetac run qaoa.zeta -D gamma=0.6 -D beta=pi/8 --shots 4000 --seed 1 --json
"""


@click.command("run", epilog=_EXAMPLES)
@click.argument("file", type=FILE)
@click.option("--backend", default="aer", metavar="NAME", help="Where to run. The default is aer.")
@click.option(
    "--shots", type=click.IntRange(min=1), default=1024, metavar="N", help="The default is 1024."
)
@click.option("--seed", type=int, metavar="N", help="Make a simulation repeatable.")
@click.option("--input", metavar="BITS", help="The inputs, input 0 on the right. By default, 0s.")
@click.option("--wires", metavar="a..b", help="Count only these outputs; b is left out.")
@click.option("--json", "as_json", is_flag=True, help="Print the counts as JSON.")
@click.option("--plot", metavar="OUT", type=FILE, help="Draw them too: .svg, .png, .pdf or .tikz.")
@compile_options
def command(
    file: str,
    backend: str,
    shots: int,
    seed: int | None,
    input: str | None,
    wires: str | None,
    as_json: bool,
    plot: str | None,
    settings: Settings,
) -> None:
    """Run a program or a circuit, and count the outputs of the shots that pass post-selection."""
    origin = settings.read(file)
    if plot is not None:
        from zetac.draw.formats import check_path

        check_path(plot)
        refuse_to_overwrite(Path(plot), origin.files)
    compiled = settings.compile(origin)
    click.echo(compiled.summary(), err=True)
    result = compiled.run(backend, shots, seed, input, wires=wires)
    show(result, as_json, plot, compiled.name)
    if not result.kept:
        warn([_none_kept(compiled, result)])


def show(result: Result, as_json: bool, plot: str | None, title: str) -> None:
    if as_json:
        click.echo(json.dumps(asdict(result), indent=2))
        click.echo(kept_line(result), err=True)
    else:
        click.echo(histogram(result))
    if plot is not None and result.kept:
        from zetac.draw.histogram import plot as draw

        draw(result.counts, plot, title)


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
