"""Imports point one way, and start-up stays light."""

import ast
import subprocess
import sys

import pytest

from support.cli import ROOT
from zetac import limits

# A module or folder may import only what stands before it.
ORDER = {
    "zetac_passes": """errors verdict options jit gf2 phase scalar diagram circuit cost contraction
        interop pauli polish stretches plugin zx extraction pipeline control equivalence
        __init__""",
    "zetac": """source diagnostics limits trampoline collector formats syntax core expansion checker
        lowering frontend equations inputs size checks draw run compiled driver api editor terminal
        repl notebook cli __init__ __main__""",
}
# Jupyter asks a result to display itself.
UPWARD = {("zetac.compiled", "zetac.notebook"), ("zetac.run", "zetac.notebook")}
RANK = {
    name: rank
    for rank, name in enumerate(f"{top}.{part}" for top in ORDER for part in ORDER[top].split())
}


def imported(path):
    """The folders and top-level modules of ours that a file uses when it runs."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    guards = [n for n in ast.walk(tree) if isinstance(n, ast.If) and "TYPE_CH" in ast.dump(n.test)]
    for_types = {node for guard in guards for node in ast.walk(guard)}
    for node in set(ast.walk(tree)) - for_types:
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                top, part, *_ = f"{prefix}{alias.name}.__init__".split(".")
                if top in ORDER:
                    yield f"{top}.{part}" if f"{top}.{part}" in RANK else f"{top}.__init__"


@pytest.mark.parametrize("package", [ROOT / "zetac", ROOT / "passes" / "zetac_passes"])
def test_imports_point_one_way(package):
    upward = set()
    for path in package.rglob("*.py"):
        own = f"{package.name}.{path.relative_to(package).with_suffix('').parts[0]}"
        upward |= {(own, other) for other in imported(path) if RANK[other] > RANK[own]}
    assert upward <= UPWARD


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
