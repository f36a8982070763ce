"""A compiler for the ζ-calculus: programs in, quantum circuits out."""

from typing import Any

from zetac.api import compile, compile_file, compile_files, equivalent, matrix, optimize
from zetac.compiled import Compiled
from zetac.diagnostics import ZetaError
from zetac_passes.verdict import Verdict

__all__ = [
    "Compiled",
    "Verdict",
    "ZetaError",
    "compile",
    "compile_file",
    "compile_files",
    "equivalent",
    "matrix",
    "optimize",
]


def load_ipython_extension(ipython: Any) -> None:
    """`%load_ext zetac` calls this."""
    from zetac.notebook import load

    load(ipython)
