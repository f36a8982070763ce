"""A picture as plain shapes, whatever the file format. The unit is a pixel, and y runs down."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from zetac.phrases import printable

Point = tuple[float, float]

FONT_SIZE = 12.0
MARGIN = 14.0
INK, FAINT, BLUE, PAPER = "1f2328", "6a737d", "1f6fd0", "ffffff"

_LONGEST_LABEL = 60


class Style(NamedTuple):
    """Colours are six hexadecimal digits, or None for no paint."""

    name: str
    fill: str | None = None
    stroke: str | None = INK
    thickness: float = 1.2
    dashed: bool = False


WIRE = Style("wire")
DOT = Style("dot", INK)


class Curve(NamedTuple):
    """Two points are a straight line. Otherwise each three after the first add a cubic Bézier."""

    points: tuple[Point, ...]
    style: Style = WIRE

    def pieces(self) -> list[tuple[Point, ...]]:
        return [self.points[k : k + 4] for k in range(0, len(self.points) - 1, 3)]


class Box(NamedTuple):
    """A rectangle with corners of this `radius`: a circle, a pill or a square."""

    centre: Point
    width: float
    height: float
    radius: float
    style: Style


class Label(NamedTuple):
    """One line of text, centred vertically on `at`. An upright one reads upwards."""

    at: Point
    text: str
    anchor: Literal["start", "middle", "end"] = "middle"
    colour: str = INK
    size: float = FONT_SIZE
    italic: bool = False
    upright: bool = False


Shape = Curve | Box | Label


class Bounds(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top


@dataclass
class Scene:
    """Shapes in painting order. `anchors` names points, for a format that people edit."""

    title: str
    shapes: list[Shape] = field(default_factory=list)
    anchors: dict[Point, str] = field(default_factory=dict)

    def bounds(self) -> Bounds:
        """All that is painted, and a margin."""
        corners = [corner for shape in self.shapes for corner in _extent(shape)] or [(0.0, 0.0)]
        xs, ys = zip(*corners, strict=True)
        return Bounds(min(xs) - MARGIN, min(ys) - MARGIN, max(xs) + MARGIN, max(ys) + MARGIN)

    def stack(self, other: Scene) -> None:
        """Adds the shapes of `other` under everything else."""
        mine, theirs = self.bounds(), other.bounds()
        right, down = mine.left - theirs.left, mine.bottom - theirs.top
        for shape in other.shapes:
            if isinstance(shape, Curve):
                points = tuple((x + right, y + down) for x, y in shape.points)
                self.shapes.append(shape._replace(points=points))
            elif isinstance(shape, Box):
                x, y = shape.centre
                self.shapes.append(shape._replace(centre=(x + right, y + down)))
            else:
                self.shapes.append(shape._replace(at=(shape.at[0] + right, shape.at[1] + down)))

    def caption(self, text: str) -> None:
        """Adds a line under everything else."""
        bounds = self.bounds()
        self.shapes.append(
            Label((bounds.left + MARGIN, bounds.bottom + 2), text, "start", FAINT, 11)
        )


def plain(text: str, longest: int = _LONGEST_LABEL) -> str:
    """A user's text as one short line that any renderer can take."""
    return printable(text if len(text) <= longest else text[: longest - 1] + "…")


def text_width(text: str, size: float = FONT_SIZE) -> float:
    """An estimate, after DejaVu Sans, which is the widest of the usual fonts."""
    return size * sum(map(_advance, text))


def _on_cubic(points: tuple[Point, ...], t: float) -> Point:
    s = 1 - t
    weights = (s**3, 3 * s * s * t, 3 * s * t * t, t**3)
    pairs = list(zip(weights, points, strict=True))
    return sum(w * p[0] for w, p in pairs), sum(w * p[1] for w, p in pairs)


def decimal(value: float, places: int = 2) -> str:
    text = f"{value:.{places}f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def _advance(character: str) -> float:
    if unicodedata.combining(character):
        return 0.0
    if character in " .,:;'|/()[]⟨⟩-ijlftrI":
        return 0.38
    if character in "mwMWω%@…" or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.82 if character.isupper() or character in "+−=×<>^&→" else 0.65


def _extent(shape: Shape) -> Iterator[Point]:
    if isinstance(shape, Curve):
        for piece in shape.pieces():
            yield from piece if len(piece) == 2 else (_on_cubic(piece, k / 8) for k in range(9))
    elif isinstance(shape, Box):
        x, y = shape.centre
        yield x - shape.width / 2, y - shape.height / 2
        yield x + shape.width / 2, y + shape.height / 2
    else:
        x, y = shape.at
        length = text_width(shape.text, shape.size)
        before = {"start": 0, "middle": length / 2, "end": length}[shape.anchor]
        for along, across in ((-before, -shape.size / 2), (length - before, shape.size / 2)):
            yield (x + across, y - along) if shape.upright else (x + along, y + across)
