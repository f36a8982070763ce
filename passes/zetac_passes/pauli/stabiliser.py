"""The global phase of a Clifford circuit, which a tableau forgets.

The circuit is run on |0…0⟩ in the CH form of Bravyi et al. (arXiv 1808.00128, section 4.1).
"""

from __future__ import annotations

from collections.abc import Iterable

from zetac_passes.circuit import Gate, Op
from zetac_passes.pauli.frame import Frame, Pauli
from zetac_passes.phase import EIGHTHS, Phase


def clifford_phase(width: int, gates: Iterable[Gate]) -> Phase:
    """The phase φ of Clifford gates that are known to take |0…0⟩ to e^{iφ}|0…0⟩."""
    state = _State(width)
    for gate in gates:
        if gate.op is Op.H:
            state.hadamard(gate.qubits[0])
        elif gate.op is Op.X:
            state.flip(gate.qubits[0])
        else:
            state.frame.apply(gate)
    if state.hadamards or state.bits:
        raise ValueError("the gates do not return to |0…0⟩")
    return EIGHTHS[state.eighths & 7]


class _State:
    """e^{iπ·eighths/4} · C · H^hadamards |bits⟩, where the Clifford C of `frame` fixes |0…0⟩."""

    def __init__(self, width: int) -> None:
        self.frame = Frame(width)
        self.hadamards = self.bits = self.eighths = 0

    def flip(self, qubit: int) -> None:
        self.bits, quarters = self._image(self.frame.xs[qubit])
        self.eighths += 2 * quarters

    def hadamard(self, qubit: int) -> None:
        """H is (X + Z)/√2, which leaves a sum of two basis states to be made one again."""
        first, first_quarters = self._image(self.frame.xs[qubit])
        second, second_quarters = self._image(self.frame.zs[qubit])
        if first == second:
            self.bits = first
            ahead = (second_quarters - first_quarters) & 3 == 1
            self.eighths += 2 * first_quarters + (1 if ahead else -1)
            return
        plain, turned = (first ^ second) & ~self.hadamards, (first ^ second) & self.hadamards
        pivot = (plain & -plain) or (turned & -turned)
        if first & pivot:
            first, first_quarters, second_quarters = second, second_quarters, first_quarters
        # Gates controlled by the pivot leave H^hadamards (|first⟩ + i^quarters |first ^ pivot⟩).
        quarters = (second_quarters - first_quarters) & 3
        self.eighths += 2 * first_quarters
        self.bits = first
        if plain:
            self._absorb_fan_out(pivot, plain ^ pivot, turned, quarters)
            self.hadamards |= pivot
            return
        self._absorb_fan_in(pivot, turned ^ pivot)
        if quarters & 1:
            # H(|0⟩ ± i|1⟩) is e^{±iπ/4}(|0⟩ ∓ i|1⟩).
            self.eighths += 2 - quarters
            self._absorb_fan_out(pivot, 0, 0, -quarters & 3)
        else:
            self.hadamards ^= pivot
            self.bits |= pivot if quarters else 0

    def _image(self, pauli: Pauli) -> tuple[int, int]:
        """(b, k) such that pauli · H^hadamards |bits⟩ is i^k · H^hadamards |b⟩."""
        x, z, k = pauli
        swapped = (x ^ z) & self.hadamards
        signs = (x & z & self.hadamards).bit_count() + ((z ^ swapped) & self.bits).bit_count()
        return self.bits ^ x ^ swapped, k + 2 * signs

    def _absorb_fan_out(self, pivot: int, flipped: int, signed: int, quarters: int) -> None:
        """Put i^quarters · X^flipped · Z^signed, controlled by the pivot, at the start of C."""
        phased = pivot if quarters & 1 else 0
        for rows in (self.frame.xs, self.frame.zs):
            for q, (x, z, k) in enumerate(rows):
                if x & pivot or z & flipped or x & signed:
                    crossings = (x & signed).bit_count()
                    if ((z & flipped).bit_count() + crossings) & 1:
                        z ^= pivot
                    if x & pivot:
                        x, z, k = x ^ flipped, z ^ signed ^ phased, k + 2 * crossings - quarters
                    rows[q] = x, z, k & 3

    def _absorb_fan_in(self, pivot: int, controls: int) -> None:
        """Put a CX from each control to the pivot at the start of C."""
        if not controls:
            return
        for rows in (self.frame.xs, self.frame.zs):
            for q, (x, z, k) in enumerate(rows):
                if z & pivot or x & controls:
                    odd = (x & controls).bit_count() & 1
                    rows[q] = x ^ pivot if odd else x, z ^ controls if z & pivot else z, k
