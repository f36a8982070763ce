"""Watches a reduction step by step, and judges matrices up to a scalar."""

import numpy as np

from support.judges import assert_same_map, diagram_matrix
from zetac.equations.reading import read
from zetac.equations.rewriting import rewrites
from zetac.equations.tree import Control, Enclosing
from zetac.equations.writing import Writer, show_type
from zetac.frontend import load
from zetac.source import Source


def matrix_of(text):
    return diagram_matrix(load(Source(text)).lower().diagram)


def assert_proportional(found, wanted):
    """Equal up to a non-zero scalar, or both zero."""
    assert found.any() == wanted.any()
    if wanted.any():
        overlap = np.vdot(found, wanted)
        assert overlap
        assert_same_map(found * overlap / abs(overlap), wanted, atol=1e-8)


def derivation(text, keep_phase=False):
    """Each step as (rule, program before, program after). `keep_phase` rewrites as inside ctrl."""
    program = load(Source(text))
    holder = root = read(program.checker.program(program.term()), ("a", "b"))
    if keep_phase:
        root = Enclosing(holder := Control(root.body))

    def shown():
        term = Writer(("a", "b"), explicit=True).text(holder.body)
        return f"param a, b\ndef main : {show_type(holder.body.word)} = {term}"

    before = shown()
    for rule, _ in rewrites(root):
        yield rule.__name__, before, (before := shown())
