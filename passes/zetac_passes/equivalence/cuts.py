"""Makes a circuit comparable by cutting its wires at measurements, resets and conditions."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Barrier, ClassicalRegister, Clbit, Delay, Measure, Store

from zetac_passes.circuit import Circuit, Gate, relabelled
from zetac_passes.interop.angles import Symbols
from zetac_passes.interop.importing import append_standard
from zetac_passes.interop.inlining import Leaf, leaves, with_inlined_blocks
from zetac_passes.phase import total

Segment = tuple[int, int]  # a qubit, and the number of cuts on it so far


@dataclass(frozen=True)
class Cut:
    """A unitary with one wire for each segment, and the instructions that stood at the cuts.

    Two circuits with equal `unitary`s, whose `fences` match, do the same. A measurement with
    nothing after it makes no cut, and is in `readout` as a qubit and a classical bit.
    """

    unitary: Circuit
    fences: list[Leaf]
    readout: list[tuple[int, int]]

    @staticmethod
    def of(circuit: QuantumCircuit, symbols: Symbols) -> Cut:
        steps = [
            leaf
            for leaf in leaves(circuit)
            if leaf.instruction.is_standard_gate()
            or not isinstance(leaf.instruction.operation, Barrier | Delay)
        ]
        every_bit = tuple(range(circuit.num_clbits))
        steps = [
            leaf._replace(clbits=leaf.clbits + every_bit) if _may_hide_bits(leaf) else leaf
            for leaf in steps
        ]
        steps, readout = _without_readout(steps)
        cuts = [0] * circuit.num_qubits
        gates: list[Gate] = []
        fences, phases = [], []
        wires: dict[Segment, int] = {(q, 0): q for q in range(circuit.num_qubits)}
        for leaf in steps:
            if leaf.instruction.is_standard_gate():
                qubits = tuple(wires[q, cuts[q]] for q in leaf.qubits)
                phases.append(append_standard(gates, leaf.instruction, qubits, symbols))
                continue
            fences.append(leaf._replace(instruction=with_inlined_blocks(leaf.instruction)))
            for q in leaf.qubits:
                cuts[q] += 1
                wires[q, cuts[q]] = len(wires)
        # Fences on different qubits may come in either order, so number the segments by place.
        ordered = sorted(wires, key=lambda segment: segment[::-1])
        renamed = {wires[segment]: k for k, segment in enumerate(ordered)}
        gates = relabelled(gates, renamed)
        return Cut(Circuit.unitary(len(wires), gates, total(phases)), fences, readout)


def matched_bodies(first: Cut, second: Cut) -> list[tuple[QuantumCircuit, QuantumCircuit]] | None:
    """The control-flow bodies that are left to compare, or None if the fences do not match."""
    ours, theirs = _by_place(first.fences), _by_place(second.fences)
    if ours.keys() != theirs.keys():
        return None
    bodies: list[tuple[QuantumCircuit, QuantumCircuit]] = []
    for place, one in ours.items():
        other = theirs[place]
        if getattr(one, "blocks", ()) and getattr(other, "blocks", ()):
            if len(one.blocks) != len(other.blocks):
                return None
            bodies += zip(one.blocks, other.blocks, strict=True)
            one, other = (
                op.replace_blocks([_emptied(body) for body in op.blocks]) for op in (one, other)
            )
        if one != other or _choice(one) != _choice(other):
            return None
    return bodies


def _may_hide_bits(leaf: Leaf) -> bool:
    """Qiskit lets a condition or a store use classical bits that the instruction does not list."""
    instruction = leaf.instruction
    if not instruction.is_control_flow():
        return not instruction.is_standard_gate() and isinstance(instruction.operation, Store)
    condition, target, _ = _choice(instruction.operation)
    tested = target if condition is None else condition
    tested = tested[0] if isinstance(tested, tuple) else tested
    if isinstance(tested, Clbit | ClassicalRegister):
        bits = [tested] if isinstance(tested, Clbit) else tested
        return not set(instruction.clbits).issuperset(bits)
    return tested is not None


def _by_place(fences: list[Leaf]) -> dict[tuple[Any, ...], Any]:
    """Each operation, under its bits and its turn on each of them."""
    turns: dict[tuple[str, int], int] = defaultdict(int)
    placed = {}
    for leaf in fences:
        # A classical variable is no bit, so whatever may use one keeps its turn among the others.
        shared = leaf.instruction.is_control_flow() or not leaf.qubits
        bits = [*(("q", q) for q in leaf.qubits), *(("c", c) for c in leaf.clbits)]
        bits += [("variables", 0)] * shared
        placed[tuple((bit, turns[bit]) for bit in bits)] = leaf.instruction.operation
        for bit in bits:
            turns[bit] += 1
    return placed


def _choice(operation: Any) -> tuple[Any, ...]:
    """What picks a branch, which Qiskit's `==` on operations leaves out."""
    cases = [values for values, _ in getattr(operation, "cases_specifier", tuple)()]
    return getattr(operation, "condition", None), getattr(operation, "target", None), cases


def _emptied(body: QuantumCircuit) -> QuantumCircuit:
    empty = body.copy_empty_like()
    empty.global_phase = 0
    return empty


def _without_readout(steps: list[Leaf]) -> tuple[list[Leaf], list[tuple[int, int]]]:
    kept, readout = [], []
    busy_qubits: set[int] = set()
    busy_clbits: set[int] = set()
    for leaf in reversed(steps):
        measures = not leaf.instruction.is_standard_gate() and isinstance(
            leaf.instruction.operation, Measure
        )
        if measures and leaf.qubits[0] not in busy_qubits and leaf.clbits[0] not in busy_clbits:
            readout.append((leaf.qubits[0], leaf.clbits[0]))
        else:
            kept.append(leaf)
        busy_qubits.update(leaf.qubits)
        busy_clbits.update(leaf.clbits)
    return kept[::-1], sorted(readout)
