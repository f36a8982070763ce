"""`zetac reduce FILE`"""

from __future__ import annotations

import click

from zetac.diagnostics import fault
from zetac.formats.text import read_source
from zetac.inputs import ProgramInput, from_source
from zetac.terminal.messages import warn
from zetac.terminal.options import FILE, define_option, entry_option

_EXAMPLES = """\b
Examples:
  zetac reduce prog.zeta > simpler.zeta
  echo 'H (H zero)' | zetac reduce - --steps
"""


@click.command("reduce", epilog=_EXAMPLES)
@click.argument("file", type=FILE)
@click.option("--steps", is_flag=True, help="Name each rule, and show the term after it.")
@define_option
@entry_option
def command(file: str, steps: bool, values: dict[str, str], entry: str) -> None:
    """Rewrite a program by the equations of the calculus, and print the result.

    The result is a ζ program with the same matrix up to a non-zero scalar. The steps come before
    it, as comments.
    """
    from zetac.equations.reduction import reduce_program

    source = read_source(file)
    if not isinstance(from_source(source), ProgramInput):
        advice = 'to rewrite a circuit, write `import "FILE.qasm" as main` in a .zeta file'
        raise fault(f"{source.name} is not a ζ program, so it has no term to rewrite", advice)
    reduced = reduce_program(source, entry, values)
    warn(reduced.warnings)
    click.echo("\n".join([*map(str, reduced.steps if steps else ()), reduced.text]))
