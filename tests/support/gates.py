"""Shorthand for circuits in the tests of polishing."""

import random

import numpy as np

from support.judges import block
from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.phase import EIGHTHS, Phase


def h(qubit):
    return Gate(Op.H, (qubit,))


def x(qubit):
    return Gate(Op.X, (qubit,))


def p(qubit, phase):
    return Gate(Op.P, (qubit,), phase)


def cx(control, target):
    return Gate(Op.CX, (control, target))


def toffoli(a, b, c):
    t, tdg = EIGHTHS[1], EIGHTHS[7]
    half = [cx(b, c), p(c, tdg), cx(a, c), p(c, t)]
    return [h(c), *half, *half, h(c), p(b, t), cx(a, b), p(a, t), p(b, tdg), cx(a, b)]


def random_circuit(width, size, seed, radians=False):
    """CX, H and rotations, which are multiples of π/4 unless `radians`."""
    rng = random.Random(seed)
    gates = []
    for kind in rng.choices("hpcc" if width > 1 else "hp", k=size):
        qubit = rng.randrange(width)
        if kind == "c":
            gates.append(cx(*rng.sample(range(width), 2)))
        else:
            angle = Phase(radians=rng.random()) if radians else rng.choice(EIGHTHS[1:])
            gates.append(h(qubit) if kind == "h" else p(qubit, angle))
    return Circuit.unitary(width, gates)


def assert_same_block(found, wanted):
    """Exactly: neither the phase nor the scale may differ."""
    assert found.width == wanted.width
    np.testing.assert_allclose(block(found), block(wanted), atol=1e-10, rtol=0)


def pairs(circuit):
    return {frozenset(gate.qubits) for gate in circuit.gates if len(gate.qubits) == 2}
