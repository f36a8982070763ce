"""Counts as a bar chart."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count
from os import PathLike

from zetac.draw.formats import save
from zetac.draw.scene import FAINT, INK, Box, Curve, Label, Scene, Style, plain, text_width

MOST_BARS = 64

_HEIGHT, _LEAST_WIDTH, _SMALL = 200.0, 280.0, 10.0
_LONGEST_OUTCOME = 32
_BAR = Style("bar", "4c9f70", None)
_GRID = Style("grid", None, "dde1e6", 1.0)
_AXIS = Style("axis", None, INK, 1.0)


def plot(counts: Mapping[str, int], path: str | PathLike[str], title: str = "") -> None:
    save(histogram(counts, title), path)


def histogram(counts: Mapping[str, int], title: str = "") -> Scene:
    """One bar an outcome, in order. Beyond `MOST_BARS`, a caption accounts for the rarest."""
    scene = Scene(plain(title, 100) or "counts")
    by_count = sorted(counts, key=lambda outcome: (-counts[outcome], outcome))
    shown = sorted(by_count[:MOST_BARS])
    pitch = max(_LEAST_WIDTH / max(len(shown), 1), 40 if len(shown) <= 16 else 16)
    width = pitch * max(len(shown), 1)
    scale = _add_grid(scene, max(counts.values(), default=0), width)
    _add_bars(scene, {outcome: counts[outcome] for outcome in shown}, pitch, scale)
    scene.shapes.append(Curve(((0, 0), (width, 0)), _AXIS))
    if title:
        scene.shapes.append(Label((0, -_HEIGHT - 44), scene.title, "start", size=13))
    if rest := by_count[MOST_BARS:]:
        shots = sum(counts[outcome] for outcome in rest)
        scene.caption(f"not shown: the rarest {len(rest):,} outcomes, with {shots:,} shots in all")
    elif not shown:
        scene.caption("no shot was kept")
    return scene


def _add_grid(scene: Scene, highest: int, width: float) -> float:
    """Returns the height of one shot."""
    steps = (factor * 10**power for power in count() for factor in (1, 2, 5))
    step = next(step for step in steps if 5 * step >= highest)
    top = max(-(-highest // step), 1) * step
    scale: float = _HEIGHT / top
    for shots in range(0, top + 1, step):
        y = -shots * scale
        scene.shapes += [Curve(((0, y), (width, y)), _GRID)]
        scene.shapes += [Label((-6, y), str(shots), "end", FAINT, _SMALL)]
    beside = -20 - text_width(str(top), _SMALL)
    scene.shapes.append(Label((beside, -_HEIGHT / 2), "shots", colour=FAINT, upright=True))
    return scale


def _add_bars(scene: Scene, counts: Mapping[str, int], pitch: float, scale: float) -> None:
    names = [_shortened(outcome) for outcome in counts]
    names_fit = all(text_width(name) < pitch - 6 for name in names)
    counts_fit = all(text_width(str(shots), _SMALL) < pitch - 3 for shots in counts.values())
    for k, (name, shots) in enumerate(zip(names, counts.values(), strict=True)):
        x, height = (k + 0.5) * pitch, shots * scale
        scene.shapes += [
            Box((x, -height / 2), min(0.72 * pitch, 64), height, 0, _BAR),
            Label((x, 14), name) if names_fit else Label((x, 7), name, "end", upright=True),
            Label((x, -height - 8), str(shots), size=_SMALL)
            if counts_fit
            else Label((x, -height - 4), str(shots), "start", size=_SMALL, upright=True),
        ]


def _shortened(outcome: str) -> str:
    if len(outcome) > _LONGEST_OUTCOME:
        outcome = f"{outcome[: _LONGEST_OUTCOME // 2]}…{outcome[-_LONGEST_OUTCOME // 2 :]}"
    return plain(outcome) or "⟨⟩"
