"""Which rotations have to wait for which."""

from __future__ import annotations

from collections.abc import Sequence

from zetac_passes.gf2 import ones
from zetac_passes.pauli.rotations import Rotation


def ancestors(width: int, rotations: Sequence[Rotation]) -> list[int]:
    """For each rotation, a mask of those that lead to it by a chain of anticommuting pairs."""
    with_x, with_z = [0] * width, [0] * width
    result: list[int] = []
    for number, (x, z, _) in enumerate(rotations):
        direct = found = 0
        xs, zs = ones(x), ones(z)
        for qubit in xs:
            direct ^= with_z[qubit]
        for qubit in zs:
            direct ^= with_x[qubit]
        while direct:
            latest = direct.bit_length() - 1
            found |= result[latest] | 1 << latest
            direct &= ~found
        result.append(found)
        for qubit in xs:
            with_x[qubit] |= 1 << number
        for qubit in zs:
            with_z[qubit] |= 1 << number
    return result
