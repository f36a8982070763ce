"""Compiling a module of plain functions with Numba, which is imported only then."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

Array = Any  # NumPy's own types would make each element, which Numba reads as a number, an array


def zeros(*shape: int) -> Array:
    """Of 64-bit integers. A kernel's caller makes all of its arrays."""
    return np.zeros(shape, np.int64)


@cache
def compiled(entry: Callable[..., Any]) -> Callable[..., Any]:
    """`entry` in machine code. It may call its own module's functions, and may not allocate."""
    from numba import njit
    from numba.extending import register_jitable

    # Counting references to arrays would take most of a kernel's time.
    lean = {"_nrt": False, "no_cfunc_wrapper": True}
    for _, function in inspect.getmembers(sys.modules[entry.__module__], inspect.isfunction):
        if function.__module__ == entry.__module__:
            register_jitable(forceinline=True, **lean)(function)
    result: Callable[..., Any]
    try:
        result = njit(cache=True, nogil=True, **lean)(entry)
    except RuntimeError:  # no folder for the cache can be written
        result = njit(nogil=True, **lean)(entry)
    if sys.stderr is not None and sys.stderr.isatty():
        _announce_compilation(result)
    return result


def _announce_compilation(kernel: object) -> None:
    """Says why the first run pauses. A kernel that comes from the cache raises no event."""
    from numba.core import event

    class Notice(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"] is kernel:
                print(
                    "note: compiling an optimiser kernel, which later runs reuse", file=sys.stderr
                )

        def on_end(self, ended: Any) -> None:
            pass

    event.register("numba:compile", Notice())
