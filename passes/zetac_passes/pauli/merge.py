"""Merging rotations about one Pauli axis across Clifford gates (arXiv 1903.12456)."""

from __future__ import annotations

from dataclasses import replace

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.pauli.frame import Frame, is_clifford


def merge_rotations(circuit: Circuit) -> Circuit:
    """Move each rotation into the next about its axis, if it commutes with those between.

    The unitary, phase included, is unchanged, and so is every gate but P and GADGET. One sweep
    finds every merge: a rotation that leaves commuted with all after it, so it blocked none.
    """
    merger = _Merger(circuit)
    for gate in circuit.gates:
        merger.add(gate)
    return replace(circuit, gates=[g for g in merger.gates if g], phase=merger.phase)


class _Merger:
    """Above bit `width`, a row's z mask lists the rotations that the row anticommutes with.

    Anticommuting is linear, so the frame's own products keep those lists up to date.
    """

    def __init__(self, circuit: Circuit) -> None:
        self.frame = Frame(circuit.width)
        self.qubit_mask = (1 << circuit.width) - 1
        self.phase = circuit.phase
        self.gates: list[Gate | None] = []
        self.next_bit = circuit.width
        self.live = 0
        # By axis, oldest first: a rotation's bit, its power of i, its place in `gates`, its gate.
        self.rotations: dict[tuple[int, int], list[tuple[int, int, int, Gate]]] = {}

    def add(self, gate: Gate) -> None:
        if not is_clifford(gate):
            gate = self._merged(gate)
        if is_clifford(gate):
            self.frame.apply(gate)
        if gate.phase or gate.op not in (Op.P, Op.GADGET):
            self.gates.append(gate)

    def _merged(self, gate: Gate) -> Gate:
        x, z, k = self.frame.parity(gate.qubits)
        same_axis = self.rotations.setdefault((x, z & self.qubit_mask), [])
        if same_axis and (z & self.live).bit_length() <= same_axis[-1][0]:
            bit, earlier_k, place, earlier = same_axis.pop()
            self.live ^= 1 << bit
            self.gates[place] = None
            if earlier_k == k:
                gate = Gate(gate.op, gate.qubits, gate.phase + earlier.phase)
            else:
                gate = Gate(gate.op, gate.qubits, gate.phase - earlier.phase)
                self.phase += earlier.phase
        if not is_clifford(gate):
            same_axis.append((self.next_bit, k, len(self.gates), gate))
            self._record(gate.qubits)
        return gate

    def _record(self, qubits: tuple[int, ...]) -> None:
        flag = 1 << self.next_bit
        self.next_bit += 1
        self.live |= flag
        for q in qubits:
            x, z, k = self.frame.xs[q]
            self.frame.xs[q] = x, z | flag, k
