"""Chooses a renderer by a file's suffix."""

from __future__ import annotations

from os import PathLike, fspath
from pathlib import Path

from zetac.diagnostics import fault
from zetac.draw.scene import Scene
from zetac.draw.svg import to_svg
from zetac.draw.tikz import to_tikz
from zetac.formats.output import write_whole
from zetac.libraries import from_extra

_WRITTEN = {"svg": to_svg, "tikz": to_tikz, "tex": to_tikz}
_PAINTED = ("png", "pdf")


def check_path(path: str | PathLike[str]) -> str:
    """The format that `path` asks for. Call it before long work, to refuse early."""
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in (*_WRITTEN, *_PAINTED):
        raise fault(
            f"cannot tell a picture's format from the name {fspath(path)}",
            "end the name in .svg, .png, .pdf or .tikz",
        )
    if format in _PAINTED:
        from_extra("draw", f"writing {format.upper()}")
    if not Path(path).parent.is_dir():
        raise fault(f"cannot write {fspath(path)}: its folder does not exist")
    return format


def save(scene: Scene, path: str | PathLike[str]) -> None:
    format = check_path(path)
    if format in _WRITTEN:
        data = _WRITTEN[format](scene).encode()
    else:
        from zetac.draw.painter import paint

        data = paint(scene, format)
    write_whole(fspath(path), data)
