"""`zetac lsp`"""

from __future__ import annotations

import sys

import click

from zetac.libraries import from_extra

_EXAMPLES = """\b
Examples:
  Neovim:  vim.lsp.start({ name = "zetac", cmd = { "zetac", "lsp" } })
  Helix:   language-server.zetac = { command = "zetac", args = ["lsp"] }
"""


@click.command("lsp", epilog=_EXAMPLES)
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # some editors add it
def command() -> int:
    """Serve the Language Server Protocol on standard input and output. An editor starts this."""
    from_extra("lsp", "the language server")
    from zetac.editor.server import serve

    if sys.stdin.isatty():
        click.echo("waiting for an editor on standard input; Ctrl-D ends this", err=True)
    return serve()
