import io

import pytest
from qiskit import qpy

import zetac
from zetac.formats.qpy import write_qpy


@pytest.mark.parametrize(
    "source",
    [
        "param a, b, w[3]  def main = RZ[a + 2*b + w[1]] >> RX[b - w[2]] >> P[a]",
        "param a, b  def main = ζx:3. ⟨G[a + b] x, G[0.3] x[0..2], G[a] x[1..3], x⟩",
        'OPENQASM 3; include "stdgates.inc"; input float a; qubit q; rz(a) q;',
        "OPENQASM 2.0; opaque mine a; qreg q[2]; creg c[1]; mine q[0]; if (c == 1) mine q[1];",
    ],
)
def test_the_bytes_repeat_and_load_as_the_circuit(source):
    circuits = [zetac.compile(source, optimize=1, gadgets=True).circuit for _ in range(4)]
    (data,) = set(map(write_qpy, circuits))
    (loaded,) = qpy.load(io.BytesIO(data))
    assert loaded.decompose("gadget*") == circuits[0].decompose("gadget*")
