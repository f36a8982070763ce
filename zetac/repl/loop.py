"""Reads entries from a terminal or a pipe, and answers each. No error ends it."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress

import click

from zetac.diagnostics import ZetaError
from zetac.formats.text import source_of
from zetac.repl.commands import PROMPT_NAME, Quit, State, execute
from zetac.repl.session import Entry, is_unfinished
from zetac.source import Source
from zetac.syntax.parser import parse
from zetac.terminal.messages import explain, warn


def converse(state: State, entries: Iterable[str]) -> None:
    with suppress(Quit):
        for entry in entries:
            answer(state, entry)


def answer(state: State, text: str) -> None:
    try:
        if text.lstrip().startswith(":"):
            execute(state, text.strip())
        else:
            _evaluate(state, text)
    except (Quit, BrokenPipeError):
        raise
    except (KeyboardInterrupt, click.Abort):
        click.echo("interrupted", err=True)
    except click.ClickException as error:
        click.echo(f"error: {error.format_message()}", err=True)
    except Exception as error:  # even a fault of ours must not cost the user their definitions
        click.echo(explain(error), err=True)


def _evaluate(state: State, text: str) -> None:
    file = parse(source_of(text, PROMPT_NAME))
    if not file.bare:
        if file.items:
            state.define(file)
        return
    entry = state.session.entry(file)
    _show(entry)
    state.last = file


def _show(entry: Entry) -> None:
    from zetac.repl.amplitudes import amplitudes

    if value := entry.described().value:
        click.echo(f"it = {value}")
        return
    click.echo(f"it : {entry.type}")
    warn(w for w in entry.warnings if w.span is None or w.span.source is entry.source)
    click.echo(amplitudes(entry.diagram()))


def entries_of(lines: Iterable[str]) -> Iterator[str]:
    """Joins an unfinished line to the lines that finish it, and reads ahead no further.

    If none do, it is an entry with only its indented followers, and the rest are read again.
    """
    stream = iter(lines)
    again: deque[str] = deque()

    def read() -> str | None:
        return again.popleft() if again else next(stream, None)

    while (line := read()) is not None:
        taken = [line]
        while is_unfinished("\n".join(taken)) and (line := read()) is not None:
            taken.append(line)
            if not line.strip():
                break
        if len(taken) > 1 and not _parses("\n".join(taken)):
            kept = next((k for k, line in enumerate(taken) if k and not line[:1].isspace()), None)
            if kept is not None:
                again.extendleft(reversed(taken[kept:]))
                del taken[kept:]
        yield "\n".join(taken)


def _parses(text: str) -> bool:
    try:
        parse(Source(text))
    except ZetaError:
        return False
    return True
