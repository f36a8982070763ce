"""Tells a ζ program, a circuit and a graph apart."""

from __future__ import annotations

import os
import re
from enum import Enum, auto

from zetac.source import Source


class FileKind(Enum):
    PROGRAM = auto()
    CIRCUIT = auto()
    GRAPH = auto()


QASM_COMMENT = r"//.*|/\*(?s:.*?)(?:\*/|\Z)"
_BY_SUFFIX = {
    ".zeta": FileKind.PROGRAM,
    **dict.fromkeys((".qasm", ".qasm2", ".qasm3", ".inc"), FileKind.CIRCUIT),
    **dict.fromkeys((".zxg", ".json"), FileKind.GRAPH),
}
_QASM_START = re.compile(
    rf'(?:[\s\u200b-\u200f\u2060\ufeff]|{QASM_COMMENT})*+(?:OPENQASM\b|include\s*"|qreg\s)'
)


def kind_of(source: Source) -> FileKind:
    """The file's suffix decides what it holds; failing that, its first words do."""
    if source.path and source.path.suffix.lower() in _BY_SUFFIX:
        return _BY_SUFFIX[source.path.suffix.lower()]
    if _QASM_START.match(source.text):
        return FileKind.CIRCUIT
    return FileKind.GRAPH if re.match(r'\s*\{\s*"', source.text) else FileKind.PROGRAM


def names_a_file(text: str) -> bool:
    """No program looks like this, since a dot in a term follows a binder."""
    if "\n" in text or os.path.splitext(text)[1].lower() not in _BY_SUFFIX:
        return False
    return os.path.isfile(text) or re.fullmatch(r"[-./:\w]+", text, re.ASCII) is not None
