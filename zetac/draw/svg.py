"""A scene as SVG. Text stays text, and the page is white so that it reads on a dark one."""

from __future__ import annotations

from html import escape

from zetac.draw.scene import FONT_SIZE, INK, PAPER, Box, Curve, Label, Scene, Shape, Style, decimal

_FONTS = "DejaVu Sans, Verdana, Helvetica, Arial, sans-serif"
# Renderers disagree about `dominant-baseline`, so the baseline is placed by hand.
BASELINE_DROP = 0.35


def to_svg(scene: Scene) -> str:
    bounds = scene.bounds()
    frame = [decimal(v) for v in (bounds.left, bounds.top, bounds.width, bounds.height)]
    x, y, width, height = frame
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="{" ".join(frame)}" role="img" font-family="{_FONTS}" '
        f'font-size="{decimal(FONT_SIZE)}" fill="#{INK}">',
        f"<title>{escape(scene.title)}</title>",
        f'<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="6" fill="#{PAPER}"/>',
        *map(_element, scene.shapes),
        "</svg>\n",
    ]
    return "\n".join(lines)


def _element(shape: Shape) -> str:
    if isinstance(shape, Curve):
        start, *rest = (f"{decimal(x)} {decimal(y)}" for x, y in shape.points)
        step = "L" if len(rest) == 1 else "C"
        return f'<path d="M{start} {step}{" ".join(rest)}" {_paint(shape.style)}/>'
    if isinstance(shape, Box):
        x, y = shape.centre
        return (
            f'<rect x="{decimal(x - shape.width / 2)}" y="{decimal(y - shape.height / 2)}" '
            f'width="{decimal(shape.width)}" height="{decimal(shape.height)}" '
            f'rx="{decimal(shape.radius)}" {_paint(shape.style)}/>'
        )
    return _text(shape)


def _paint(style: Style) -> str:
    paint = f'class="{style.name}" fill="{f"#{style.fill}" if style.fill else "none"}"'
    if style.stroke:
        paint += f' stroke="#{style.stroke}" stroke-width="{decimal(style.thickness)}"'
    return paint + ' stroke-dasharray="4 3"' * style.dashed


def _text(label: Label) -> str:
    x, y = label.at
    attributes = [f'x="{decimal(x)}" y="{decimal(y + BASELINE_DROP * label.size)}"']
    attributes += [f'text-anchor="{label.anchor}"'] * (label.anchor != "start")
    attributes += [f'font-size="{decimal(label.size)}"'] * (label.size != FONT_SIZE)
    attributes += [f'fill="#{label.colour}"'] * (label.colour != INK)
    attributes += ['font-style="italic"'] * label.italic
    attributes += [f'transform="rotate(-90 {decimal(x)} {decimal(y)})"'] * label.upright
    return f"<text {' '.join(attributes)}>{escape(label.text)}</text>"
