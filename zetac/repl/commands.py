"""The REPL's colon commands. Each takes a term, and then options as on the command line."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import click

from zetac.bindings import Values
from zetac.checks import compare_inputs
from zetac.diagnostics import fault
from zetac.draw.formats import check_path
from zetac.draw.picture import STAGES, draw, draw_input
from zetac.formats.output import refuse_to_overwrite
from zetac.formats.text import read_source, source_of
from zetac.inputs import GraphInput, Input, ProgramInput, from_source
from zetac.phrases import did_you_mean
from zetac.repl.session import TERM, Entry, Session
from zetac.source import Source
from zetac.syntax import terms as t
from zetac.syntax.lexer import CLOSER, tokenise
from zetac.syntax.parser import parse, parse_term
from zetac.terminal.messages import warn
from zetac.terminal.options import Settings, compile_options, define_option

PROMPT_NAME = "<repl>"

_OPTION = re.compile(r"(?:^|\s)(?=--[a-z]{2}|-O\s*\d|-D\s*\S+=|-o\s)")
_HELP = """\
Type a term to see its type and its matrix, or a `def`, `param`, `import` or `assert`.
An unfinished line goes on in the next. Tab completes names, and turns \\zeta into ζ.
With no TERM, a command takes the last one. Options follow the term: try `:run --help`.
"""


class Quit(Exception):
    """The user is done."""


@dataclass
class State:
    """`last` is what a command takes when it is given no term."""

    session: Session = field(default_factory=Session)
    last: t.File | Input | None = None

    def subject(self, text: str, values: Values, entry: str = "main") -> Input:
        if text:
            self.last = _term(source_of(text, PROMPT_NAME))
        if self.last is None:
            raise fault("there is no term yet", "write one after the command, as in `:type H`")
        if isinstance(self.last, Input):
            return from_source(self.last.source, values=values)
        return self.session.entry(self.last, entry, values)

    def define(self, file: t.File) -> None:
        accepted = self.session.accept(file)
        for line in accepted.lines:
            click.echo(line)
        warn([*accepted.warnings, *accepted.failures])
        for item in file.items:
            if isinstance(item, t.Definition) and item.name.name == "main":
                self.last = _term(Source("main", file.source.name))


COMMANDS: dict[str, click.Command] = {}


def execute(state: State, line: str) -> None:
    """`line` starts with a colon. Any prefix of a command's name will do."""
    word, rest = [*line[1:].split(maxsplit=1), "", ""][:2]
    word = {"?": "help", "exit": "quit"}.get(word, word)
    name = next((name for name in COMMANDS if word and name.startswith(word)), None)
    if name is None:
        advice = did_you_mean(f":{word}", [f":{name}" for name in COMMANDS])
        raise fault(f"there is no command `:{word}`", advice or "`:help` lists the commands")
    text, options = [*_OPTION.split(rest, maxsplit=1), ""][:2]
    given = {"state": state, "text": text.strip()}
    COMMANDS[name].main(words(options), f":{name}", standalone_mode=False, obj=given)


def words(options: str) -> list[str]:
    try:
        return shlex.split(options)
    except ValueError:
        raise fault("a quotation mark in the options is never closed") from None


def _command(name: str, takes: str = "") -> Callable[[Callable[..., None]], None]:
    """Besides its options, the function takes the `state` and the `text` before the options."""

    def register(function: Callable[..., None]) -> None:
        command = click.command(name, options_metavar=takes)(function)
        command.callback = lambda **options: function(**click.get_current_context().obj, **options)
        COMMANDS[name] = command

    return register


def _term(source: Source) -> t.File:
    parse_term(source)
    return parse(source)


def describe(origin: Input) -> str:
    """The type of a term, or the value of a number."""
    if not isinstance(origin, Entry):
        return origin.type
    return str(origin.described()).removeprefix(TERM).lstrip(" :=")


@_command("type", "[TERM]")
@define_option
def _type(state: State, text: str, values: Values) -> None:
    """Show the most general type."""
    click.echo(describe(state.subject(text, values)))


@_command("circuit", "[TERM]")
@compile_options
def _circuit(state: State, text: str, settings: Settings) -> None:
    """Compile, and show the circuit."""
    compiled = settings.compile(state.subject(text, settings.values, settings.entry))
    click.echo(compiled.summary().removeprefix(f"{compiled.name} : "))
    click.echo(draw(compiled))


@_command("run", "[TERM]")
@click.option("--shots", type=click.IntRange(min=1), default=1024, help="How many times to run.")
@click.option("--seed", type=click.IntRange(min=0), help="Make the counts repeatable.")
@click.option("--input", metavar="BITS", help="The inputs, with wire 0 on the right.")
@compile_options
def _run(state: State, text: str, settings: Settings, **options: Any) -> None:
    """Run on the simulator, and show the counts."""
    compiled = settings.compile(state.subject(text, settings.values, settings.entry))
    click.echo(compiled.run(**options))


