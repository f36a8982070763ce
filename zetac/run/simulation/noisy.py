"""Rehearses a job on this machine, through the IBM client's sampler and with a device's noise."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import networkx as nx
from qiskit import QuantumCircuit
from qiskit.providers import BackendV2, Options
from qiskit.transpiler import Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel

from zetac.run.ibm.account import client
from zetac.walking import walk


def in_line(circuit: QuantumCircuit, qubits: Sequence[int]) -> list[int]:
    """With coupled qubits close together, as a matrix product state needs them."""
    graph = nx.Graph()
    graph.add_nodes_from(qubits)
    graph.add_edges_from(pair for _, pair in walk(circuit) if len(pair) == 2)
    return list(nx.utils.reverse_cuthill_mckee_ordering(graph))


def sampler(
    target: Target,
    qubits: Sequence[int],
    settings: dict[str, Any],
    seed: int,
    options: dict[str, Any],
) -> Any:
    """For circuits cut out on `qubits`. The noise of a whole device takes seconds to model.

    `settings` are Aer's, and `options` the sampler's.
    """
    part = _Part(target, qubits)
    noise = NoiseModel.from_backend(part)
    simulator = AerSimulator(target=part.target, noise_model=noise, **settings)
    # By default the client rounds each parameter to five decimals.
    local = {"seed_simulator": seed, "angle_decimals": 15}
    return client().Sampler(simulator, options | {"simulator": local})


class _Part(BackendV2):  # type: ignore[misc]
    """Some qubits of a device, renumbered, with their calibration."""

    max_circuits = None

    def __init__(self, device: Target, qubits: Sequence[int]) -> None:
        super().__init__()
        index = {qubit: k for k, qubit in enumerate(qubits)}
        calibrated = device.qubit_properties
        self._target = Target(
            num_qubits=len(qubits),
            dt=device.dt,
            qubit_properties=calibrated and [calibrated[qubit] for qubit in qubits],
            **vars(device.timing_constraints()),
        )
        for name in sorted(device.operation_names):
            places = {
                tuple(index[qubit] for qubit in place): properties
                for place, properties in device[name].items()
                if place and all(qubit in index for qubit in place)
            }
            if places and name == (operation := device.operation_from_name(name)).name:
                self._target.add_instruction(operation, places)

    @property
    def target(self) -> Target:
        return self._target

    @classmethod
    def _default_options(cls) -> Options:
        return Options()

    def run(self, *_: Any, **__: Any) -> None:
        raise TypeError("this only describes a device")
