"""Short ways for a test to ask the front end about a program's text."""

import pytest

from support.judges import assert_same_map, diagram_matrix
from zetac.diagnostics import ZetaError
from zetac.frontend import load
from zetac.source import Source
from zetac.syntax import terms as t
from zetac.syntax.operators import COMPARISONS
from zetac.syntax.printer import show

_CONDITIONS = (*COMPARISONS, "not", "and", "or")


def lowered(text, values=None, **options):
    return load(Source(text, "prog.zeta"), values).lower(**options)


def matrix_of(text, values=None):
    return diagram_matrix(lowered(text, values).diagram)


def assert_same_program(first, second):
    assert_same_map(matrix_of(first), matrix_of(second))


def described(text, values=None):
    """Each definition as `zetac check` prints it."""
    return [str(found) for found in load(Source(text, "prog.zeta"), values).check().definitions]


def refusal(text, values=None):
    with pytest.raises(ZetaError) as caught:
        lowered(text, values)
    return caught.value.diagnostic


def show_file(file):
    if file.bare and isinstance(main := file.items[0], t.Definition) and main.body:
        # A definition's body may be a condition without brackets, and a bare term may not.
        body = main.body
        condition = isinstance(body, t.Binary | t.Prefix) and body.operator in _CONDITIONS
        return f"({show(body)})\n" if condition else show(body) + "\n"
    return "".join(show(item) + "\n" for item in file.items)
