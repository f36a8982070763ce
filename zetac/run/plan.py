"""What a run would cost and give, worked out without running it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

from zetac.run.experiment import Experiment, bound
from zetac.walking import two_qubit_gates, walk

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

    from zetac.run.devices import Device

# Simulating to find the chance of success: the most qubits, and the most amplitudes times gates.
_WIDEST, _MOST_WORK = 20, 2**28


@dataclass(frozen=True)
class Plan:
    """The result of a dry run. A figure that cannot be worked out is None.

    `shots` and `expected_kept` are totals over a sweep's `points`. `expected_kept` ignores noise,
    and is only an upper bound if `kept_at_most`. `seconds` is a lower bound on the device's time.
    """

    backend: str
    qubits: list[int]
    gates: dict[str, int]
    twoq: int
    depth: int
    fidelity: float | None
    points: int
    shots: int
    expected_kept: float | None
    kept_at_most: bool
    seconds: float | None
    queue: int | None

    def __str__(self) -> str:
        queue = "" if self.queue is None else f" ({self.queue} in its queue)"
        sweep = f" ({self.points} sets of values, in one job)" * (self.points > 1)
        gates = ", ".join(f"{count} {name}" for name, count in self.gates.items())
        rows = {
            "device": self.backend + queue,
            "qubits": f"{len(self.qubits)} ({', '.join(map(str, self.qubits))})",
            "gates": gates or "none",
            "two-qubit gates": str(self.twoq),
            "depth": str(self.depth),
            "estimated fidelity": "unknown" if self.fidelity is None else f"{self.fidelity:.3g}",
            "shots": f"{self.shots}{sweep}",
            "expected kept shots": self._kept(),
        }
        if self.seconds is not None:
            rows["device time"] = f"at least {self.seconds:.3g} s"
        return "\n".join(f"{name:<21}{value}" for name, value in rows.items())

    def _kept(self) -> str:
        kept = self.expected_kept
        if kept is None:
            return "unknown: the circuit is too large to simulate"
        number = f"{kept:.0f}" if kept >= 10 else f"{kept:.2g}"
        return f"at most {number}" if self.kept_at_most else number


def plan_of(experiment: Experiment, backend: str, circuit: QuantumCircuit) -> Plan:
    """For a machine with no noise and no queue."""
    steps = [(step, qubits) for step, qubits in walk(circuit) if step.name != "barrier"]
    names = Counter(step.name for step, _ in steps)
    kept, at_most = _expected_kept(experiment)
    return Plan(
        backend=backend,
        qubits=sorted({qubit for _, qubits in steps for qubit in qubits}),
        gates=dict(sorted(names.items(), key=lambda pair: (-pair[1], pair[0]))),
        twoq=two_qubit_gates(circuit),
        depth=circuit.depth(),
        fidelity=1.0,
        points=len(experiment.points),
        shots=experiment.shots * len(experiment.points),
        expected_kept=kept,
        kept_at_most=at_most,
        seconds=None,
        queue=None,
    )


def _expected_kept(experiment: Experiment) -> tuple[float | None, bool]:
    """The kept shots over all points, with no noise, and whether that is only an upper bound."""
    compiled, points, shots = experiment.compiled, experiment.points, experiment.shots
    total, circuit = shots * len(points), compiled.circuit
    if not compiled.postselected:
        return total, False
    if compiled.chance is not None and not compiled.inputs and not circuit.parameters:
        return total * compiled.chance, False
    width = circuit.num_qubits
    if width > _WIDEST or max(2**width, 2**12) * len(circuit.data) * len(points) > _MOST_WORK:
        return (None, False) if compiled.chance is None else (total * compiled.chance, True)

    from qiskit.quantum_info import Statevector

    start = Statevector.from_int(int(experiment.input or "0", 2), (2,) * width)
    states = (start.evolve(bound(circuit, point)) for point in points)
    chances = (state.probabilities()[: 2**compiled.outputs].sum() for state in states)
    return round(shots * float(sum(chances)), 9), False


def seconds_a_shot(circuit: QuantumCircuit, device: Device) -> float | None:
    """The circuit's longest path, plus the device's pause between shots."""
    ready = [0.0] * circuit.num_qubits
    for step, qubits in walk(circuit):
        properties = device.target[step.name].get(qubits) if step.name in device.target else None
        end = max((ready[qubit] for qubit in qubits), default=0.0)
        end += getattr(properties, "duration", None) or 0.0
        for qubit in qubits:
            ready[qubit] = end
    longest = max(ready, default=0.0)
    return longest + (device.setting("default_rep_delay") or 0.0) if longest else None
