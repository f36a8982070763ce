"""`zetac repl`"""

from __future__ import annotations

import sys
from io import BufferedReader
from typing import cast

import click

from zetac.formats.text import lines_of
from zetac.terminal.options import FILE

_EXAMPLES = """\b
Examples:
  zetac repl
  zetac repl examples/teleport.zeta
  echo '(zeta x. (x, x)) plus' | zetac repl
"""


@click.command("repl", epilog=_EXAMPLES)
@click.argument("files", metavar="[FILE]...", nargs=-1, type=FILE)
def command(files: tuple[str, ...]) -> None:
    """Try terms one at a time, from the keyboard or a pipe, after loading each FILE."""
    from zetac.repl.commands import State
    from zetac.repl.loop import answer, converse, entries_of

    state = State()
    at_terminal = sys.stdin.isatty() and sys.stdout.isatty()
    if at_terminal:
        click.echo("zetac: type a term, or :help. \\zeta then Tab gives ζ, and Ctrl-D leaves.")
    for file in files:
        answer(state, f":load {file}")
    if at_terminal:
        from zetac.repl.terminal import typed_entries

        converse(state, typed_entries(state))
    else:
        converse(state, entries_of(lines_of(cast(BufferedReader, sys.stdin.buffer))))
