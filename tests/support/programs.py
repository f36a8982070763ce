"""Short ways for a test to ask the front end about a program's text."""

import pytest

from support.judges import assert_same_map, diagram_matrix
from zetac.diagnostics import ZetaError
from zetac.frontend import load
from zetac.source import Source
from zetac.syntax import terms as t
from zetac.syntax.printer import show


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
        return show(main.body) + "\n"
    return "".join(show(item) + "\n" for item in file.items)
