"""What can be wrong with a program's text."""

from __future__ import annotations

from dataclasses import dataclass

from zetac.diagnostics import Diagnostic


@dataclass(frozen=True)
class StrayCharacter(Diagnostic):
    title = "unexpected character {character}"
    help = "{advice}"
    character: str
    advice: str


@dataclass(frozen=True)
class Unexpected(Diagnostic):
    title = "expected {expected}, but found {found}"
    help = "{advice}"
    expected: str
    found: str
    advice: str = ""


@dataclass(frozen=True)
class Unclosed(Diagnostic):
    title = "this `{opener}` is never closed"
    help = "add the missing `{closer}`"
    opener: str
    closer: str


@dataclass(frozen=True)
class WrongCloser(Diagnostic):
    title = "`{opener}` is closed by `{found}`"
    help = "close it with `{closer}`"
    opener: str
    closer: str
    found: str


@dataclass(frozen=True)
class MissingDot(Diagnostic):
    title = "a binder needs a dot after its variable"
    help = "the paper leaves the dot out, but here it is required: write `{binder}. …`"
    binder: str


@dataclass(frozen=True)
class BadScript(Diagnostic):
    title = "{problem}"
    help = "a generator is written `ζ^α_n`; put a longer script in brackets, as in `ζ_(n_qubits)`"
    problem: str


@dataclass(frozen=True)
class TermAmongItems(Diagnostic):
    title = "a file is one bare term or a list of items, but this one has both"
    help = "write `def main =` before the term"
