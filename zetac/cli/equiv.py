"""`zetac equiv A B`"""

from __future__ import annotations

import click

from zetac.checks import compare_inputs
from zetac.formats.text import read_source
from zetac.inputs import from_source
from zetac.terminal.options import FILE, UNDECIDED, define_option, entry_option

_EXAMPLES = """\b
Examples:
  zetac equiv prog.zeta circuit.qasm
  zetac equiv before.qasm after.zxg
"""


@click.command("equiv", epilog=_EXAMPLES)
@click.argument("a", type=FILE)
@click.argument("b", type=FILE)
@define_option
@entry_option
def command(a: str, b: str, values: dict[str, str], entry: str) -> int:
    """Tell whether A and B are equal up to a non-zero scalar.

    Each is a .zeta program, a .qasm circuit or a PyZX graph. The exit status is 0 for yes, 1 for no
    and 3 for unknown.
    """
    first, second = (from_source(read_source(file), entry, values) for file in (a, b))
    verdict = compare_inputs(first, second)
    click.echo(f"{verdict}: {verdict.reason}")
    return {"yes": 0, "no": 1, "unknown": UNDECIDED}[verdict]
