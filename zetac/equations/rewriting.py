"""Applies the rules until none fits. docs/equations.md says why that always ends.

The walk goes the way that values flow: an argument, then the application, then the function's body.
So a value is substituted into a body that has not been visited yet, and most nodes are seen once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

from zetac.equations import axioms, gates, spiders, structure
from zetac.equations.tree import (
    Adjoint,
    Apply,
    Bind,
    Control,
    Enclosing,
    Gate,
    Generator,
    Hadamard,
    Pair,
    Placed,
    Term,
)

Rule: TypeAlias = Callable[[Any, bool], Term | None]

_AT_NODE: dict[type, Sequence[Rule]] = {
    Bind: (axioms.linear, axioms.eta, spiders.rotate),
    Pair: (axioms.unit,),
    Placed: (structure.unplace,),
    Adjoint: (spiders.adjoint,),
    Generator: (spiders.scalar,),
}
# The rules for an application, by the kind of its function.
_AT_CALL: dict[type, Sequence[Rule]] = {
    Bind: (
        axioms.beta,
        structure.hoist,
        axioms.copy,
        axioms.absorb,
        axioms.fuse,
        axioms.pi,
        axioms.colour,
        spiders.share,
        spiders.scalar,
        structure.curry,
        structure.spread,
        structure.split,
    ),
    Hadamard: (
        axioms.involution,
        axioms.hadamard,
        axioms.colour,
        structure.hoist,
        structure.spread,
    ),
    Apply: (structure.curry, structure.uncurry, structure.hoist),
    Pair: (structure.enter, structure.hoist),
    Placed: (structure.hoist, structure.place, structure.gather),
    Generator: (structure.hoist, spiders.plug),
    Gate: (structure.hoist, gates.unfold),
}


def rewrites(root: Enclosing) -> Iterator[tuple[Rule, Term]]:
    """Rewrites the root's body in place, and yields each rule with the term that it left."""
    node: Term = root
    controls = 0
    while not root.normal:
        pending = next((child for child in node.children() if not child.normal), None)
        parent = root if node is root else node.parent
        for rule in _rules(node, pending):
            if (result := rule(node, controls > 0)) is not None:
                parent.adopt(node, result)
                result.normal = False
                yield rule, result
                break
        else:
            if pending is not None:
                controls += isinstance(pending, Control)
                node = pending
                continue
            node.normal = True
            controls -= isinstance(node, Control)
        node = parent


def _rules(node: Term, pending: Term | None) -> Sequence[Rule]:
    if not isinstance(node, Apply):
        return _AT_NODE.get(type(node), ())
    if pending is node.argument:
        return (axioms.beta,)
    return _AT_CALL.get(type(node.function), (structure.hoist,))
