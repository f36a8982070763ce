"""Splits two diagrams into the same independent groups of wires."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from networkx.utils import UnionFind

from zetac_passes.diagram import Diagram


class Part(NamedTuple):
    """What each diagram does to some of the wires. `inputs` says which inputs those are."""

    first: Diagram
    second: Diagram
    inputs: list[int]


def parts(first: Diagram, second: Diagram) -> list[Part]:
    """Each diagram is its scalar times the tensor product of its side of the parts."""
    groups = UnionFind()
    for side, diagram in enumerate((first, second)):
        for a, b, _ in diagram.edges:
            groups.union((side, a), (side, b))
    for a, b in zip(first.inputs + first.outputs, second.inputs + second.outputs, strict=True):
        groups.union((0, a), (1, b))
    found: dict[tuple[int, int], Part] = defaultdict(lambda: Part(Diagram(), Diagram(), []))
    for side, diagram in enumerate((first, second)):
        pieces = []
        for v in range(len(diagram.kinds)):
            part = found[groups[side, v]]
            pieces.append(part.second if side else part.first)
        vertices = zip(pieces, diagram.kinds, diagram.phases, strict=True)
        renamed = [piece.add_vertex(kind, phase) for piece, kind, phase in vertices]
        for a, b, hadamard in diagram.edges:
            pieces[a].add_edge(renamed[a], renamed[b], hadamard)
        for v in diagram.inputs:
            pieces[v].inputs.append(renamed[v])
        for v in diagram.outputs:
            pieces[v].outputs.append(renamed[v])
    for k, v in enumerate(first.inputs):
        found[groups[0, v]].inputs.append(k)
    return list(found.values())
