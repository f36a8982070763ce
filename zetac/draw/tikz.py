"""A scene as one `tikzpicture` that needs no package but TikZ, with styles and spiders named."""

from __future__ import annotations

import unicodedata

from zetac.draw.scene import FONT_SIZE, INK, Box, Curve, Label, Point, Scene, Shape, Style, decimal

_PIXELS_A_UNIT = 40
_POINTS_A_PIXEL = 0.7
_LONGEST_LENGTH = 15_000  # TeX has no length over 16,383 pt

_ANCHORS = {"start": "west", "middle": "center", "end": "east"}
_MATHS = {
    **{c: c for c in "<>|+=*"},
    **{c: "\\" + c for c in "{}_"},
    "\\": r"\backslash",
    "^": r"\hat{\ }",
    "~": r"\sim",
    "−": "-",
    "×": r"\times",
    "·": r"\cdot",
    "†": r"^\dagger",
    "√": r"\surd",
    "≠": r"\neq",
    "⟨": r"\langle",
    "⟩": r"\rangle",
    "→": r"\to",
    "⊗": r"\otimes",
    "⊤": r"\top",
    "…": r"\ldots",
}
_ESCAPES = {
    **{c: "\\" + c for c in "#$%&"},
    **{c: f"${maths}$" for c, maths in _MATHS.items()},
    "-": "{-}",
    '"': "''",
    "`": "{}`",
    "ο": "o",
    "ς": r"$\varsigma$",
}
# The other Greek capitals have no command, since they look like Latin ones.
_ESCAPES |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True))


def to_tikz(scene: Scene) -> str:
    bounds = scene.bounds()
    reach = max(bounds.width, bounds.height) * _POINTS_A_PIXEL
    return _Writer(scene, min(1.0, _LONGEST_LENGTH / reach)).picture()


def escaped(text: str) -> str:
    """TeX that prints `text` and does nothing else."""
    return "".join(map(_character, text))


def _character(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if "Α" <= character <= "Ω" or "α" <= character <= "ω":
        name = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{name if character.islower() else name.capitalize()}$"
    return character


def _colour(digits: str) -> str:
    red, green, blue = bytes.fromhex(digits)
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


class _Writer:
    def __init__(self, scene: Scene, shrink: float) -> None:
        self.scene = scene
        self.shrink = shrink

    def picture(self) -> str:
        shapes = self.scene.shapes
        styles = dict.fromkeys(shape.style for shape in shapes if not isinstance(shape, Label))
        unit = self._length(_PIXELS_A_UNIT)
        options = [
            f"x={unit}, y={unit}, inner sep=0pt, font=\\sffamily\\footnotesize",
            f"words/.style={{text={_colour(INK)}, scale={decimal(self.shrink, 3)}}}",
            *map(self._definition, styles),
        ]
        lines = [
            f"% {escaped(self.scene.title)}",
            "\\begin{tikzpicture}[",
            *(f"    {option}," for option in options),
            "  ]",
            *(f"  \\coordinate ({n}) at {_pair(p)};" for p, n in self.scene.anchors.items()),
            *(f"  {self._command(shape)};" for shape in shapes),
            "\\end{tikzpicture}\n",
        ]
        return "\n".join(lines)

    def _definition(self, style: Style) -> str:
        options = [f"fill={_colour(style.fill)}"] if style.fill else []
        if style.stroke:
            options.append(f"draw={_colour(style.stroke)}")
            options.append(f"line width={self._length(style.thickness)}")
        options += ["dash pattern=on 2.5pt off 2pt"] * style.dashed
        return f"zx {style.name}/.style={{{', '.join(options)}}}"

    def _command(self, shape: Shape) -> str:
        if isinstance(shape, Curve):
            places = [self._place(point) for point in shape.points]
            pattern = "{}" + (" .. controls {} and {} .. {}" * ((len(places) - 1) // 3) or " -- {}")
            return f"\\path[zx {shape.style.name}] {pattern.format(*places)}"
        if isinstance(shape, Box):
            options = f"zx {shape.style.name}, {self._outline(shape)}"
            return f"\\node[{options}] at {self._place(shape.centre)} {{}}"
        return self._text(shape)

    def _outline(self, box: Box) -> str:
        if box.width == box.height == 2 * box.radius:
            return f"circle, minimum size={self._length(box.width)}"
        size = f"minimum width={self._length(box.width)}, minimum height={self._length(box.height)}"
        return f"{size}, rounded corners={self._length(box.radius)}"

    def _text(self, label: Label) -> str:
        options = ["words"]
        options += [f"anchor={_ANCHORS[label.anchor]}"] * (label.anchor != "middle")
        options += [f"text={_colour(label.colour)}"] * (label.colour != INK)
        options += [f"scale={decimal(label.size / FONT_SIZE)}"] * (label.size != FONT_SIZE)
        options += ["rotate=90"] * label.upright
        text = "\\itshape " * label.italic + escaped(label.text)
        return f"\\node[{', '.join(options)}] at {self._place(label.at)} {{{text}}}"

    def _place(self, point: Point) -> str:
        name = self.scene.anchors.get(point)
        return f"({name})" if name else _pair(point)

    def _length(self, pixels: float) -> str:
        return f"{decimal(pixels * _POINTS_A_PIXEL * self.shrink, 3)}pt"


def _pair(point: Point) -> str:
    return f"({decimal(point[0] / _PIXELS_A_UNIT, 3)}, {decimal(-point[1] / _PIXELS_A_UNIT, 3)})"
