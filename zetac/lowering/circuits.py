"""An imported OpenQASM file as a diagram."""

from __future__ import annotations

from dataclasses import replace

from zetac.core import terms as core
from zetac.diagnostics import Note, ZetaError
from zetac.expansion.errors import BadImport
from zetac_passes.diagram import Diagram
from zetac_passes.errors import DiagramError


def imported_diagram(circuit: core.Circuit) -> Diagram:
    from zetac.formats.qasm.reader import read_qasm
    from zetac_passes.interop.importing import from_qiskit

    name, span = circuit.source.name, circuit.imported_at
    try:
        diagram = from_qiskit(read_qasm(circuit.source)).to_diagram()
    except DiagramError as error:
        advice = "only a unitary circuit can be a term: remove its measurements and resets"
        raise ZetaError(BadImport(span, advice, f"cannot import {name}: {error}")) from None
    except ZetaError as error:
        notes = (*error.diagnostic.notes, Note(span, "imported here"))
        raise ZetaError(replace(error.diagnostic, notes=notes)) from None
    if len(diagram.inputs) != circuit.qubits:
        advice = "declare every qubit in the file itself, with `qreg` or `qubit[n]`"
        raise ZetaError(BadImport(span, advice, f"cannot tell how many qubits {name} has"))
    return diagram
