"""`zetac draw FILE`"""

from __future__ import annotations

from pathlib import Path

import click

from zetac.draw.formats import check_path
from zetac.draw.picture import STAGES, draw, draw_input
from zetac.formats.output import refuse_to_overwrite
from zetac.inputs import CircuitInput
from zetac.terminal.messages import warn
from zetac.terminal.options import FILE, Settings, compile_options

_EXAMPLES = """\b
Examples:
  zetac draw prog.zeta
  zetac draw prog.zeta --stage term -o term.svg
  zetac draw adder.qasm --stage simplified -o graph.tikz
  zetac draw ghz.zeta -D n=5 -O0 -o circuit.png
"""


@click.command("draw", epilog=_EXAMPLES)
@click.argument("file", type=FILE)
@click.option(
    "--stage",
    type=click.Choice(STAGES),
    default="circuit",
    help="The ZX diagram as written, the same simplified, or the circuit (default).",
)
@click.option("-o", "--output", metavar="OUT", type=FILE, help="A .svg, .png, .pdf or .tikz file.")
@compile_options
def command(file: str, stage: str, output: str | None, settings: Settings) -> None:
    """Draw a .zeta program, a .qasm circuit or a PyZX graph. With no -o, print it as text."""
    output = None if output == "-" else output
    origin = settings.read(file)
    if output is not None:
        check_path(output)
        refuse_to_overwrite(Path(output), origin.files)
    if stage == "term" or (stage == "simplified" and isinstance(origin, CircuitInput)):
        picture = draw_input(origin, stage)
        warn(origin.warnings)
    else:
        picture = draw(settings.compile(origin), stage)
    if output is None:
        click.echo(picture)
    else:
        picture.save(output)
