"""`zetac draw` and `Compiled.draw`."""

from pathlib import Path

import pytest

import zetac
from support.cli import ROOT, installed_zetac
from support.cli import zetac as cli
from support.pictures import Seen
from zetac.draw.picture import STAGES

QASM = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; creg c[2]; t q[0]; cx q[0], q[1];'
CNOT = "ζc. ξt. ⟨ζ_-2 ⟨c, t⟩, c, t⟩"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def drawn(text, *options, name="a.zeta"):
    Path(name).write_text(text, "utf-8")
    ran = cli("draw", name, "-o", "a.svg", *options)
    assert (ran.status, ran.out) == (0, ""), ran.err
    return Path("a.svg").read_text("utf-8")


@pytest.mark.parametrize(("name", "term"), [("share", "ζx. ⟨x, x⟩"), ("cnot", CNOT)])
def test_the_pictures_in_the_docs_are_current(name, term):
    assert drawn(term, "--stage", "term") == (ROOT / f"docs/pictures/{name}.svg").read_text("utf-8")


def test_a_binder_is_a_spider_of_its_colour_with_its_variable_beside_it():
    seen = Seen(drawn("ζ^(π/4) größe. ξt. ⟨ζ_-2 ⟨größe, H t⟩, größe, t⟩", "--stage", "term"))
    for name, kind in (("größe", "Z"), ("t", "X")):
        assert min(seen.spiders, key=lambda s: abs(s.centre - seen.where(name))).kind == kind
    assert (len(seen.spiders), len(seen.boxes)) == (3, 1)
    assert "π/4" in seen.words


def test_a_term_is_drawn_without_being_compiled():
    assert len(Seen(drawn("ξ_-1 ξ^π", "--stage", "term")).spiders) == 2
    ran = cli("draw", "a.zeta")
    assert ran.status == 1 and "zero" in ran.err


def test_simplifying_shows():
    assert len(Seen(drawn("T >> H >> H >> Tdg", "--stage", "term")).spiders) >= 2
    assert Seen(drawn("T >> H >> H >> Tdg", "--stage", "simplified")).spiders == []


@pytest.mark.parametrize("stage", STAGES)
def test_a_circuit_and_a_graph_can_be_drawn(stage):
    graph = zetac.compile("T @ 0 >> CNOT").graph.to_json()
    for name, text in (("a.qasm", QASM + "measure q -> c;"), ("a.zxg", graph)):
        words = Seen(drawn(text, "--stage", stage, name=name)).words
        assert ("T" if stage == "circuit" else "π/4") in words
        left_out = "final measurements are left out" in words
        assert left_out == (name == "a.qasm" and stage != "circuit")


def test_a_measurement_in_the_middle_has_no_diagram():
    Path("a.qasm").write_text(QASM + "measure q[0] -> c[0]; h q[0];")
    ran = cli("draw", "a.qasm", "--stage", "term")
    assert ran.status == 1 and "measure" in ran.err and "internal" not in ran.err


def test_with_no_file_a_diagram_is_listed():
    Path("a.zeta").write_text("ξ^π x. ⟨H x, x⟩", "utf-8")
    assert cli("draw", "a.zeta", "--stage", "term").out.splitlines() == [
        "in0            ── s0",
        "s0    ξ^(π) x  ── in0, H out0, out1",
        "out0           ── H s0",
        "out1           ── s0",
    ]


@pytest.mark.parametrize("stage", STAGES)
def test_too_large_is_a_message(stage):
    Path("a.zeta").write_text("ζ_2500", "utf-8")
    ran = cli("draw", "a.zeta", "--stage", stage, "-O0", "-o", "a.svg")
    assert ran.status == 1 and "ZETAC_MAX_DRAWING_SIZE" in ran.err
    assert not Path("a.svg").exists()


def test_the_input_is_never_overwritten():
    Path("a.svg").write_text("H")
    assert cli("draw", "a.svg", "-o", "a.svg").status == 1
    assert Path("a.svg").read_text() == "H"


def test_the_bytes_repeat_under_any_hash_seed():
    here = drawn("param a, b def main = CCX >> RX[a + b] @ 1", "--stage", "term")
    installed_zetac("draw", "a.zeta", "--stage", "term", "-o", "b.svg", PYTHONHASHSEED="7")
    assert Path("b.svg").read_text("utf-8") == here


def test_compiled_draw_saves_and_returns_the_picture():
    compiled = zetac.compile(CNOT)
    assert compiled.draw("term", Path("b.svg"))._repr_svg_() == drawn(CNOT, "--stage", "term")
    assert Path("b.svg").read_bytes() == Path("a.svg").read_bytes()
    with pytest.raises(zetac.ZetaError, match="did you mean `simplified`"):
        compiled.draw("simple")
