"""Cancel and merge gates that meet after commuting, in one sweep."""

from __future__ import annotations

from dataclasses import dataclass, replace

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.phase import PI, Phase

_HADAMARD, _X, _P, _CX, _CZ, _GADGET = Op


def cancel(circuit: Circuit) -> Circuit:
    """The matrix is unchanged, phase included, and two-qubit gates and rotations only go.

    With the Hadamards pushed to the end, every gate is diagonal in Z or in X on each of its wires.
    Neighbours of one basis form a *run* and commute, so two gates in the same runs merge.
    """
    sweep = _Sweep(circuit.width)
    for gate in circuit.gates:
        sweep.add(gate)
    return replace(circuit, gates=sweep.gates())


@dataclass(slots=True)
class _Run:
    name: int
    in_x: bool
    size: int = 0


@dataclass(slots=True)
class _Term:
    """A controlled Pauli if `phase` is None; otherwise a phase on the parity of the wires."""

    qubits: tuple[int, ...]
    in_x: list[bool]
    turned: list[bool]  # whether each wire had passed an odd number of Hadamards, as written
    phase: Phase | None


class _Sweep:
    def __init__(self, width: int) -> None:
        self.turned = [False] * width
        self.runs: list[list[_Run]] = [[] for _ in range(width)]
        self.names = 0
        self.terms: dict[tuple[int, ...], _Term] = {}  # by kind and runs, in circuit order

    def add(self, gate: Gate) -> None:
        op, qubits, angle = gate
        if op is _HADAMARD:
            self.turned[qubits[0]] ^= True
            return
        phase = None if op is _CX or op is _CZ else PI if op is _X else angle
        if phase is not None and not phase:
            return
        turned = [self.turned[q] for q in qubits]
        in_x = turned.copy()
        in_x[-1] ^= op is _CX or op is _X
        runs = list(map(self._open_run, qubits, in_x))
        key = (phase is None, *sorted([run.name for run in runs]))
        term = self.terms.get(key)
        if term is None:
            self.terms[key] = _Term(qubits, in_x, turned, phase)
            for run in runs:
                run.size += 1
            return
        if phase is not None and term.phase is not None:
            term.phase += phase
        if not term.phase:
            del self.terms[key]
            for qubit, run in zip(qubits, runs, strict=True):
                run.size -= 1
                if not run.size:
                    self.runs[qubit].pop()

    def _open_run(self, qubit: int, in_x: bool) -> _Run:
        runs = self.runs[qubit]
        if not runs or runs[-1].in_x != in_x:
            self.names += 1
            runs.append(_Run(self.names, in_x))
        return runs[-1]

    def gates(self) -> list[Gate]:
        """Write the terms, with a Hadamard only where one cannot be put off."""
        gates: list[Gate] = []
        turned = [False] * len(self.turned)

        def turn(qubit: int) -> None:
            turned[qubit] ^= True
            gates.append(Gate(_HADAMARD, (qubit,)))

        for term in self.terms.values():
            qubits, phase = term.qubits, term.phase
            targets = [q for q, in_x in zip(qubits, term.in_x, strict=True) if in_x != turned[q]]
            if phase is None:
                a, b = qubits
                if len(targets) == 2:
                    turn(targets.pop(turned[a] == term.turned[0]))
                order = (b, a) if targets == [a] else qubits
                gates.append(Gate(_CX if targets else _CZ, order))
            elif targets and len(qubits) == 1 and phase.eighths == 4:
                gates.append(Gate(_X, qubits))
            elif targets and len(qubits) == 1 and phase.eighths < 0:
                hadamard = Gate(_HADAMARD, qubits)
                gates += (hadamard, Gate(_P, qubits, phase), hadamard)  # one RX, once exported
            else:
                for qubit in targets:
                    turn(qubit)
                gates.append(Gate(_P if len(qubits) == 1 else _GADGET, qubits, phase))
        for qubit, wanted in enumerate(self.turned):
            if turned[qubit] != wanted:
                turn(qubit)
        return gates
