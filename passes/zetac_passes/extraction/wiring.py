"""Circuits whose inputs and outputs may lie on any wires, and the way to put them in place."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from zetac_passes.circuit import Circuit, Gate, Op, inverse, relabelled
from zetac_passes.cost import twoq_count
from zetac_passes.extraction.hadamards import with_cnots
from zetac_passes.phase import ZERO, Phase


@dataclass(frozen=True)
class Wiring:
    """The map 2^log2 · e^{i·phase} · (the block of the gates).

    `inputs` and `outputs` take the number of a boundary wire to a qubit. Any other qubit starts
    in |0⟩, or is post-selected on 0.
    """

    width: int = 0
    gates: list[Gate] = field(default_factory=list)
    inputs: dict[int, int] = field(default_factory=dict)
    outputs: dict[int, int] = field(default_factory=dict)
    phase: Phase = ZERO
    log2: float = 0.0

    @staticmethod
    def of(circuit: Circuit) -> Wiring:
        inputs, outputs = ({q: q for q in range(n)} for n in (circuit.inputs, circuit.outputs))
        return Wiring(circuit.width, circuit.gates, inputs, outputs, circuit.phase)

    @staticmethod
    def through(wires: Iterable[int]) -> Wiring:
        """The identity on these boundary wires."""
        place = {wire: q for q, wire in enumerate(sorted(wires))}
        return Wiring(len(place), [], place, place)

    @staticmethod
    def beside(parts: Iterable[Wiring]) -> Wiring:
        """The tensor product of maps on distinct boundary wires."""
        width, phase, log2 = 0, ZERO, 0.0
        gates: list[Gate] = []
        inputs: dict[int, int] = {}
        outputs: dict[int, int] = {}
        for part in parts:
            gates += relabelled(part.gates, range(width, width + part.width))
            inputs |= {wire: q + width for wire, q in part.inputs.items()}
            outputs |= {wire: q + width for wire, q in part.outputs.items()}
            width, phase, log2 = width + part.width, phase + part.phase, log2 + part.log2
        return Wiring(width, gates, inputs, outputs, phase, log2)

    @property
    def postselected(self) -> int:
        return self.width - len(self.outputs)

    @property
    def twoq(self) -> int:
        return twoq_count(Circuit.unitary(self.width, self.gates))

    def adjoint(self) -> Wiring:
        gates = inverse(self.gates)
        return Wiring(self.width, gates, self.outputs, self.inputs, -self.phase, self.log2)

    def then(self, other: Wiring) -> Wiring:
        place = {q: self.outputs[wire] for wire, q in other.inputs.items()}
        fresh = [q for q in range(other.width) if q not in place]
        place |= {q: self.width + k for k, q in enumerate(fresh)}
        return Wiring(
            self.width + len(fresh),
            self.gates + relabelled(other.gates, place),
            self.inputs,
            {wire: place[q] for wire, q in other.outputs.items()},
            self.phase + other.phase,
            self.log2 + other.log2,
        )

    def to_circuit(self) -> Circuit:
        """The same block, with wire k on qubit k at both ends. Wires must be numbered from 0."""
        wiring = _rerouted(self)
        if wiring.postselected:
            wiring = _rerouted(wiring.adjoint()).adjoint()
        circuit = _placed(wiring)
        if len(wiring.inputs) > len(wiring.outputs):
            # Moving a qubit next to its post-selection is cheaper than swapping two inputs.
            circuit = min(circuit, _placed(wiring.adjoint()).adjoint(), key=lambda c: len(c.gates))
        return replace(circuit, gates=with_cnots(circuit.gates, circuit.width))


def _rerouted(wiring: Wiring) -> Wiring:
    """Lead input k to output k wherever that takes no gate.

    A CZ onto a fresh |+⟩ copies a bit, and either copy may be the one that stays on the old qubit.
    """
    astray = [wire for wire, q in wiring.inputs.items() if wiring.outputs.get(wire, q) != q]
    forks = _forks(wiring) if astray else {}
    flipped = set()
    for wire in astray:
        q, path = wiring.outputs[wire], []
        while q in forks:
            position, q = forks[q]
            path.append(position)
        if q == wiring.inputs[wire]:
            flipped.update(path)
    if not flipped:
        return wiring
    place = list(range(wiring.width))
    gates = []
    for position, (op, qubits, phase) in enumerate(wiring.gates):
        gates.append(Gate(op, tuple(place[q] for q in qubits), phase))
        if position in flipped:
            a, b = qubits
            gates += [Gate(Op.H, (place[a],)), Gate(Op.H, (place[b],))]
            place[a], place[b] = place[b], place[a]
    return replace(wiring, gates=gates, outputs={w: place[q] for w, q in wiring.outputs.items()})


def _forks(wiring: Wiring) -> dict[int, tuple[int, int]]:
    """For each ancilla that begins with H and then CZ: where that CZ is, and its other qubit."""
    untouched = set(range(wiring.width)) - set(wiring.inputs.values())
    plus: set[int] = set()
    forks = {}
    for position, (op, qubits, _) in enumerate(wiring.gates):
        if op is Op.H and qubits[0] in untouched:
            plus.add(qubits[0])
        else:
            if op is Op.CZ and (qubits[0] in plus) != (qubits[1] in plus):
                old, new = qubits if qubits[1] in plus else qubits[::-1]
                forks[new] = position, old
            plus.difference_update(qubits)
        untouched.difference_update(qubits)
    return forks


def _placed(wiring: Wiring) -> Circuit:
    """Number the qubits by their outputs, and begin by moving each input to where it is needed."""
    place = {q: wire for wire, q in wiring.outputs.items()}
    outputs = len(place)
    place |= {q: w for w, q in wiring.inputs.items() if q not in place and w >= outputs}
    free = sorted(set(range(wiring.width)) - set(place.values()))
    place |= zip([q for q in range(wiring.width) if q not in place], free, strict=True)
    moves = _moves({wire: place[q] for wire, q in sorted(wiring.inputs.items())})
    unmoved = all(q == p for q, p in place.items())
    gates = moves + (wiring.gates if unmoved else relabelled(wiring.gates, place))
    return Circuit(wiring.width, gates, wiring.phase, len(wiring.inputs), outputs)


def _moves(goal: dict[int, int]) -> list[Gate]:
    """Carry each qubit to its goal. Qubits that have no goal hold |0⟩, which saves a CNOT."""
    source = {to: start for start, to in goal.items() if to != start}
    gates = []
    for empty in [to for to in source if to not in goal]:
        while empty in source:
            start = source.pop(empty)
            gates += [Gate(Op.CX, (start, empty)), Gate(Op.CX, (empty, start))]
            empty = start
    while source:
        first = to = min(source)
        while (start := source.pop(to)) != first:
            gates += [Gate(Op.CX, pair) for pair in ((start, to), (to, start), (start, to))]
            to = start
    return gates
