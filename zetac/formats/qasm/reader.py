"""Reads OpenQASM 2 and 3 through Qiskit, into standard gates with finite angles."""

from __future__ import annotations

from typing import TYPE_CHECKING

from zetac.diagnostics import Diagnostic, fault
from zetac.formats.qasm.code import Code
from zetac.source import Source

if TYPE_CHECKING:
    from qiskit import QuantumCircuit


def read_qasm(source: Source, warnings: list[Diagnostic] | None = None) -> QuantumCircuit:
    """The file's own gates are inlined, so that nothing later can mistake one by its name."""
    code = Code(source)
    if not code.text.strip():
        raise fault(
            f"{source.name} holds no program", "an OpenQASM file begins with `OPENQASM 2.0;`"
        )
    if code.version == 2:
        from zetac.formats.qasm.loader2 import load as load2

        loaded = load2(code)
    else:
        from zetac.formats.qasm.loader3 import load as load3

        loaded = load3(code, [] if warnings is None else warnings)
    circuit = loaded.inlined()
    circuit.name = "main"
    return circuit
