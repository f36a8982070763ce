"""Parsing only what changed gives what parsing everything gives."""

from hypothesis import given
from hypothesis import strategies as st

from zetac.editor.reparsing import Reparser
from zetac.source import Source
from zetac.syntax.parser import parse_leniently

TEXT = """\
# A comment
import "a.zeta" as a
param θ, w[2]
def f[n] = ζ^θ x:n.
  ⟨x, ⟨T x[i] for i in 0..n⟩⟩
def same = H
def same = H
assert f[2] == ζ_2 def g = let ⟨a, b⟩ = ζ_2 in a
def main = f[1] plus
"""
TYPED = [
    "",
    "x",
    " ",
    "\n",
    "(",
    "⟩",
    "#",
    '"',
    "$",
    "*",
    "ζ^",
    "\ndef ",
    "\ndef a = H\n",
    "\nparam ",
]


def summary(file, faults):
    nodes = list(file.items)
    for node in nodes:
        nodes += node.children()
    return file.bare, [(type(node), node.span) for node in nodes], faults


@given(st.lists(st.tuples(st.integers(0, len(TEXT)), st.integers(0, 6), st.sampled_from(TYPED))))
def test_after_any_edits(edits):
    reparser, text = Reparser(), TEXT
    for at, deleted, typed in [(0, 0, ""), *edits]:
        source = Source(text := text[:at] + typed + text[at + deleted :])
        assert summary(*reparser.parse(source)) == summary(*parse_leniently(source))


def test_an_item_that_only_moved_is_not_parsed_again():
    reparser = Reparser()
    before = reparser.parse(Source(TEXT))[0].items
    after = reparser.parse(Source(TEXT.replace("w[2]", "w[20]")))[0].items
    assert after[-1] is before[-1] and after[2] is not before[2]
