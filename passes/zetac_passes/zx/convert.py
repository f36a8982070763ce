"""Diagrams as PyZX graphs, and back. Each way keeps the scalar."""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pyzx
from pyzx.symbolic import Var
from pyzx.utils import EdgeType, VertexType

from zetac_passes.diagram import Diagram, Edge, Kind
from zetac_passes.errors import DiagramError
from zetac_passes.phase import PI, ZERO, Phase
from zetac_passes.scalar import Scalar
from zetac_passes.zx.angles import half_turns, phase_of

_TYPES = {Kind.BOUNDARY: VertexType.BOUNDARY, Kind.Z: VertexType.Z, Kind.X: VertexType.X}
_KINDS = {vertex_type: kind for kind, vertex_type in _TYPES.items()}


def to_pyzx(diagram: Diagram) -> Any:
    """A graph on PyZX's default backend, laid out from left to right."""
    diagram = _simple(diagram)
    graph = pyzx.Graph()

    def angle(phase: Phase) -> Any:
        return half_turns(phase, lambda name: Var(name, False, graph.var_registry))

    for kind, phase, place in zip(diagram.kinds, diagram.phases, _layout(diagram), strict=True):
        graph.add_vertex(_TYPES[kind], *place, phase=angle(phase))
    for a, b, hadamard in diagram.edges:
        graph.add_edge((a, b), EdgeType.HADAMARD if hadamard else EdgeType.SIMPLE)
    graph.set_inputs(tuple(diagram.inputs))
    graph.set_outputs(tuple(diagram.outputs))
    if diagram.scalar.is_zero:
        graph.scalar.is_zero = True
    else:
        graph.scalar.phase = angle(diagram.scalar.phase)
        graph.scalar.power2 = round(2 * diagram.scalar.log2)
        graph.scalar.floatfactor = 2 ** (diagram.scalar.log2 - graph.scalar.power2 / 2)
    return graph


def _simple(diagram: Diagram) -> Diagram:
    """Without self-loops and parallel edges, whose scalar PyZX's default backend gets wrong."""
    result = replace(diagram, kinds=list(diagram.kinds), phases=list(diagram.phases), edges=[])
    seen = set()
    for a, b, hadamard in diagram.edges:
        while a == b or (min(a, b), max(a, b)) in seen:
            middle = result.add_vertex(Kind.Z)
            result.add_edge(a, middle)
            seen.add((a, middle))
            a = middle
        seen.add((min(a, b), max(a, b)))
        result.add_edge(a, b, hadamard)
    return result


def _layout(diagram: Diagram) -> list[tuple[int, int]]:
    """Each vertex's qubit and row: rows by distance from the inputs, with the outputs last."""
    around: list[list[int]] = [[] for _ in diagram.kinds]
    for a, b, _ in diagram.edges:
        around[a].append(b)
        around[b].append(a)
    row = dict.fromkeys(diagram.outputs, 0) | dict.fromkeys(diagram.inputs, 0)
    for starts in (diagram.inputs, *([v] for v in range(len(around)))):
        queue = deque(v for v in starts if starts is diagram.inputs or v not in row)
        row |= {v: row.get(v, 1) for v in queue}
        while queue:
            v = queue.popleft()
            for u in around[v]:
                if u not in row:
                    row[u] = row[v] + 1
                    queue.append(u)
    row |= dict.fromkeys(diagram.outputs, max(row.values(), default=0) + 1)
    taken: Counter[int] = Counter()
    place = {}
    for v, r in row.items():
        place[v] = taken[r], r
        taken[r] += 1
    return [place[v] for v in range(len(around))]


