"""A circuit as Pauli rotations followed by a Clifford."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from zetac_passes.circuit import Circuit, Gate, inverse
from zetac_passes.pauli.frame import Frame, is_clifford, is_negative
from zetac_passes.pauli.merge import merge_rotations
from zetac_passes.pauli.stabiliser import clifford_phase
from zetac_passes.phase import ZERO, Phase


class Rotation(NamedTuple):
    """e^{i·phase} on the -1 eigenspace of a Pauli string, which has Y where both masks are set."""

    x: int
    z: int
    phase: Phase

    def commutes(self, other: Rotation) -> bool:
        return not ((self.x & other.z) ^ (self.z & other.x)).bit_count() & 1


@dataclass(frozen=True)
class Rotations:
    """e^{i·phase} times the `rotations`, first to last, and then the gates of `clifford`."""

    width: int
    rotations: list[Rotation]
    clifford: list[Gate]
    frame: Frame  # of `clifford`
    phase: Phase

    @staticmethod
    def of(circuit: Circuit) -> Rotations:
        """The circuit's whole unitary. No rotation is Clifford, and no two can merge."""
        circuit = merge_rotations(circuit)
        frame, phase = Frame(circuit.width), circuit.phase
        rotations, clifford = [], []
        for gate in circuit.gates:
            if is_clifford(gate):
                frame.apply(gate)
                clifford.append(gate)
                continue
            x, z, _ = axis = frame.parity(gate.qubits)
            if is_negative(axis):
                rotations.append(Rotation(x, z, -gate.phase))
                phase += gate.phase
            else:
                rotations.append(Rotation(x, z, gate.phase))
        return Rotations(circuit.width, rotations, clifford, frame, phase)

    def adjoint(self) -> Rotations:
        """(C·R)† is R†·C†, which is C† after the rotations C·R†·C†."""
        clifford = inverse(self.clifford)
        frame, phase = Frame(self.width, clifford), -self.phase
        rotations = []
        for x, z, angle in reversed(self.rotations):
            x, z, _ = axis = frame.image((x, z, (x & z).bit_count() & 3))
            rotations.append(Rotation(x, z, angle if is_negative(axis) else -angle))
            phase -= angle if is_negative(axis) else ZERO
        return Rotations(self.width, rotations, clifford, frame, phase)

    def identity_phase(self) -> Phase | None:
        """φ if this is e^{iφ} times the identity.

        None shows that it is not only if `rotations` is empty: rotations may cancel in other ways.
        """
        if self.rotations or not self.frame.is_identity:
            return None
        return self.phase + clifford_phase(self.width, self.clifford)
