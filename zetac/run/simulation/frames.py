"""Many shots of a Clifford circuit from one, by Pauli frames (Gidney, arXiv 2103.02202).

Aer's stabiliser method measures each shot afresh, which takes seconds at 500 qubits. Any shot
differs from a reference shot by a random stabiliser of the start, carried through the circuit.
"""

from __future__ import annotations

from collections import Counter
from random import Random

import numpy as np
from qiskit import QuantumCircuit

CLIFFORD_GATES = ("x", "y", "z", "h", "s", "sdg", "cx", "cz")


def varied(circuit: QuantumCircuit, reference: int, shots: int, random: Random) -> Counter[int]:
    """Outcomes with the circuit's own distribution, given one that is possible."""
    qubit_at = {qubit: k for k, qubit in enumerate(circuit.qubits)}
    # Bit s of each number belongs to shot s.
    x = [0] * circuit.num_qubits
    z = [random.getrandbits(shots) for _ in x]
    flips = [0] * circuit.num_clbits
    for step in circuit.data:
        name, a, b = step.name, qubit_at[step.qubits[0]], qubit_at[step.qubits[-1]]
        if name == "h":
            x[a], z[a] = z[a], x[a]
        elif name in ("s", "sdg"):
            z[a] ^= x[a]
        elif name == "cx":
            x[b] ^= x[a]
            z[a] ^= z[b]
        elif name == "cz":
            z[a] ^= x[b]
            z[b] ^= x[a]
        elif name == "measure":
            flips[circuit.find_bit(step.clbits[0]).index] = x[a]
            z[a] = random.getrandbits(shots)
        elif name == "reset":
            x[a], z[a] = 0, random.getrandbits(shots)
    return Counter(reference ^ flip for flip in _transposed(flips, shots))


def _transposed(rows: list[int], length: int) -> list[int]:
    size = (length + 7) // 8
    packed = np.frombuffer(b"".join(row.to_bytes(size, "little") for row in rows), np.uint8)
    bits = np.unpackbits(packed.reshape(len(rows), size), axis=1, count=length, bitorder="little")
    columns = np.packbits(bits.T, axis=1, bitorder="little")
    data, width = columns.tobytes(), columns.shape[1]
    return [int.from_bytes(data[at : at + width], "little") for at in range(0, len(data), width)]
