"""Jupyter: the `%%zeta` cell, and pictures of what zetac returns."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from zetac.diagnostics import ZetaError, fault
from zetac.draw.histogram import histogram
from zetac.draw.picture import Picture, draw, draw_input
from zetac.draw.scene import Label, Scene, plain
from zetac.draw.svg import to_svg
from zetac.formats.text import source_of
from zetac.inputs import ProgramInput
from zetac.terminal.messages import warn
from zetac.terminal.options import Settings, compile_options

if TYPE_CHECKING:
    from zetac.compiled import Compiled
    from zetac.repl.session import Session
    from zetac.run.result import Result

# Merely naming a value must stay quick, so only small ones are drawn unasked.
_MOST_GATES, _MOST_QUBITS, _MOST_VERTICES = 300, 32, 150


def load(ipython: Any) -> None:
    from zetac.repl.session import Session

    session = Session()

    def zeta(line: str, cell: str) -> Compiled | None:
        """%%zeta [NAME] [-O 0..3] [--objective ...] [-D name=value] [--entry NAME]

        The cell holds a ζ term, or items. Definitions are kept for later cells. A term, or a
        definition of `main`, is compiled and drawn, and becomes the Python variable NAME.
        """
        name, settings = _read_line(line)
        compiled = _run_cell(session, cell, settings, wanted=name is not None)
        if name is not None:
            ipython.user_ns[name] = compiled
        return compiled

    ipython.register_magic_function(zeta, "cell", "zeta")


def compiled_bundle(compiled: Compiled) -> dict[str, str]:
    """The summary, the term's diagram if there is a term, and the circuit."""
    bundle = {"text/plain": repr(compiled)}
    if compiled.circuit.size() > _MOST_GATES or compiled.circuit.num_qubits > _MOST_QUBITS:
        return bundle
    heading = plain(compiled.summary().removeprefix(f"{compiled.name} : "), 200)
    scene = Scene(heading, [Label((0, 0), heading, "start")])
    try:
        for picture in (_small_term(compiled), draw(compiled)):
            if picture is not None:
                scene.stack(picture._scene)
    except ZetaError:  # over the limit on drawing
        return bundle
    return bundle | {"image/svg+xml": to_svg(scene)}


def counts_bundle(result: Result) -> dict[str, str]:
    title = f"kept {result.kept} of {result.shots} shots on {result.backend}"
    return {"text/plain": str(result), "image/svg+xml": to_svg(histogram(result.counts, title))}


def _small_term(compiled: Compiled) -> Picture | None:
    origin = compiled._origin
    if not isinstance(origin, ProgramInput):
        return None
    # The fused diagram is at hand, and is never the larger of the two.
    if len(origin.diagram().kinds) > _MOST_VERTICES:
        return None
    return draw_input(origin) if len(origin.term().diagram.kinds) <= _MOST_VERTICES else None


@click.command(add_help_option=False)
@click.argument("name", required=False)
@compile_options
def _options(name: str | None, settings: Settings) -> tuple[str | None, Settings]:
    if name is not None and not name.isidentifier():
        raise click.UsageError(f"`{name}` is not the name of a Python variable")
    return name, settings


def _read_line(line: str) -> tuple[str | None, Settings]:
    from zetac.repl.commands import words

    try:
        with _options.make_context("%%zeta", words(line)) as context:
            found: tuple[str | None, Settings] = _options.invoke(context)
    except click.ClickException as error:
        raise fault(error.format_message(), "`%%zeta?` lists the options") from None
    return found


def _run_cell(session: Session, cell: str, settings: Settings, wanted: bool) -> Compiled | None:
    from zetac.syntax.parser import parse
    from zetac.syntax.terms import Definition

    file = parse(source_of(cell, "<cell>"))
    has_main = any(isinstance(i, Definition) and i.name.name == "main" for i in file.items)
    compiles = wanted or has_main or settings.entry != "main"
    if not file.bare:
        accepted = session.accept(file, settings.values)
        if not compiles:
            click.echo("\n".join(accepted.lines))
            warn(accepted.warnings)
        if accepted.failures:
            warn(accepted.failures[1:])
            raise ZetaError(accepted.failures[0])
    if not compiles:
        return None
    return settings.compile(session.entry(file, settings.entry, settings.values))
