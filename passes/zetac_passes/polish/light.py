"""The passes of level 1, which take near-linear time and load no library."""

from __future__ import annotations

from zetac_passes.circuit import Circuit
from zetac_passes.pauli.merge import merge_rotations
from zetac_passes.polish.ancillas import use_ancillas
from zetac_passes.polish.cancel import cancel
from zetac_passes.polish.pieces import Pieces
from zetac_passes.polish.words import shorten_words

_MOST_ROUNDS = 4
_WIDEST = 8192  # a tableau takes the square of the width


def tidy(circuit: Circuit) -> Circuit:
    """The block is unchanged, phase included. No two wires are joined that were not."""
    if circuit.width > _WIDEST:
        pieces = Pieces(cancel(circuit))
        return cancel(pieces.joined([tidy(piece) for piece in pieces.circuits]))
    circuit = merge_rotations(circuit)
    for _ in range(_MOST_ROUNDS):
        size = len(circuit.gates)
        circuit = shorten_words(cancel(use_ancillas(circuit)))
        if 100 * len(circuit.gates) >= 99 * size:
            break
    return circuit
