"""Dealing with libraries that are slow to load, or may not be installed."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from zetac.diagnostics import fault

_MODULE_OF_EXTRA = {
    "dask": "distributed",
    "draw": "matplotlib",
    "ibm": "qiskit_ibm_runtime",
    "lsp": "pygls",
}


def from_extra(extra: str, purpose: str) -> Any:
    """The library that an extra installs, or an error that says how to get it."""
    try:
        return import_module(_MODULE_OF_EXTRA[extra])
    except ImportError:
        raise fault(
            f"{purpose} needs the `{extra}` extra, which is not installed",
            f'run `pip install "zetac[{extra}]"`, or `pip install ".[{extra}]"` in its clone',
        ) from None


def is_a(thing: object, class_name: str) -> bool:
    """`isinstance`, without importing the class."""
    return any(base.__name__ == class_name for base in type(thing).__mro__)
