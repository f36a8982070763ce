"""The picture of a program at one stage of compiling."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING

from zetac import limits
from zetac.diagnostics import fault
from zetac.draw import formats
from zetac.draw.circuit import CircuitView
from zetac.draw.scene import Scene, plain
from zetac.draw.spiders import DiagramView
from zetac.draw.svg import to_svg
from zetac.inputs import CircuitInput, GraphInput, Input
from zetac.phrases import did_you_mean

if TYPE_CHECKING:
    from zetac.compiled import Compiled

STAGES = ("term", "simplified", "circuit")


@dataclass(frozen=True, repr=False)
class Picture:
    """Shows as SVG in a notebook, and prints as text."""

    _view: CircuitView | DiagramView
    _title: str

    def save(self, path: str | PathLike[str]) -> None:
        """Write a .svg, .png, .pdf or .tikz file."""
        formats.check_path(path)
        formats.save(self._scene, path)

    def __repr__(self) -> str:
        return self._view.text()

    def _repr_svg_(self) -> str:
        return to_svg(self._scene)

    @cached_property
    def _scene(self) -> Scene:
        return self._view.scene(plain(self._title, 200))


def draw(
    compiled: Compiled, stage: str = "circuit", path: str | PathLike[str] | None = None
) -> Picture:
    if stage not in STAGES:
        advice = did_you_mean(str(stage), STAGES) or f"the stages are {', '.join(STAGES)}"
        raise fault(f"there is no stage named `{stage}`", advice)
    if stage == "circuit":
        picture = Picture(CircuitView.of(compiled), f"circuit of type {compiled.type}")
    elif stage == "term" or isinstance(compiled._origin, CircuitInput):
        picture = draw_input(compiled._origin, stage)
    else:
        view = DiagramView(compiled._simplified, {}, boxes=False)
        picture = Picture(view, f"simplified ZX diagram of type {compiled.type}")
    if path is not None:
        picture.save(path)
    return picture


def draw_input(origin: Input, stage: str = "term") -> Picture:
    """The diagram as written, or simplified, without compiling it."""
    note = ""
    if isinstance(origin, CircuitInput) and origin.circuit.num_clbits:
        unitary = origin.circuit.remove_final_measurements(inplace=False)
        note = "final measurements are left out" * (len(unitary) < len(origin.circuit))
        origin = replace(origin, values={}, given=unitary)
    if stage == "simplified":
        from zetac_passes.zx.simplify import simplify

        view = DiagramView(simplify(origin.diagram()), {}, False, note)
        return Picture(view, f"simplified ZX diagram of type {origin.type}")
    diagram, names = origin.term()
    if not isinstance(origin, GraphInput):
        from zetac.draw.unfusing import unfused

        limits.DRAWING_SIZE.check(len(diagram.kinds) + len(diagram.edges))
        diagram = unfused(diagram, names)
    # Where most edges are Hadamard edges, as in a graph state, boxes would be a thicket.
    boxes = sum(edge.hadamard for edge in diagram.edges) <= max(len(diagram.kinds), 8)
    return Picture(DiagramView(diagram, names, boxes, note), f"ZX diagram of type {origin.type}")
