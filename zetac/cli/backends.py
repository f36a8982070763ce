"""`zetac backends`"""

from __future__ import annotations

import json

import click

from zetac.cli.reports import json_option, table
from zetac.diagnostics import ZetaError
from zetac.run.devices import ibm_backends, local_backends
from zetac.run.ibm.account import client, is_set_up
from zetac.run.ibm.faults import how_to_save
from zetac.terminal.options import account_option


@click.command("backends")
@account_option
@json_option
def command(account: str | None, as_json: bool) -> None:
    """List where a program can run: Aer, the fake devices, and the devices of your account."""
    found = local_backends()
    try:
        if account or is_set_up():
            found += ibm_backends(account)
        else:
            click.echo(f"note: {_how_to_get_more()}", err=True)
    finally:
        # The local ones are worth having even if IBM Quantum cannot be reached.
        if as_json:
            click.echo(json.dumps([backend._asdict() for backend in found], indent=2))
        else:
            click.echo(table(("name", "qubits", "status", "queue"), found))


def _how_to_get_more() -> str:
    try:
        client("listing IBM's devices and the fake ones")
    except ZetaError as error:
        return f"{error.diagnostic.message}; {error.diagnostic.hint}"
    return f"to list IBM's real devices, {how_to_save(None)}"
