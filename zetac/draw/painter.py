"""A scene as PNG or PDF, painted by Matplotlib."""

from __future__ import annotations

import io
import math
import warnings
from typing import Any

from matplotlib import style
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from zetac.draw.scene import Box, Curve, Scene, Shape, Style
from zetac.draw.svg import BASELINE_DROP

_PIXELS_AN_INCH = 72  # so that a pixel is one of Matplotlib's points
_SHARPNESS = 2.0
_MOST_DOTS, _MOST_DOTS_A_SIDE = 40e6, 32_000
_ALIGNMENTS: dict[str, Any] = {"start": "left", "middle": "center", "end": "right"}
# No date and no version, so that the bytes repeat.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}


def paint(scene: Scene, format: str) -> bytes:
    bounds = scene.bounds()
    sharpness = min(
        _SHARPNESS,
        math.sqrt(_MOST_DOTS / (bounds.width * bounds.height)),
        _MOST_DOTS_A_SIDE / max(bounds.width, bounds.height),
    )
    data = io.BytesIO()
    # The user's own settings could hand our labels to TeX, or change the bytes.
    with style.context(["default", {"pdf.fonttype": 42}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((bounds.width / _PIXELS_AN_INCH, bounds.height / _PIXELS_AN_INCH))
        flip = Affine2D().translate(-bounds.left, -bounds.bottom)
        onto_page = flip.scale(1 / bounds.width, -1 / bounds.height) + figure.transFigure
        for order, shape in enumerate(scene.shapes):
            figure.add_artist(_artist(shape, transform=onto_page, zorder=order))
        dpi = _PIXELS_AN_INCH * sharpness
        figure.savefig(data, format=format, dpi=dpi, metadata=_METADATA[format])
    return data.getvalue()


def _artist(shape: Shape, **placing: Any) -> Any:
    if isinstance(shape, Curve):
        steps = [Path.LINETO] if len(shape.points) == 2 else [Path.CURVE4] * (len(shape.points) - 1)
        return PathPatch(
            Path(shape.points, [Path.MOVETO, *steps]), **_paint(shape.style), **placing
        )
    if isinstance(shape, Box):
        corner = shape.centre[0] - shape.width / 2, shape.centre[1] - shape.height / 2
        if shape.width == shape.height == 2 * shape.radius:
            return PathPatch(
                Path.circle(shape.centre, shape.radius), **_paint(shape.style), **placing
            )
        outline = f"round, pad=0, rounding_size={shape.radius}"
        return FancyBboxPatch(
            corner, shape.width, shape.height, outline, **_paint(shape.style), **placing
        )
    (x, y), drop = shape.at, BASELINE_DROP * shape.size
    return Text(
        x + drop * shape.upright,
        y + drop * (not shape.upright),
        shape.text,
        color=f"#{shape.colour}",
        fontsize=shape.size,
        fontstyle="italic" if shape.italic else "normal",
        horizontalalignment=_ALIGNMENTS[shape.anchor],
        rotation=90 * shape.upright,
        rotation_mode="anchor",
        parse_math=False,
        **placing,
    )


def _paint(style: Style) -> dict[str, Any]:
    return {
        "facecolor": f"#{style.fill}" if style.fill else "none",
        "edgecolor": f"#{style.stroke}" if style.stroke else "none",
        "linewidth": style.thickness,
        "linestyle": (0, (3.3, 2.5)) if style.dashed else "solid",
    }
