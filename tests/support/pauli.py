"""Seeded circuits for the passes on Pauli rotations."""

import random

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.phase import EIGHTHS, ZERO


def random_circuit(width, size, seed, angles=EIGHTHS):
    rng = random.Random(seed)
    gates = []
    for op in rng.choices(list(Op), weights=[4, 1, 5, 6, 1, 1], k=size):
        qubits = tuple(rng.sample(range(width), 1 + (op >= Op.CX)))
        gates.append(Gate(op, qubits, rng.choice(angles) if op in (Op.P, Op.GADGET) else ZERO))
    return Circuit.unitary(width, gates)
