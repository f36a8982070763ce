"""Fewer qubits: one that has been post-selected is measured, reset, and serves as an ancilla.

Gates are reordered, as far as they commute, so that post-selected qubits finish early and ancillas
start late. The greedy choice is that of DeCross et al. (arXiv 2210.08039): finish next the qubit
whose past needs the fewest ancillas that have not started yet.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from itertools import islice

from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import CircuitInstruction

from zetac_passes.interop.export import PhaseGadget

# Two gates commute if they have the same axis on every qubit that they share.
_AXES = dict.fromkeys(("z", "s", "sdg", "t", "tdg", "rz", "p"), "z")
_AXES |= {"x": "x", "rx": "x", "cx": "zx", "cz": "zz"}
_LOOKAHEAD = 256


def reusing(
    circuit: QuantumCircuit, inputs: int, outputs: int, registers: list[ClassicalRegister]
) -> tuple[QuantumCircuit, list[int]] | None:
    """A narrower circuit and the qubits that its outputs end on, or None if none was found.

    Qubit `outputs + k` of `circuit` is measured into bit k of the last of `registers`.
    """
    past = _Past(circuit)
    seats = _Seats(inputs)
    steps: list[tuple[CircuitInstruction | str, list[int], int]] = []

    def seated(qubit: int) -> int:
        seat, used = seats.of(qubit)
        if used:
            steps.append(("reset", [seat], 0))
        return seat

    def run(gates: list[int]) -> None:
        for gate in gates:
            places = [seated(qubit) for qubit in past.qubits[gate]]
            steps.append((circuit.data[gate], places, 0))

    for qubit in _finishing_order(past, inputs, outputs):
        run(past.take([qubit]))
        seat = seated(qubit)
        steps.append(("measure", [seat], qubit - outputs))
        seats.vacate(qubit)
    run(past.take(list(range(outputs))))
    ends = [seated(qubit) for qubit in range(outputs)]
    if seats.count == circuit.num_qubits:
        return None

    result = QuantumCircuit(seats.count, name=circuit.name, global_phase=circuit.global_phase)
    result.add_register(*registers)
    for step, places, bit in steps:
        if not isinstance(step, str):
            result._append(step.replace(qubits=[result.qubits[seat] for seat in places]))
        elif step == "reset":
            result.reset(places[0])
        else:
            result.measure(places[0], registers[-1][bit])
    return result, ends


def _finishing_order(past: _Past, inputs: int, outputs: int) -> Iterator[int]:
    waiting = dict.fromkeys(sorted(range(outputs, len(past.cones)), key=past.last_use.__getitem__))
    unstarted = -1 << inputs
    while waiting:
        nearest = islice(waiting, _LOOKAHEAD)
        best = min(nearest, key=lambda qubit: (past.cones[qubit] & unstarted).bit_count())
        unstarted &= ~past.cones[best]
        del waiting[best]
        yield best


class _Past:
    """What has to run before each qubit is finished. A qubit's gates form runs that commute."""

    def __init__(self, circuit: QuantumCircuit) -> None:
        width = circuit.num_qubits
        position = {qubit: k for k, qubit in enumerate(circuit.qubits)}
        self.qubits = [[position[qubit] for qubit in step.qubits] for step in circuit.data]
        self.cones = [1 << qubit for qubit in range(width)]  # the qubits in its past, as bits
        self.last_use = [-1] * width
        self._runs: list[list[list[int]]] = [[] for _ in range(width)]
        self._runs_before: list[list[int]] = []  # for each gate, on each of its qubits
        self._runs_taken = [0] * width
        self._taken = [False] * len(self.qubits)
        axis_now: list[str | None] = [None] * width
        before_run = list(self.cones)
        for gate, (step, qubits) in enumerate(zip(circuit.data, self.qubits, strict=True)):
            cone = 0
            for qubit, axis in zip(qubits, _axes(step), strict=True):
                if axis == "?" or axis != axis_now[qubit]:
                    self._runs[qubit].append([])
                    axis_now[qubit], before_run[qubit] = axis, self.cones[qubit]
                self._runs[qubit][-1].append(gate)
                cone |= before_run[qubit]
            self._runs_before.append([len(self._runs[qubit]) - 1 for qubit in qubits])
            for qubit in qubits:
                self.cones[qubit] |= cone
                if len(qubits) > 1:
                    self.last_use[qubit] = gate

    def take(self, qubits: list[int]) -> list[int]:
        """The gates, not taken before, that finish these qubits, in an order that is right."""
        gates = []
        needs = [(qubit, len(self._runs[qubit])) for qubit in qubits]
        while needs:
            qubit, count = needs.pop()
            for run in self._runs[qubit][self._runs_taken[qubit] : count]:
                for gate in run:
                    if not self._taken[gate]:
                        self._taken[gate] = True
                        gates.append(gate)
                        needs += zip(self.qubits[gate], self._runs_before[gate], strict=True)
            self._runs_taken[qubit] = max(self._runs_taken[qubit], count)
        return sorted(gates)


class _Seats:
    """Which physical qubit holds each qubit of the circuit."""

    def __init__(self, inputs: int) -> None:
        self.count = inputs
        self._seat = {qubit: qubit for qubit in range(inputs)}
        self._vacant: list[int] = []

    def of(self, qubit: int) -> tuple[int, bool]:
        """The seat, and whether it has only just been taken over from another qubit."""
        if qubit in self._seat:
            return self._seat[qubit], False
        used = bool(self._vacant)
        self._seat[qubit] = heapq.heappop(self._vacant) if used else self.count
        self.count += not used
        return self._seat[qubit], used

    def vacate(self, qubit: int) -> None:
        heapq.heappush(self._vacant, self._seat.pop(qubit))


def _axes(step: CircuitInstruction) -> str:
    if step.is_standard_gate():
        return _AXES.get(step.name, "?" * len(step.qubits))
    return ("z" if isinstance(step.operation, PhaseGadget) else "?") * len(step.qubits)
