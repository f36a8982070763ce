"""`zetac check FILE...`"""

from __future__ import annotations

import click

from zetac.checks import failed_assertions, tally
from zetac.diagnostics import ZetaError
from zetac.formats.text import read_source
from zetac.inputs import ProgramInput, from_source
from zetac.terminal.messages import warn
from zetac.terminal.options import FILE, UNDECIDED, define_option

_EXAMPLES = """\b
Examples:
  zetac check prog.zeta
  zetac check examples/*.zeta
  zetac check ghz.zeta -D n=8
"""


@click.command("check", epilog=_EXAMPLES)
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@define_option
def command(files: tuple[str, ...], values: dict[str, str]) -> int:
    """Print each definition's type, and check the assertions.

    The exit status is 1 after an error or a false assertion, and 3 if one could not be decided.
    """
    statuses = set()
    for file in files:
        if len(files) > 1:
            click.echo(f"{file}:")
        try:
            statuses.add(_check(file, values, "  " * (len(files) > 1)))
        except ZetaError as error:
            click.echo(str(error), err=True)
            statuses.add(1)
    return 1 if 1 in statuses else max(statuses)


def _check(file: str, values: dict[str, str], indent: str) -> int:
    origin = from_source(read_source(file), values=values)
    if not isinstance(origin, ProgramInput):
        click.echo(f"{indent}main : {origin.type}")
        return 0
    checked = origin.program.check()
    for definition in checked.definitions:
        click.echo(f"{indent}{definition}")
    warn(checked.warnings)
    assertions = origin.program.assertions()
    failures = failed_assertions(assertions)
    warn(failures)
    if assertions:
        click.echo(indent + tally(len(assertions), len(failures)))
    if any(failure.decided for failure in failures):
        return 1
    return UNDECIDED if failures else 0
