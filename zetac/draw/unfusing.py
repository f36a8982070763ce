"""Gives each gate of a circuit its own spider again, so that the picture looks like the circuit.

A circuit, or the body of a `ctrl`, arrives with its neighbouring spiders of one colour fused.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from zetac.draw.threads import sweeps, wire_ends
from zetac_passes.diagram import Diagram, Edge


def unfused(diagram: Diagram, keep: Collection[int]) -> Diagram:
    """The same matrix, with at most one rung on each spider of a wire, except those in `keep`."""
    placement = sweeps(diagram)[0]
    if not placement.wired:
        return diagram
    result = replace(diagram, kinds=list(diagram.kinds), phases=list(diagram.phases), edges=[])
    whole = {*keep, *wire_ends(diagram)}
    latest: dict[int, int] = {}  # the part of each spider that has taken a rung last
    moved: dict[tuple[int, int], tuple[int, int]] = {}

    def part_for_rung(vertex: int) -> int:
        if vertex in latest and vertex not in whole:
            part = result.add_vertex(diagram.kinds[vertex])
            result.add_edge(latest[vertex], part)
            latest[vertex] = part
        return latest.setdefault(vertex, vertex)

    for a, b in placement.steps:
        along = placement.rows[a] == placement.rows[b]
        ends = (latest.get(a, a), b) if along else (part_for_rung(a), part_for_rung(b))
        moved[a, b], moved[b, a] = ends, (ends[1], ends[0])
    result.edges += [Edge(*moved.get((a, b), (a, b)), hadamard) for a, b, hadamard in diagram.edges]
    return result
