"""A first placement for a diagram with no wires to speak of, such as a simplified graph.

Stress majorisation (Gansner, Koren and North, 2004) makes distances on the page follow distances
in the graph. Then each spider takes the nearest free cell.
"""

from __future__ import annotations

from itertools import count, product

import networkx as nx
import numpy as np

from zetac.draw.threads import Placement
from zetac_passes.diagram import Diagram

_ITERATIONS = 80


def relax(diagram: Diagram, start: Placement) -> Placement:
    """Inputs are in the first column and outputs in the last, and no two vertices share a cell."""
    graph = nx.empty_graph(len(diagram.kinds))
    graph.add_edges_from((a, b) for a, b, _ in diagram.edges if a != b)
    # An edge between busy spiders is longer, to make room for their other edges.
    for a, b, data in graph.edges(data=True):
        data["weight"] = 0.6 * min(graph.degree[a], graph.degree[b]) ** 0.5 + 0.5
    wanted = nx.floyd_warshall_numpy(graph)
    wanted[np.isinf(wanted)] = wanted[np.isfinite(wanted)].max() + 1
    pull = 1 / np.maximum(wanted, 0.1) ** 2 * (wanted > 0)

    points = np.array(start.columns) + 0.7j * np.array(start.rows)
    for _ in range(_ITERATIONS):
        apart = points[:, None] - points
        ideal = points + wanted * apart / (abs(apart) + 1e-9)
        points = (points + (pull * ideal).sum(axis=1) / pull.sum(axis=1)) / 2
        for side in (diagram.inputs, diagram.outputs):
            points.imag[side] = np.sort(points.imag[side])
    return _snapped(diagram, graph, points.real.round(3), (points.imag / 0.7).round(3))


def _snapped(diagram: Diagram, graph: nx.Graph, xs: np.ndarray, ys: np.ndarray) -> Placement:
    ends = {*diagram.inputs, *diagram.outputs}
    cells: dict[int, tuple[int, int]] = {}
    taken = set()
    for vertex in sorted(set(graph) - ends, key=lambda v: (-graph.degree[v], v)):
        x, y = round(xs[vertex]), round(ys[vertex])
        rings = (product(range(x - r, x + r + 1), range(y - r, y + r + 1)) for r in count())
        cells[vertex] = next(cell for ring in rings for cell in ring if cell not in taken)
        taken.add(cells[vertex])
    columns = [column for column, _ in taken] or [0]
    for side, column in ((diagram.inputs, min(columns) - 1), (diagram.outputs, max(columns) + 1)):
        row = None
        for end in side:
            (other,) = graph[end]
            level = cells[other][1] if other in cells else round(ys[end])
            row = level if row is None else max(level, row + 2)
            cells[end] = column, row
    return Placement([cells[v][0] for v in graph], [cells[v][1] for v in graph], set())
