"""Our circuits as Qiskit's: cx, cz and standard one-qubit gates, global phase included."""

from __future__ import annotations

import cmath
from collections.abc import Iterable, Sequence
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Qubit
from qiskit.circuit import Gate as QiskitGate
from qiskit.circuit import library as standard

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.interop.angles import Symbols, add_global_phase, keep_parameters
from zetac_passes.phase import HALF_PI, PI, Phase, total

_FIXED = {
    "h": standard.HGate(),
    "x": standard.XGate(),
    "y": standard.YGate(),
    "z": standard.ZGate(),
    "s": standard.SGate(),
    "sdg": standard.SdgGate(),
    "t": standard.TGate(),
    "tdg": standard.TdgGate(),
    "cx": standard.CXGate(),
    "cz": standard.CZGate(),
}
_BY_EIGHTHS = ((), ("t",), ("s",), ("s", "t"), ("z",), ("z", "t"), ("sdg",), ("tdg",))
_ROTATIONS = {"rz": standard.RZGate, "rx": standard.RXGate}

# A gate on one qubit: the name of a fixed gate, or of a rotation with its angle.
_Step = str | tuple[str, Phase]


class PhaseGadget(QiskitGate):  # type: ignore[misc]
    """exp(-iθ/2 · Z⊗…⊗Z), which on two qubits is RZZ(θ)."""

    def __init__(self, width: int, angle: Any) -> None:
        super().__init__(f"gadget{width}", width, [angle])

    def _define(self) -> None:
        *controls, target = range(self.num_qubits)
        body = QuantumCircuit(self.num_qubits, name=self.name)
        for control in controls:
            body.cx(control, target)
        body.rz(self.params[0], target)
        for control in reversed(controls):
            body.cx(control, target)
        self.definition = body

    def inverse(self, annotated: bool = False) -> PhaseGadget:
        return PhaseGadget(self.num_qubits, -self.params[0])


def to_qiskit(
    circuit: Circuit, gadgets: bool = False, parameters: Iterable[str] = ()
) -> QuantumCircuit:
    """The same unitary. With `gadgets`, each phase gadget stays one instruction.

    The names in `parameters` can be bound in the result even if no gate uses them.
    """
    phases = (circuit.phase, *(gate.phase for gate in circuit.gates))
    names = dict.fromkeys([*parameters, *(name for phase in phases for name, _ in phase.terms)])
    symbols = Symbols(names)
    target = QuantumCircuit(circuit.width, name="main")
    exporter = Exporter(target, symbols, gadgets)
    exporter.add(circuit, target.qubits)
    exporter.finish()
    keep_parameters(target, map(symbols.parameter, names))
    return target


class Exporter:
    """Appends circuits to `target`, whose global phase is right once `finish` has been called."""

    def __init__(self, target: QuantumCircuit, symbols: Symbols, gadgets: bool = False) -> None:
        self._target = target
        self._symbols = symbols
        self._gadgets = gadgets
        self._phases: list[Phase] = []
        self._angles: dict[Phase, tuple[Any, Phase]] = {}

    def add(self, circuit: Circuit, qubits: Sequence[Qubit]) -> None:
        self._phases.append(circuit.phase)
        runs: list[list[_Step]] = [[] for _ in range(circuit.width)]
        for gate in (circuit if self._gadgets else circuit.without_gadgets()).gates:
            op, wires, phase = gate
            if len(wires) == 1:
                self._extend(runs[wires[0]], gate)
                continue
            for wire in wires:
                if runs[wire]:
                    self._flush(runs[wire], qubits[wire])
            if op is Op.GADGET:
                operation = PhaseGadget(len(wires), self._rotation_angle(phase))
            else:
                operation = _FIXED["cx" if op is Op.CX else "cz"]
            self._target._append(CircuitInstruction(operation, [qubits[wire] for wire in wires]))
        for run, qubit in zip(runs, qubits, strict=True):
            self._flush(run, qubit)

    def add_phase(self, phase: Phase) -> None:
        self._phases.append(phase)

    def finish(self) -> None:
        self._target.global_phase = 0
        add_global_phase(self._target, self._symbols.parts(total(self._phases)))

    def _extend(self, run: list[_Step], gate: Gate) -> None:
        """Adds a gate to a run on one qubit, folding HPH to RX, HZH to X, HXH to Z and XZ to Y."""
        if gate.op is Op.H:
            if len(run) > 1 and run[-2] == "h" and (turned := _other_basis(run[-1])):
                run[-2:] = [turned]
            else:
                run.append("h")
        elif gate.op is Op.X:
            if run and run[-1] == "z":
                run[-1] = "y"
                self._phases.append(-HALF_PI)
            else:
                run.append("x")
        elif gate.phase.eighths < 0:
            run.append(("rz", gate.phase))
        elif gate.phase.eighths == 4 and run and run[-1] == "x":
            run[-1] = "y"
            self._phases.append(HALF_PI)
        else:
            run += _BY_EIGHTHS[gate.phase.eighths]

    def _flush(self, run: list[_Step], qubit: Qubit) -> None:
        for step in run:
            if isinstance(step, str):
                operation = _FIXED[step]
            else:
                operation = _ROTATIONS[step[0]](self._rotation_angle(step[1]))
            self._target._append(CircuitInstruction(operation, (qubit,)))
        run.clear()

    def _rotation_angle(self, phase: Phase) -> Any:
        """P(θ) is e^{iθ/2}·RZ(θ): returns θ, and books the half that goes with that very θ."""
        known = self._angles.get(phase)
        if known is None:
            half = phase.half()
            if phase.radians and cmath.exp(1j * (half.constant - phase.constant / 2)).real < 0:
                half += PI
            known = self._angles[phase] = self._symbols.expression(phase), half
        self._phases.append(known[1])
        return known[0]


def _other_basis(step: _Step) -> _Step | None:
    if isinstance(step, str):
        return {"x": "z", "z": "x"}.get(step)
    return "rx" if step[0] == "rz" else "rz", step[1]
