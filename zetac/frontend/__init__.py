"""The front end. The compiler, the REPL, the notebook and the editor all read ζ through here."""

from __future__ import annotations

import math
from collections.abc import Mapping

from zetac.checker.inference import Checker
from zetac.collector import collector_paused
from zetac.core.budget import Budget
from zetac.expansion.arithmetic import finite
from zetac.expansion.evaluator import Evaluator
from zetac.expansion.given import apply_values, evaluate_constant
from zetac.expansion.modules import Loader
from zetac.expansion.values import as_number
from zetac.frontend.analysis import Analysis, Name, analyse
from zetac.frontend.program import Assertion, Checked, Definition, Lowered, Program
from zetac.source import Source
from zetac.syntax import terms as t

__all__ = [
    "Analysis",
    "Assertion",
    "Checked",
    "Definition",
    "Lowered",
    "Name",
    "Program",
    "analyse",
    "constant",
    "load",
]


@collector_paused()
def load(source: Source | t.File, values: Mapping[str, object] | None = None) -> Program:
    """`values` bind parameters or override numeric definitions. A string is a ζ expression."""
    loader, evaluator = Loader(), Evaluator(Budget())
    program = Program(source, loader, Checker(Budget()), evaluator)
    program.parameters = apply_values(values or {}, program.module, loader.modules, evaluator)
    return program


def constant(text: str) -> float:
    """The value of an expression such as `pi/4`."""
    value, term = evaluate_constant(Source(text, "<value>"))
    try:
        return float(as_number(value, term.span))
    except OverflowError:
        return float(finite(math.inf, term.span))
