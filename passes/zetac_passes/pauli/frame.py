"""Pauli strings as pairs of bit masks, and what a Clifford circuit makes of them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from zetac_passes.circuit import Gate, Op
from zetac_passes.gf2 import ones
from zetac_passes.phase import HALF_PI

Pauli = tuple[int, int, int]
"""(x, z, k) is i^k · X^x · Z^z, with bit q for qubit q."""


def product(left: Pauli, right: Pauli) -> Pauli:
    x, z, k = left
    u, w, j = right
    return x ^ u, z ^ w, (k + j + 2 * (z & u).bit_count()) & 3


def anticommute(left: Pauli, right: Pauli) -> bool:
    return bool(((left[0] & right[1]) ^ (left[1] & right[0])).bit_count() & 1)


def is_negative(pauli: Pauli) -> bool:
    """Whether this Hermitian operator is minus a string of I, X, Y and Z."""
    x, z, k = pauli
    return bool((k - (x & z).bit_count()) & 2)


def is_clifford(gate: Gate) -> bool:
    # `eighths` is -1, which is odd, for every angle that is no multiple of π/4.
    return not gate.phase.eighths & 1


def onto_z(x: int, z: int) -> tuple[list[Gate], int]:
    """Gates that take a Pauli string to Z on one qubit, sign kept, and that qubit."""
    gates = [Gate(Op.P, (q,), -HALF_PI) for q in ones(x & z)] + [Gate(Op.H, (q,)) for q in ones(x)]
    *others, last = ones(x | z)
    return gates + [Gate(Op.CX, (q, last)) for q in others], last


class Frame:
    """For the Clifford gates C applied so far, `xs[q]` is C†·X_q·C and `zs[q]` is C†·Z_q·C.

    This fixes C up to its global phase, which `stabiliser.clifford_phase` recovers.
    """

    def __init__(self, width: int, gates: Iterable[Gate] = ()) -> None:
        self.xs: list[Pauli] = [(1 << q, 0, 0) for q in range(width)]
        self.zs: list[Pauli] = [(0, 1 << q, 0) for q in range(width)]
        for gate in gates:
            self.apply(gate)

    def apply(self, gate: Gate) -> None:
        op, qubits, phase = gate
        xs, zs, a = self.xs, self.zs, qubits[0]
        if op is Op.CX:
            b = qubits[1]
            xs[a], zs[b] = product(xs[a], xs[b]), product(zs[a], zs[b])
        elif op is Op.H:
            xs[a], zs[a] = zs[a], xs[a]
        elif op is Op.CZ:
            b = qubits[1]
            xs[a], xs[b] = product(xs[a], zs[b]), product(xs[b], zs[a])
        elif op is Op.X:
            x, z, k = zs[a]
            zs[a] = x, z, k ^ 2
        else:
            quarters = phase.eighths >> 1
            axis = self.parity(qubits)
            for q in qubits:
                x, z, k = product(xs[q], axis) if quarters & 1 else xs[q]
                xs[q] = x, z, (k - quarters) & 3

    def parity(self, qubits: tuple[int, ...]) -> Pauli:
        """The product of Z on these qubits, pulled back to the start of the circuit."""
        if len(qubits) == 1:
            return self.zs[qubits[0]]
        return reduce(product, [self.zs[q] for q in qubits])

    def image(self, pauli: Pauli) -> Pauli:
        """C†·pauli·C."""
        x, z, k = pauli
        factors = [self.xs[q] for q in ones(x)] + [self.zs[q] for q in ones(z)]
        return reduce(product, factors, (0, 0, k))

    @property
    def is_identity(self) -> bool:
        return all(
            x == (1 << q, 0, 0) and z == (0, 1 << q, 0)
            for q, (x, z) in enumerate(zip(self.xs, self.zs, strict=True))
        )
