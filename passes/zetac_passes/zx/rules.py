"""Rewrites of a `Graph` in place. Each keeps the matrix, scalar included.

A spider is *Pauli* if its phase is 0 or π. Summing over an interior Pauli spider's bit fixes the
parity of its neighbours. A *gadget* is such a spider, the hub, with a leaf that holds a phase.
Each rule returns the spiders whose phase or neighbours it changed.
"""

from __future__ import annotations

import math

from zetac_passes.phase import EIGHTHS, PI, ZERO
from zetac_passes.zx.graph import Graph

# PyZX's rules list every edge that they toggle, one by one. For larger neighbourhoods than this,
# which is where a reduction spends nearly all its time, whole sets are toggled instead.
_MOST_TOGGLED = 200


def work_of(toggled: int) -> int:
    """What toggling this many edges at once costs, against toggling one alone."""
    return min(toggled, _MOST_TOGGLED + toggled // 4)


def sum_out(graph: Graph, v: int) -> set[int]:
    """Remove a Pauli spider that has no edge and no port: it is the number 2 or 0."""
    graph.log2 += -math.inf if graph.phases[v] else 1
    return graph.remove(v)


def substitute(graph: Graph, hub: int, gone: int) -> set[int]:
    """Remove an interior Pauli spider with one or two edges, and its neighbour `gone`.

    This is the copy rule, or identity removal and fusion. `gone` may have ports only if the hub's
    phase is 0 and its other neighbour can take them.
    """
    flipped, phase = bool(graph.phases[hub]), graph.phases[gone]
    kept = graph.remove(hub) - {gone}
    around = graph.remove(gone)
    graph.log2 += 1
    if flipped:
        graph.phase += phase
        phase = -phase
        for u in around:
            graph.phases[u] += PI
    for v in kept:
        graph.phases[v] += phase
        for u in around:
            graph.toggle(v, u)
        for ports in (graph.inputs, graph.outputs):
            if gone in ports:
                ports[v] = ports.pop(gone)
    return around | kept


def complement(graph: Graph, v: int) -> set[int]:
    """Remove a spider whose phase is ±π/2."""
    _make_interior(graph, v)
    around = graph.neighbours[v]
    if len(around) ** 2 > 2 * _MOST_TOGGLED:
        _complement_in_bulk(graph, v)
    else:
        from zetac_passes.zx import backend

        backend.complement(graph, v)
    return around


def _complement_in_bulk(graph: Graph, v: int) -> None:
    phase = graph.phases[v]
    around = graph.remove(v)
    graph.phase += EIGHTHS[1 if phase.eighths == 2 else 7]
    graph.log2 += 0.5
    for u in around:
        graph.phases[u] -= phase
        graph.neighbours[u] ^= around
        graph.neighbours[u].remove(u)


def pivot(graph: Graph, hub: int, v: int) -> set[int]:
    """Remove an interior Pauli spider and a neighbour, whose phase may leave as a gadget."""
    _make_interior(graph, v)
    touched = set()
    if not graph.phases[v].is_pauli:
        touched.add(graph.add(graph.phases[v], [graph.add(ZERO, [v])]))
        graph.phases[v] = ZERO
        graph.log2 -= 1
    touched |= graph.neighbours[hub] | graph.neighbours[v]
    if len(graph.neighbours[hub]) * len(graph.neighbours[v]) > _MOST_TOGGLED:
        _pivot_in_bulk(graph, hub, v)
    else:
        from zetac_passes.zx import backend

        backend.pivot(graph, hub, v)
    return touched - {hub, v}


def _pivot_in_bulk(graph: Graph, a: int, b: int) -> None:
    alpha, beta = graph.phases[a], graph.phases[b]
    graph.toggle(a, b)
    first, second = graph.remove(a), graph.remove(b)
    graph.phase += beta if alpha else ZERO
    graph.log2 += 1
    for side, other, phase in ((first, second, beta), (second, first, alpha)):
        for u in side:
            graph.phases[u] += phase
            graph.neighbours[u] ^= other
    for u in first & second:
        graph.phases[u] += PI


def _make_interior(graph: Graph, v: int) -> None:
    for ports in (graph.inputs, graph.outputs):
        if v in ports:
            graph.attach_apart(ports, v, ports.pop(v))


def absorb_end(graph: Graph, v: int) -> set[int]:
    """Remove a spider with phase 0, one port and one edge, by passing the port along the edge."""
    ports = graph.inputs if v in graph.inputs else graph.outputs
    (u,) = around = graph.remove(v)
    ports[u] = ports.pop(v).toggled()
    graph.log2 += 0.5
    return around


def fuse_gadgets(graph: Graph, kept: tuple[int, int], gone: tuple[int, int]) -> set[int]:
    """Add the phases of two gadgets, each given as (hub, leaf), that have the same legs."""
    phase = graph.phases[gone[1]]
    if graph.phases[kept[0]] != graph.phases[gone[0]]:
        graph.phase += phase
        phase = -phase
    graph.phases[kept[1]] += phase
    graph.log2 += 1
    graph.remove(gone[1])
    return graph.remove(gone[0]) | set(kept)


def supplement(graph: Graph, a: int, b: int) -> set[int]:
    """Replace two interior spiders that have the same other neighbours by one with no edge.

    Changes nothing unless their phases are supplementary.
    """
    alpha, beta = graph.phases[a], graph.phases[b]
    apart = ZERO if b in graph.neighbours[a] else PI
    mirrored = alpha + beta == apart
    if not mirrored and alpha - beta != PI:
        return set()
    graph.remove(b)
    around = graph.remove(a)
    if mirrored:
        graph.phase += apart - alpha
        for u in around:
            graph.phases[u] += PI
    return around | {graph.add(alpha + alpha + apart)}