@_command("reduce", "[TERM]")
@click.option("--steps", is_flag=True, help="Name each rule, and show the term after it.")
@define_option
def _reduce(state: State, text: str, steps: bool, values: Values) -> None:
    """Rewrite by the equations of the calculus."""
    from zetac.equations.reduction import reduce_program

    origin = state.subject(text, values)
    if not isinstance(origin, Entry):
        raise fault(f"{origin.source.name} is not a ζ program, so it has no term to rewrite")
    reduced = reduce_program(origin.file, origin.entry, values)
    for step in reduced.steps if steps else ():
        click.echo(step)
    click.echo(reduced.text)


@_command("equiv", "TERM == TERM")
@define_option
def _equiv(state: State, text: str, values: Values) -> None:
    """Tell whether two terms are equal up to a non-zero scalar."""
    source = source_of(text, PROMPT_NAME)
    left, right = (parse_term(side) for side in _sides(source))
    # As an assertion, so that a generic term on one side takes its width from the other.
    claim = t.Assertion(left.span, left, True, right)
    program = state.session.entry(t.File(source, [claim]), TERM, values).program
    (assertion,) = program.assertions()
    verdict = compare_inputs(*(_Side(source, {}, s.diagram, s.type) for s in assertion.sides()))
    click.echo(f"{verdict}: {verdict.reason}")


@dataclass(frozen=True)
class _Side(GraphInput):
    written_type: str = ""

    @property
    def type(self) -> str:
        return self.written_type


def _sides(source: Source) -> tuple[Source, Source]:
    """The text on each side of `==` or a comma, or else two words or bracketed groups."""
    tokens = tokenise(source)[:-1]
    outer, at = [], 0
    while at < len(tokens):
        outer.append(tokens[at])
        at = max(at, tokens[at].partner) + 1 if tokens[at].text in CLOSER else at + 1
    conditions = 0
    cuts = []
    for token in outer:
        conditions += (token.text == "if") - (token.text == "then")
        if token.text in ("==", ",") and not conditions:
            cuts.append((token.span.start, token.span.end))
    text = source.text
    if not cuts:
        starts = [token.span.start for token in outer[1:]]
        cuts = [(start, start) for start in starts if text[start - 1].isspace()]
    if len(cuts) != 1 or not text[: cuts[0][0]].strip() or not text[cuts[0][1] :].strip():
        raise fault("`:equiv` takes two terms", "put `==` between them: `:equiv H >> H == id`")
    return Source(text[: cuts[0][0]], source.name), Source(text[cuts[0][1] :].strip(), source.name)


@_command("draw", "[TERM] -o FILE")
@click.option("--stage", type=click.Choice(STAGES), default="term", help="By default, the term.")
@click.option("-o", "--output", metavar="FILE", help="A .svg, .png, .pdf or .tikz file.")
@compile_options
def _draw(state: State, text: str, stage: str, output: str | None, settings: Settings) -> None:
    """Save a picture of the term's diagram."""
    origin = state.subject(text, settings.values, settings.entry)
    path = None if output is None else _path(output)
    if path is not None:
        check_path(path)
        refuse_to_overwrite(path, origin.files)
    picture = draw_input(origin) if stage == "term" else draw(settings.compile(origin), stage)
    if path is not None:
        picture.save(path)
    click.echo(picture if path is None else f"saved {output}")


@_command("load", "FILE")
def _load(state: State, text: str) -> None:
    """Read a file's definitions; its main, or a circuit, becomes the last term."""
    if not text:
        raise fault("`:load` takes the name of a file")
    origin = from_source(read_source(_path(text.strip("\"'"))))
    if isinstance(origin, ProgramInput):
        state.define(t.File(origin.source, parse(origin.source).items))
    else:
        click.echo(f"{origin.source.name} : {origin.type}")
        state.last = origin


def _path(text: str) -> Path:
    try:
        return Path(text).expanduser()
    except RuntimeError:  # there is no such user
        return Path(text)


@_command("definitions")
def _definitions(state: State, text: str) -> None:
    """List what has been defined, as a program."""
    for item in state.session.items:
        keyword = {t.Parameter: "param ", t.Import: "import "}.get(type(item), "")
        if isinstance(item, t.Definition) and not item.name.span.text:
            keyword = "def main = "
        alias = f" as {item.name.name}" if isinstance(item, t.Import) and item.name else ""
        click.echo(f"{keyword}{item.span.text}{alias}")


@_command("forget")
def _forget(state: State, text: str) -> None:
    """Drop every definition."""
    state.session.forget()
    state.last = None


@_command("help")
def _help(state: State, text: str) -> None:
    """Show this."""
    click.echo(_HELP)
    for name, command in COMMANDS.items():
        click.echo(f"  {f':{name} {command.options_metavar}':22}{command.help}")


@_command("quit")
def _quit(state: State, text: str) -> None:
    """Leave, as Ctrl-D does."""
    raise Quit
