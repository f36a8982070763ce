"""Each bad program in messages.txt stands above its exact message.

To rewrite the messages after a change of wording, run this file as a script and read the diff.
"""

import re
import tempfile
from contextlib import chdir
from functools import cache
from pathlib import Path

import pytest

from zetac.checker import errors as checker_errors
from zetac.diagnostics import Diagnostic, ZetaError
from zetac.expansion import errors as expansion_errors
from zetac.frontend import load
from zetac.lowering import errors as lowering_errors
from zetac.source import Source
from zetac.syntax import errors as syntax_errors

SNAPSHOTS = Path(__file__).with_name("messages.txt")
CASES = re.findall(
    r"(?ms)^=== ([^\n]*)\n(.*?)^---\n(.*?)(?=^=== |\Z)", SNAPSHOTS.read_text("utf-8")
)
FILES = {
    "one.zeta": 'import "two.zeta"\n',
    "two.zeta": 'def f = H\nimport "one.zeta"\n',
    "lib.zeta": "def f = H\ndef wide[n] = CNOT @ (0, n)\n",
    "other.zeta": "def f = T\n",
    "broken.zeta": "def f = ⟨H\n",
    "measures.qasm": "OPENQASM 2.0;\nqreg q[1];\ncreg c[1];\nmeasure q -> c;\nU(1,0,0) q;\n",
}


@cache
def diagnostics(title, program):
    """A title may end in `-D name=value`."""
    values = dict(re.findall(r"-D (\S+)=(\S+)", title))
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text, "utf-8")
        try:
            loaded = load(Source(program, "prog.zeta"), values)
            return loaded.lower().warnings or loaded.check().warnings
        except ZetaError as error:
            return [error.diagnostic]


def message(title, program):
    return "".join(found.render() + "\n" for found in diagnostics(title, program)) + "\n"


@pytest.mark.parametrize(("title", "program", "expected"), CASES, ids=[case[0] for case in CASES])
def test_the_message_is_exactly_this(title, program, expected):
    assert expected.strip()
    assert message(title, program) == expected


def test_every_kind_of_diagnostic_has_a_snapshot():
    modules = syntax_errors, expansion_errors, checker_errors, lowering_errors
    kinds = {
        kind
        for module in modules
        for kind in vars(module).values()
        if isinstance(kind, type) and issubclass(kind, Diagnostic) and hasattr(kind, "title")
    }
    shown = {type(found) for title, program, _ in CASES for found in diagnostics(title, program)}
    assert kinds - shown == set()


if __name__ == "__main__":
    blocks = (
        f"=== {title}\n{program}---\n{message(title, program)}" for title, program, _ in CASES
    )
    SNAPSHOTS.write_text("".join(blocks), "utf-8")