def from_pyzx(graph: Any) -> Diagram:
    """Reads Z and X spiders and two-legged Hadamard boxes, and leaves `graph` as it is."""
    diagram = Diagram()
    place = {v: diagram.add_vertex(*_vertex(graph, v)) for v in sorted(graph.vertices())}
    boxes = {place[v] for v in place if graph.type(v) == VertexType.H_BOX}
    unturned = set(boxes)
    degree: Counter[int] = Counter()
    for a, b, hadamard in sorted(_edges(graph, place)):
        # A box becomes a plain spider, with its Hadamard on the first of its edges.
        for end in (a, b):
            degree[end] += 1
            hadamard ^= end in unturned
            unturned.discard(end)
        diagram.add_edge(a, b, hadamard)
    for v, k in place.items():
        if k in boxes and degree[k] != 2:
            raise DiagramError(f"vertex {v} is an H-box with {degree[k]} legs; only 2 are allowed")
        if diagram.kinds[k] is Kind.BOUNDARY and degree[k] != 1:
            raise DiagramError(f"boundary vertex {v} has {degree[k]} edges, and must have 1")
    _check_boundary(graph)
    diagram.inputs = [place[v] for v in graph.inputs()]
    diagram.outputs = [place[v] for v in graph.outputs()]
    _multiply(diagram, graph.scalar)
    # PyZX's box is the matrix of signs, which is √2·H.
    diagram.scalar *= Scalar(ZERO, len(boxes) / 2)
    return diagram


def _vertex(graph: Any, v: int) -> tuple[Kind, Phase]:
    vertex_type = graph.type(v)
    if graph.is_ground(v):
        raise DiagramError(f"vertex {v} is grounded, so the graph is not a linear map")
    if vertex_type == VertexType.H_BOX:
        label = graph.vdata(v, "label", None)
        if not (phase_of(graph.phase(v)) == PI if label is None else label == -1):
            raise DiagramError(f"vertex {v} is an H-box whose phase is not π")
        return Kind.Z, ZERO
    if vertex_type not in _KINDS:
        name = next((known.name for known in VertexType if known == vertex_type), vertex_type)
        raise DiagramError(
            f"vertex {v} has the type {name}; "
            "only Z and X spiders and two-legged Hadamard boxes can be compiled"
        )
    kind = _KINDS[vertex_type]
    return kind, ZERO if kind is Kind.BOUNDARY else phase_of(graph.phase(v))


def _edges(graph: Any, place: dict[int, int]) -> Iterable[Edge]:
    for edge in graph.edges():
        a, b = graph.edge_st(edge)
        if graph.edge_type(edge) not in (EdgeType.SIMPLE, EdgeType.HADAMARD):
            raise DiagramError(f"the edge from {a} to {b} is neither plain nor a Hadamard")
        yield Edge(place[a], place[b], graph.edge_type(edge) == EdgeType.HADAMARD)


def _check_boundary(graph: Any) -> None:
    listed = Counter([*graph.inputs(), *graph.outputs()])
    boundary = {v for v in graph.vertices() if graph.type(v) == VertexType.BOUNDARY}
    for v, times in listed.items():
        if v not in boundary:
            raise DiagramError(f"the input or output {v} is not a boundary vertex")
        if times > 1:
            raise DiagramError(f"vertex {v} is listed {times} times among the inputs and outputs")
    if loose := boundary - listed.keys():
        raise DiagramError(
            f"boundary vertex {min(loose)} is neither an input nor an output; "
            "set them with `set_inputs` and `set_outputs`, or with `auto_detect_io`"
        )


def _multiply(diagram: Diagram, scalar: Any) -> None:
    """Read PyZX's scalar from its fields, since `to_number` overflows and refuses symbols."""
    if scalar.is_unknown:
        return
    factor = complex(0 if scalar.is_zero else scalar.floatfactor)
    if not math.isfinite(abs(factor)):
        raise DiagramError(f"the graph's scalar has the factor {factor}")
    if scalar.sum_of_phases:
        terms = [(phase_of(angle), times) for angle, times in scalar.sum_of_phases.items()]
        if any(phase.terms for phase, _ in terms):
            raise DiagramError("the graph's scalar is a sum that depends on its variables")
        total = sum(times * phase.exp() for phase, times in terms)
        factor *= total if abs(total) > 1e-14 * sum(abs(times) for _, times in terms) else 0
    for node in scalar.phasenodes:
        diagram.add_vertex(Kind.Z, phase_of(node))
    diagram.scalar = Scalar(phase_of(scalar.phase), scalar.power2 / 2) * Scalar.of(factor)
