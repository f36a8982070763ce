"""Runs the examples of every page, in order. docs/testing.md describes the kinds of block."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import zetac
from support import cli

PAGES = [cli.ROOT / "README.md", *sorted((cli.ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```([\w-]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NOT_RUN = {"sh", "text", "lua", "toml"}


def saved(text, suffix):
    named = re.match(rf"(?:#|//) ([\w/-]+\{suffix})\n", text)
    path = Path(named[1] if named else f"snippet{suffix}")
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def run_zeta(text):
    path = saved(text, ".zeta")
    checked = cli.zetac("check", path)
    assert checked.status == 0, checked.err
    if re.search(r"^main :", checked.out, re.MULTILINE):
        assert zetac.compile_file(path, optimize=1).verify() != "no"


def run_refused(text):
    path = saved(text, ".zeta")
    ran = cli.zetac("check", path)
    ran = ran if ran.status else cli.zetac(path)
    assert ran.status == 1 and "internal error" not in ran.err and "`main`" not in ran.err, text


def run_console(text):
    for session in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, _, shown = session.partition("\n")
        program, *arguments = shlex.split(command, comments=True)
        assert program == "zetac", command
        ran = cli.zetac(*arguments)
        for line in filter(str.strip, shown.splitlines()):
            pattern = ".*".join(re.escape(part.strip()) for part in line.split("..."))
            assert re.search(pattern, ran.out + ran.err), (command, line, ran)
        failing = re.search(r"error:|^no:|^unknown:", shown, re.MULTILINE)
        assert bool(ran.status) == bool(failing), (command, ran)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(cli.ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    namespace = {}
    runners = {
        "zeta": run_zeta,
        "zeta-error": run_refused,
        "qasm": lambda text: zetac.compile_file(saved(text, ".qasm"), optimize=0),
        "python": lambda text: exec(compile(text, page.name, "exec"), namespace),
        "console": run_console,
    }
    for kind, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if kind not in NOT_RUN:
            runners[kind](text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose):
        file, _, anchor = target.partition("#")
        linked = page.parent / file if file else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
