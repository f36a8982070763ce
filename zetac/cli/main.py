"""Finds the command, and turns whatever it raises into a message and an exit status."""

from __future__ import annotations

import os
import sys
from contextlib import nullcontext
from importlib import import_module
from typing import Any, NoReturn

import click
from click.shell_completion import CompletionItem

from zetac.phrases import did_you_mean
from zetac.terminal import streams
from zetac.terminal.messages import explain, showing_tracebacks

# The summaries stand here so that --help imports no command.
COMMANDS = {
    "compile": "Compile programs or circuits (the default command)",
    "run": "Run on Aer or IBM Quantum, and draw a histogram",
    "check": "Print types, and check assertions",
    "equiv": "Tell whether two files denote the same map",
    "reduce": "Rewrite a term by the equations of the calculus",
    "draw": "Draw the term, the simplified diagram or the circuit",
    "repl": "Try terms interactively",
    "lsp": "Start the language server for an editor",
    "backends": "List the simulators and devices",
    "jobs": "List hardware jobs",
    "result": "Fetch the counts of a hardware job",
    "cancel": "Cancel a hardware job",
}
INTERRUPTED, BROKEN_PIPE = 130, 141

_EXAMPLES = """\b
Examples:
  zetac prog.zeta -o circuit.qasm     compile a program
  zetac circuit.qasm -O3 -o out.qasm  optimise a circuit
  zetac run prog.zeta --shots 4000    run it on Aer
  zetac compile --help                every option of the compiler

\b
Shell completion (for zsh or fish, change `bash` in the variable):
  eval "$(_ZETAC_COMPLETE=bash_source zetac)"
"""


class _Commands(click.Group):
    """Loads a command when it is named, and takes anything else as an argument of `compile`."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"zetac.cli.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0] not in (*COMMANDS, "-h", "--help", "--version"):
            hint = did_you_mean(args[0], COMMANDS) if args[0].isalpha() else ""
            if hint and not os.path.exists(args[0]) and not ctx.resilient_parsing:
                ctx.fail(f"`{args[0]}` is neither a command nor a file; {hint}")
            args = ["compile", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # Click would exit with 1, which here means a fault in the input
            return BROKEN_PIPE

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        if incomplete.startswith("-"):
            compiler = import_module("zetac.cli.compile").command
            return list(compiler.shell_complete(click.Context(compiler), incomplete))
        names = [CompletionItem(n, help=h) for n, h in COMMANDS.items() if n.startswith(incomplete)]
        return names or [CompletionItem(incomplete, type="file")]

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(
    cls=_Commands,
    epilog=_EXAMPLES,
    subcommand_metavar="[COMMAND] FILE...",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="zetac", message="zetac %(version)s")
@click.option("--debug", is_flag=True, help="Show the traceback of an error (with any command).")
def cli(debug: bool) -> None:
    """Compile ζ-calculus programs, OpenQASM circuits and ZX graphs to quantum circuits."""


def main(arguments: list[str] | None = None) -> NoReturn:
    if arguments is None:
        arguments = sys.argv[1:]
        streams.restart_if_ascii()
    streams.prepare()
    with showing_tracebacks() if "--debug" in arguments else nullcontext():
        sys.exit(_run([word for word in arguments if word != "--debug"]))


def _run(arguments: list[str]) -> int:
    try:
        status = cli.main(arguments, "zetac", standalone_mode=False)
        sys.stdout.flush()
        return status if isinstance(status, int) else 0
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (click.Abort, KeyboardInterrupt):
        click.echo("interrupted", err=True)
        return INTERRUPTED
    except BrokenPipeError:
        return BROKEN_PIPE
    except Exception as error:
        click.echo(explain(error), err=True)
        return 1
    finally:
        streams.drop_unwritable_output()
