"""The prelude's gates, which keep their names until their definitions are of use."""

from __future__ import annotations

from collections.abc import Iterable

from zetac.equations.tree import Apply, Gate, Pair, Term, is_copied_by, is_stage, parts_of
from zetac.expansion.arithmetic import negated
from zetac.syntax.terms import Basis

# The basis in which each wire of a gate is shared.
_SHARING = {"CNOT": "ζξ", "CZ": "ζζ", "LH": "ζζ", "CP": "ζζ", "CCZ": "ζζζ", "CCX": "ζζξ"}
FOLDED = frozenset([*_SHARING, "SWAP", "qft"])
# These are rotations times a phase, which only `ctrl` can see.
FOLDED_IN_CONTROL = frozenset(["Y", "RX", "RY", "RZ"])
_SELF_ADJOINT = frozenset(["CNOT", "CZ", "CCZ", "CCX", "SWAP", "Y"])
_ADJOINT_BY_NEGATION = frozenset(["CP", "RX", "RY", "RZ"])


def unfold(node: Apply, keep_phase: bool) -> Term | None:
    """A gate's name is its definition."""
    gate, argument = node.function, node.argument
    if not isinstance(gate, Gate) or argument.word != (argument.width,):
        return None
    if gate.name == "SWAP" and not (is_stage(node) and isinstance(argument, Pair)):
        return None
    # Inside `ctrl` the copies that would follow may be refused, and leave only a longer term.
    if keep_phase or not unfolds(gate, parts_of(argument)):
        return None
    return Apply(gate.definition(gate), argument)


def unfolds(gate: Gate, parts: Iterable[Term]) -> bool:
    """Whether `copy` would take these arguments on all wires but one, and so leave no link."""
    inputs = -gate.word[0]
    bases = "ζ" * inputs if gate.name == "G" else _SHARING.get(gate.name)
    if bases is None:
        return gate.name == "SWAP"
    wire = copied = 0
    for part in parts:
        copied += part.width == 1 and is_copied_by(Basis(bases[wire]), part)
        wire += part.width
    return copied >= max(inputs - 1, 1)


def adjoint_gate(gate: Gate) -> Gate | None:
    if gate.name in _ADJOINT_BY_NEGATION and gate.argument is not None:
        return Gate(gate.name, negated(gate.argument), gate.word, gate.definition)
    return gate if gate.name in _SELF_ADJOINT else None
