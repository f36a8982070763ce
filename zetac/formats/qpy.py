"""Writes Qiskit's QPY format, with the same bytes each time."""

from __future__ import annotations

import io
import re

from qiskit import QuantumCircuit, qpy

from zetac.walking import walk

_VERSION = 16  # the writer of later versions lists parameters and registers in a random order


def write_qpy(circuit: QuantumCircuit) -> bytes:
    buffer = io.BytesIO()
    qpy.dump(circuit.copy("zetac"), buffer, version=_VERSION)
    names = {step.name.encode() for step, _ in walk(circuit) if not step.is_standard_gate()}
    return _renumbered(buffer.getvalue(), sorted(names)) if names else buffer.getvalue()


def _renumbered(data: bytes, names: list[bytes]) -> bytes:
    """Each use of a gate that is not Qiskit's has a random suffix, which only tells it apart."""
    numbers: dict[bytes, int] = {}
    pattern = b"(%b)_([0-9a-f]{32})" % b"|".join(map(re.escape, names))
    return re.sub(
        pattern, lambda m: b"%b_%032x" % (m[1], numbers.setdefault(m[2], len(numbers))), data
    )
