"""Pictures of a ZX diagram, in the colours that PyZX uses."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from zetac import limits
from zetac.draw.angles import phase_label
from zetac.draw.scene import (
    BLUE,
    FAINT,
    WIRE,
    Box,
    Curve,
    Label,
    Point,
    Scene,
    Shape,
    Style,
    plain,
    text_width,
)
from zetac_passes.diagram import Diagram, Kind

_SPIDERS = {Kind.Z: Style("Z", "ccffcc"), Kind.X: Style("X", "ff9d9d")}
_HADAMARD_BOX = Style("H", "ffe95c", thickness=1.0)
_HADAMARD_EDGE = Style("hadamard", None, BLUE, 1.3, dashed=True)
_SMALL = 11.0
_LONGEST_NAME = 24


@dataclass(frozen=True)
class DiagramView:
    """A Hadamard is a yellow box on its wire if `boxes`, and otherwise a dashed blue edge."""

    diagram: Diagram
    names: Mapping[int, str]
    boxes: bool
    note: str = ""

    def __post_init__(self) -> None:
        limits.DRAWING_SIZE.check(len(self.diagram.kinds) + len(self.diagram.edges))

    def scene(self, title: str) -> Scene:
        from zetac.draw.layout import HEIGHT, place
        from zetac.draw.routes import BOX, route

        diagram = self.diagram
        phases = [phase_label(phase) if phase else "" for phase in diagram.phases]
        widths = [max(HEIGHT, round(text_width(text, _SMALL)) + 10) for text in phases]
        names = {v: plain(name, _LONGEST_NAME) for v, name in sorted(self.names.items())}
        room = {v: text_width(name) for v, name in names.items()}
        routes = route(diagram, place(diagram, widths), widths, room, self.boxes)

        centres = [_point(centre) for centre in routes.centres]
        scene = Scene(title, anchors=dict(zip(centres, self._handles(), strict=True)))
        for edge, curve in zip(diagram.edges, routes.curves, strict=True):
            style = _HADAMARD_EDGE if edge.hadamard and not self.boxes else WIRE
            scene.shapes.append(Curve(tuple(map(_point, curve)), style))
        scene.shapes += [Box(_point(at), BOX, BOX, 0, _HADAMARD_BOX) for at in routes.boxes]
        for kind, centre, text, width in zip(diagram.kinds, centres, phases, widths, strict=True):
            if kind is not Kind.BOUNDARY:
                scene.shapes.append(Box(centre, width, HEIGHT, HEIGHT / 2, _SPIDERS[kind]))
                scene.shapes += [Label(centre, text, size=_SMALL)] * bool(text)
        scene.shapes += [Label(_point(at), names[v], italic=True) for v, at in routes.names.items()]
        scene.shapes += self._boundary_labels(centres)
        for line in self._legend():
            scene.caption(line)
        return scene

    def text(self) -> str:
        """A line for each vertex, with its neighbours."""
        diagram, handles = self.diagram, self._handles()
        joined: list[list[str]] = [[] for _ in handles]
        for a, b, hadamard in diagram.edges:
            for here, there in dict.fromkeys([(a, b), (b, a)]):
                joined[here].append("H " * hadamard + handles[there])
        spiders = [v for v, kind in enumerate(diagram.kinds) if kind is not Kind.BOUNDARY]
        table = [
            (handles[v], self._written(v), ", ".join(joined[v]))
            for v in (*diagram.inputs, *spiders, *diagram.outputs)
        ]
        first, second = (max((len(row[k]) for row in table), default=0) for k in (0, 1))
        lines = [f"{a:{first}}  {b:{second}}  ── {c}".removesuffix("  ── ") for a, b, c in table]
        return "\n".join([*lines, *self._legend()])

    def _written(self, vertex: int) -> str:
        kind, phase = self.diagram.kinds[vertex], self.diagram.phases[vertex]
        basis = {Kind.BOUNDARY: "", Kind.Z: "ζ", Kind.X: "ξ"}[kind]
        basis += f"^({phase_label(phase)})" if phase else ""
        return f"{basis} {plain(self.names.get(vertex, ''))}".rstrip()

    def _handles(self) -> list[str]:
        """A short name for each vertex."""
        ends = {v: f"in{k}" for k, v in enumerate(self.diagram.inputs)}
        ends |= {v: f"out{k}" for k, v in enumerate(self.diagram.outputs)}
        numbers = iter(range(len(self.diagram.kinds)))
        return [ends.get(v) or f"s{next(numbers)}" for v in range(len(self.diagram.kinds))]

    def _boundary_labels(self, centres: list[Point]) -> Iterator[Shape]:
        for k, (x, y) in enumerate(centres[v] for v in self.diagram.inputs):
            yield Label((x - 6, y), f"in {k}", "end", FAINT, _SMALL)
        for k, (x, y) in enumerate(centres[v] for v in self.diagram.outputs):
            yield Label((x + 6, y), f"out {k}", "start", FAINT, _SMALL)

    def _legend(self) -> Iterator[str]:
        scalar = self.diagram.scalar
        if not self.diagram.kinds:
            yield "the empty diagram"
        if scalar.is_zero:
            yield "times the scalar 0"
        elif scalar.phase:
            yield f"global phase {phase_label(scalar.phase)}"
        if self.note:
            yield self.note


def _point(z: complex) -> Point:
    return round(float(z.real), 2), round(float(z.imag), 2)
