from functools import reduce
from operator import xor

from hypothesis import given
from hypothesis import strategies as st

from zetac_passes.gf2 import Span, gathering, ones

matrices = st.lists(st.integers(0, 63), min_size=1, max_size=7)


def added(rows, total):
    return reduce(xor, (rows[k] for k in ones(total)), 0)


@given(matrices)
def test_a_span_agrees_with_trying_every_sum(rows):
    span = Span(rows)
    reachable = {added(rows, total) for total in range(1 << len(rows))}
    for vector in range(64):
        total = span.sum_for(vector)
        assert vector not in reachable if total is None else added(rows, total) == vector
    assert {1 << column for column in span.units()} == {v for v in reachable if v.bit_count() == 1}
    assert all(added(rows, total) == 1 << column for column, total in span.units().items())
    assert len(reachable) << len(span.vanishing) == 1 << len(rows)
    assert not any(added(rows, total) for total in span.vanishing)


@given(matrices)
def test_gathering_leaves_the_sum_where_it_is_asked_for(rows):
    wanted, steps = reduce(xor, rows), gathering(dict(enumerate(rows)), into=0)
    for target, source in steps:
        rows[target] ^= rows[source]
    assert rows[0] == wanted
    assert len(steps) == len(rows) - 1


def test_gathering_first_adds_the_rows_that_cancel_most():
    assert gathering({0: 0b0000011, 1: 0b1111100, 2: 0b0111100})[0] == (1, 2)
