"""Makes a routed circuit into what a sampler takes, the same for a real device and a fake one."""

from __future__ import annotations

import math
import re
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.primitives import DataBin

from zetac.run.experiment import Experiment
from zetac.run.tracking.ticket import Ticket
from zetac.walking import walk

# IBM's own choice: at most this many random variants, of at least this many shots.
_MOST_VARIANTS, _LEAST_SHOTS = 32, 64


def sampler_options(experiment: Experiment, circuit: QuantumCircuit) -> dict[str, Any]:
    """For the IBM client's Sampler."""
    options: dict[str, Any] = {}
    if experiment.dynamical_decoupling:
        options["dynamical_decoupling"] = {"enable": True, "skip_reset_qubits": True}
    if experiment.twirling:
        variants = _variants(experiment.shots)
        options["twirling"] = {
            "enable_gates": True,
            "enable_measure": _measures_last(circuit),
            "num_randomizations": variants,
            "shots_per_randomization": shots_taken(experiment) // variants,
        }
    return options


def shots_taken(experiment: Experiment) -> int:
    """Twirling gives each of its variants the same number."""
    variants = _variants(experiment.shots) if experiment.twirling else 1
    return -(-experiment.shots // variants) * variants


def publications(
    circuit: QuantumCircuit, ticket: Ticket, points: list[dict[str, float]]
) -> list[tuple[Any, ...]]:
    """What a sampler's `run` takes, to give one set of shots for each point, in order."""
    circuit = ticket.attached_to(circuit)
    circuit.global_phase = 0
    if not circuit.parameters:
        return [(circuit,)] * len(points)
    rows = [[point.get(p.name, 0.0) for p in circuit.parameters] for point in points]
    return [(circuit, rows)]


def with_plain_registers(circuit: QuantumCircuit) -> QuantumCircuit:
    """The same bits in the same order, in registers that a sampler reports faithfully.

    It drops a bit that is in no register, and fails on a register named `shape` or `values`.
    Routing takes the name `q` for the device's qubits.
    """
    registers = circuit.cregs
    parts = [list(register) for register in registers if register.size]
    partitioned = [bit for part in parts for bit in part] == list(circuit.clbits)
    if partitioned and len(parts) == len(registers) and all(_is_safe(r.name) for r in registers):
        return circuit
    taken = {register.name for register in circuit.qregs}
    stem = "bits" + "_" * max(map(len, taken), default=0) * any(n.startswith("bits") for n in taken)
    renamed = [
        ClassicalRegister(name=f"{stem}{k}", bits=part)
        for k, part in enumerate(parts if partitioned else [list(circuit.clbits)])
    ]
    result = QuantumCircuit(circuit.qubits, circuit.clbits, *circuit.qregs, *renamed)
    result.metadata = circuit.metadata
    result.compose(circuit, inplace=True)
    return result


def partition(circuit: QuantumCircuit) -> list[str]:
    """The first registers, which hold each bit once. Later ones only serve conditions."""
    names, covered = [], 0
    for register in circuit.cregs:
        if covered < circuit.num_clbits:
            names.append(register.name)
            covered += register.size
    return names


def _is_safe(name: str) -> bool:
    return bool(re.fullmatch(r"(?!q$)[a-z]\w*", name, re.ASCII)) and not hasattr(DataBin, name)


def _variants(shots: int) -> int:
    return min(_MOST_VARIANTS, math.ceil(shots / _LEAST_SHOTS))


def _measures_last(circuit: QuantumCircuit) -> bool:
    """Whether each bit is written once, by a measurement that nothing follows on its qubit."""
    measured: set[int] = set()
    written = []
    for step, qubits in walk(circuit):
        if step.name != "barrier" and measured.intersection(qubits):
            return False
        if step.name == "measure":
            measured.update(qubits)
            written += step.clbits
    return len(written) == len(set(written))
