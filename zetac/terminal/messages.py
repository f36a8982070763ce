"""Warnings and errors, as a person sees them."""

import os
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import click

from zetac.diagnostics import Diagnostic, ZetaError

_DEBUG = "_ZETAC_DEBUG"


def warn(warnings: Iterable[Diagnostic]) -> None:
    for warning in warnings:
        click.echo(warning.render(), err=True)


@contextmanager
def showing_tracebacks() -> Iterator[None]:
    """Set in the environment, so that worker processes follow it."""
    os.environ[_DEBUG] = "1"
    try:
        yield
    finally:
        del os.environ[_DEBUG]


def explain(error: Exception) -> str:
    trace = traceback.format_exception(error) if _DEBUG in os.environ else []
    return "".join([*trace, _worded(error)])


def _worded(error: Exception) -> str:
    if isinstance(error, ZetaError):
        return str(error)
    if isinstance(error, MemoryError):
        return "error: out of memory\nhelp: try a smaller program, or a lower level such as -O1"
    if isinstance(error, OSError) and error.strerror:
        return f"error: {error.filename or 'cannot write the output'}: {error.strerror}"
    return (
        f"internal error: {type(error).__name__}: {error}\n"
        "This is a fault in zetac, not in your input. Please report it to zetac's issue tracker,\n"
        "with the input and what the same command prints with --debug."
    )
