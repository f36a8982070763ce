"""Each file format: what it holds, that names stay text, and that the bytes repeat."""

import re
import shutil
import subprocess
import sys

import matplotlib
import pytest
from matplotlib.image import imread

from support.pictures import Seen
from zetac import ZetaError
from zetac.draw.formats import save
from zetac.draw.histogram import MOST_BARS, histogram, plot
from zetac.draw.scene import Box, Curve, Label, Scene, Style, plain
from zetac.draw.svg import to_svg
from zetac.draw.tikz import escaped, to_tikz

AWKWARD = r'</text><b a="1">&amp; $\input{x}$ 50% #_^~ θ größe'
RED = Style("red", "ff0000", None)


def scene():
    shapes = [Box((0, 0), 20, 20, 10, RED), Curve(((20, 40), (200, 40))), Label((200, 60), AWKWARD)]
    return Scene(AWKWARD, shapes, {(0, 0): "s0"})


def test_a_name_stays_text_in_svg():
    seen = Seen(to_svg(scene()))
    assert seen.words == [AWKWARD]
    assert seen.root[0].text == AWKWARD
    assert {e.tag.split("}")[1] for e in seen.root.iter()} == {
        "svg",
        "title",
        "rect",
        "path",
        "text",
    }


def test_characters_that_xml_forbids_are_replaced():
    assert plain("a\x00b\x1b\n\u202e\ud800\uffff") == "a?b?????"


def test_a_name_stays_text_in_tikz():
    assert escaped("a_b%") == r"a$\_$b\%"
    assert escaped("θλΩΑ") == r"$\theta$$\lambda$$\Omega$A"
    text = to_tikz(scene())
    assert "\\input" not in text
    assert r"\coordinate (s0) at (0, 0);" in text
    assert r"\path[zx wire] (0.5, -1) -- (5, -1);" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX with TikZ")
def test_tex_typesets_the_tikz(tmp_path):
    if not subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).stdout:
        pytest.skip("needs TikZ")
    greek = "".join(c for c in map(chr, range(0x391, 0x3CA)) if c.isalpha() and c not in "ΪΫάέήίΰ")
    picture = scene()
    picture.shapes += [Label((0, 90), greek + "−×·†√⟨⟩→⊗⊤…|"), Curve(((0, 0), (90_000, 0)))]
    save(picture, tmp_path / "a.tikz")
    page = r"\documentclass{article}\usepackage{tikz}\begin{document}\input{a.tikz}\end{document}"
    (tmp_path / "page.tex").write_text(page)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "page.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]


def test_png_has_the_shapes_where_the_scene_has_them(tmp_path):
    save(scene(), tmp_path / "a.PNG")
    pixels, bounds = imread(tmp_path / "a.PNG"), scene().bounds()

    def at(x, y):
        return (
            pixels[round(2 * (y - bounds.top)), round(2 * (x - bounds.left)), :3].round().tolist()
        )

    assert [at(0, 0), at(100, 40), at(100, 20)] == [[1, 0, 0], [0, 0, 0], [1, 1, 1]]


@pytest.mark.parametrize("suffix", ["png", "pdf"])
def test_the_bytes_do_not_depend_on_matplotlibs_settings(tmp_path, suffix):
    save(scene(), tmp_path / f"a.{suffix}")
    with matplotlib.rc_context({"text.usetex": True, "font.family": "serif"}):
        save(scene(), tmp_path / f"b.{suffix}")
    data = (tmp_path / f"a.{suffix}").read_bytes()
    assert data == (tmp_path / f"b.{suffix}").read_bytes()
    assert suffix.upper().encode() in data[:4] and b"Date" not in data


def test_without_matplotlib_only_png_and_pdf_are_refused(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ZetaError, match=re.escape('pip install "zetac[draw]"')):
        save(scene(), tmp_path / "a.pdf")
    save(scene(), tmp_path / "a.svg")
    assert [path.name for path in tmp_path.iterdir()] == ["a.svg"]


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(ZetaError, match=r"\.svg, \.png, \.pdf or \.tikz"):
        save(scene(), tmp_path / "a.gif")


def test_bars_are_in_order_and_as_tall_as_their_counts(tmp_path):
    plot({"11": 300, "00": 100}, tmp_path / "a.svg", "two")
    seen = Seen((tmp_path / "a.svg").read_text("utf-8"))
    low, high = seen.rects
    assert high.height == pytest.approx(3 * low.height, abs=0.05)
    assert (seen.where("00").real, seen.where("11").real) == (low.centre.real, high.centre.real)
    assert low.centre.real < high.centre.real and "two" in seen.words


def test_a_histogram_accounts_for_the_outcomes_that_it_leaves_out():
    seen = Seen(to_svg(histogram({f"{k:07b}": k + 1 for k in range(MOST_BARS + 3)})))
    assert len(seen.rects) == MOST_BARS
    assert "0000000" not in seen.words
    assert seen.words[-1] == "not shown: the rarest 3 outcomes, with 6 shots in all"


def test_a_histogram_of_nothing():
    assert "no shot was kept" in Seen(to_svg(histogram({}))).words
