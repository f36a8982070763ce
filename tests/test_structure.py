"""Imports point one way, and start-up stays light."""

import ast
import subprocess
import sys

import networkx
import pytest

from support.cli import ROOT
from zetac import limits

# Each module or folder may import only what stands before it in its list.
ORDER = {
    "": "zetac_passes zetac",
    "zetac_passes": """errors verdict options jit gf2 phase scalar diagram circuit cost contraction
        interop pauli polish stretches plugin zx extraction pipeline control equivalence
        __init__""",
    "zetac": """source phrases diagnostics libraries limits trampoline collector walking formats
        syntax core expansion checker lowering frontend equations bindings inputs size checks draw
        run compiled driver api editor terminal repl notebook cli __init__ __main__""",
    "zetac.run": """notices histogram result ibm tracking devices experiment sampling simulation
        routing plan hardware launch __init__""",
}
# Jupyter asks a result to display itself.
UPWARD = {("zetac.compiled", "zetac.notebook"), ("zetac.run.result", "zetac.notebook")}
MODULES = {
    ".".join(path.relative_to(package.parent).with_suffix("").parts): path
    for package in (ROOT / "zetac", ROOT / "passes" / "zetac_passes")
    for path in package.rglob("*.py")
}


def imported(path):
    """The modules of ours that a file uses when it runs, inside its functions too."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    guards = [n for n in ast.walk(tree) if isinstance(n, ast.If) and "TYPE_CH" in ast.dump(n.test)]
    for_types = {node for guard in guards for node in ast.walk(guard)}
    for node in set(ast.walk(tree)) - for_types:
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for name in (prefix + alias.name for alias in node.names):
                readings = (name, f"{name}.__init__", prefix[:-1], f"{prefix}__init__")
                yield from [reading for reading in readings if reading in MODULES][:1]


@pytest.fixture(scope="module")
def imports():
    return {(own, other) for own, path in MODULES.items() for other in imported(path)} - UPWARD


def points_up(own, other):
    ours, theirs = own.split("."), other.split(".")
    depth = next(k for k, part in enumerate(ours) if part != theirs[k])
    order = ORDER.get(".".join(ours[:depth]), "").split()
    return bool(order) and order.index(theirs[depth]) > order.index(ours[depth])


def test_imports_point_one_way(imports):
    assert ("zetac.driver", "zetac_passes.pipeline") in imports
    assert [pair for pair in sorted(imports) if points_up(*pair)] == []


def test_no_modules_import_each_other(imports):
    assert next(networkx.simple_cycles(networkx.DiGraph(imports)), None) is None


@pytest.mark.parametrize("arguments", [["--help"], ["check", "a.zeta"]])
def test_help_and_check_load_no_heavy_library(tmp_path, arguments):
    (tmp_path / "b.qasm").write_text("OPENQASM 2.0; qreg q[2]; CX q[0], q[1];")
    (tmp_path / "a.zeta").write_text('import "b.qasm" as U  def main = ctrl[U >> adj[qft[2]]]')
    command = [sys.executable, "-X", "importtime", "-m", "zetac", *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "click" in loaded
    assert not loaded & {"numba", "numpy", "pyzx", "qiskit", "qiskit_aer", "qiskit_ibm_runtime"}


def test_the_docs_state_every_limit():
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    for limit in vars(limits).values():
        if isinstance(limit, limits.Limit):
            assert f"| `{limit.variable}` | {limit.default:,} |" in page
