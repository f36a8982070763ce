"""How many qubits an OpenQASM file declares, found without loading Qiskit."""

from __future__ import annotations

import re

from zetac.formats.qasm.code import Code
from zetac.limits import WIRES
from zetac.source import Source

_DECLARATION = re.compile(
    r"\bqreg\s+\w+\s*(?:\[([^\]]*)\])?\s*;|\bqubit\b\s*(?:\[([^\]]*)\])?\s*\w+\s*;"
)


def declared_qubits(source: Source) -> int:
    code = Code(source)
    width = max((int(index) + 1 for index in re.findall(r"\$(\d+)", code.text)), default=0)
    for declaration in _DECLARATION.finditer(code.text):
        size = (declaration[1] or declaration[2] or "1").strip()
        if not size.isdecimal():
            # Only the full reader works out an expression.
            from zetac.formats.qasm.reader import read_qasm

            return int(read_qasm(source).num_qubits)
        width += int(size)
        WIRES.check(width, code.span(declaration.start(), len(declaration[0])))
    return width
