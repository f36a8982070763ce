"""The options that every compiling command takes."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

import click

from zetac.driver import compile_input
from zetac.formats.text import read_source
from zetac.inputs import Input, from_source
from zetac.terminal.messages import warn
from zetac.terminal.workers import available_cores, pool, progress_bar
from zetac_passes.options import OBJECTIVES, Options

if TYPE_CHECKING:
    from zetac.compiled import Compiled

UNDECIDED = 3


class _File(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value == "":  # as an unset shell variable leaves it
            self.fail("the name of a file cannot be empty", param, ctx)
        return super().convert(value, param, ctx)


FILE = _File(allow_dash=True, readable=False)


@dataclass(frozen=True)
class Settings:
    level: int = 2
    objective: str = "twoq"
    values: dict[str, str] = field(default_factory=dict)
    entry: str = "main"
    gadgets: bool = False
    reuse: bool = False
    jobs: int | None = None
    scheduler: str | None = None

    def read(self, path: str) -> Input:
        return from_source(read_source(path), self.entry, self.values)

    def options(self) -> Options:
        return Options(self.level, self.objective, self.gadgets)

    def compile(self, path: str | Input) -> Compiled:
        """Compile one file, searching on every core at -O3, and print its warnings."""
        origin = path if isinstance(path, Input) else self.read(path)
        if self.level < 3:
            compiled = compile_input(origin, self.options(), self.reuse)
        else:
            with (
                pool(self.jobs or available_cores(), self.scheduler) as executor,
                progress_bar("searching (Ctrl-C keeps the best so far)") as progress,
            ):
                options = replace(self.options(), executor=executor, progress=progress)
                compiled = compile_input(origin, options, self.reuse)
        warn(compiled.warnings)
        return compiled


def _definitions(_: click.Context, __: click.Parameter, pairs: Iterable[str]) -> dict[str, str]:
    values = {}
    for pair in pairs:
        name, _equals, value = (part.strip() for part in pair.partition("="))
        if not name or not value:
            raise click.BadParameter(f"`{pair}` is not of the form NAME=VALUE, such as n=20")
        values[name] = value
    return values


define_option = click.option(
    "-D",
    "--define",
    "values",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_definitions,
    help="Bind a param or override a numeric def, as in -D n=20 or -D theta=pi/4.",
)
entry_option = click.option(
    "--entry", default="main", metavar="NAME", help="Use this definition in place of main."
)
account_option = click.option("--account", metavar="NAME", help="A saved IBM Quantum account.")
_OPTIONS = (
    click.option(
        "-O",
        "level",
        type=click.IntRange(0, 3),
        default=2,
        metavar="0..3",
        help="0: as written. 1: quick passes. 2 (default): seconds. 3: a search of minutes.",
    ),
    click.option(
        "--objective",
        type=click.Choice(OBJECTIVES),
        default="twoq",
        help="Fewest two-qubit gates (default), fewest T gates, least depth, or best chance.",
    ),
    define_option,
    entry_option,
    click.option("--gadgets", is_flag=True, help="Keep each phase gadget as one instruction."),
    click.option("--reuse", is_flag=True, help="Reset post-selected qubits and use them again."),
    click.option(
        "-j",
        "--jobs",
        type=click.IntRange(min=1),
        metavar="N",
        help="Processes for several files or for -O3. The default is one a core.",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Work on this Dask cluster instead."),
)


def compile_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options, and passes them on as one argument, `settings`."""

    @functools.wraps(function)
    def gathered(**arguments: Any) -> Any:
        settings = Settings(**{part.name: arguments.pop(part.name) for part in fields(Settings)})
        return function(settings=settings, **arguments)

    for option in reversed(_OPTIONS):
        option(gathered)
    return gathered
