"""The devices of the stand-in: what they accept, and how they run a job on Aer, without noise."""

import json
from pathlib import Path

import numpy as np
from ibm_quantum_schemas.executor.version_2_0 import models
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.quantum_program.converters.converters_2_0 import quantum_program_from_2_0


class Device:
    """Described by the calibration files of one of the client's fake devices."""

    def __init__(self, name, like, queue, status="active"):
        folder = Path(fake_provider.__file__).parent / "backends" / like
        self.name, self.queue, self.status = name, queue, status
        self.instance = None  # the only one that has it, if not all do
        self.configuration = json.loads((folder / f"conf_{like}.json").read_text())
        self.configuration["backend_name"] = name
        self.properties = json.loads((folder / f"props_{like}.json").read_text())

    def describe(self):
        status = {"name": "online" if self.status == "active" else "offline"}
        qubits = self.configuration["n_qubits"]
        return {"name": self.name, "status": status, "qubits": qubits, "queue_length": self.queue}

    def objection(self, program):
        """Why the device could not run this, or None."""
        if program.shots > self.configuration["max_shots"]:
            return f"{program.shots} shots are too many"
        for item in program.items:
            if item.circuit.num_qubits > self.configuration["n_qubits"]:
                return "the circuit is too wide"
            if not item.circuit.cregs:
                return "the circuit has no classical register"
            if found := self._unsupported(item.circuit, range(item.circuit.num_qubits)):
                return found
        return None

    def _unsupported(self, circuit, places):
        gates = {gate["name"]: gate.get("coupling_map", ()) for gate in self.configuration["gates"]}
        others = {"measure", "reset", "delay", "if_else"}
        others = others & set(self.configuration["supported_instructions"]) | {"barrier"}
        for step in circuit.data:
            qubits = [places[circuit.find_bit(qubit).index] for qubit in step.qubits]
            if step.name not in others and qubits not in gates.get(step.name, ()):
                return f"the instruction {step.name} on {qubits} is not supported"
            for block in step.operation.blocks if step.is_control_flow() else ():
                if found := self._unsupported(block, qubits):
                    return found
        return None


def decoded(params):
    return quantum_program_from_2_0(models.ParamsModel.model_validate(params))[0]


def executed(params):
    """The body of the job's result."""
    program, random = decoded(params), np.random.default_rng(5)
    data = []
    for item in program.items:
        arrays = _run_item(item, program.shots, random)
        tensors = {name: models.CompressedTensorModel.from_numpy(a) for name, a in arrays.items()}
        data.append(models.QuantumProgramResultItemModel(results=tensors, metadata={}))
    return models.QuantumProgramResultModel(
        data=data,
        metadata={"chunk_timing": []},
        passthrough_data=params["quantum_program"]["passthrough_data"],
        semantic_role=params["quantum_program"]["semantic_role"],
    ).model_dump_json()


def _run_item(item, shots, random):
    found = {}
    for index in np.ndindex(*item.shape):
        if hasattr(item, "samplex"):
            # The first axis counts random variants, and the others parameter values.
            inputs = item.samplex_arguments
            item.samplex.finalize()
            drawn = item.samplex.sample(inputs[index[1:]], num_randomizations=1, rng=random)
            outputs = {name: array[0] for name, array in dict(drawn).items()}
            angles = outputs.pop("parameter_values")
        else:
            outputs, angles = {}, item.circuit_arguments[index]
        outputs |= _sampled(item.circuit.assign_parameters(angles.tolist()), shots, random)
        for name, array in outputs.items():
            found.setdefault(name, []).append(array)
    return {name: np.reshape(rows, (*item.shape, *rows[0].shape)) for name, rows in found.items()}


def _sampled(circuit, shots, random):
    seed = int(random.integers(2**31))
    result = AerSimulator().run(circuit, shots=shots, memory=True, seed_simulator=seed).result()
    memory = [int(value, 16) for value in result.data()["memory"]]
    bits = np.array([[value >> k & 1 for k in range(circuit.num_clbits)] for value in memory], bool)
    return {r.name: bits[:, [circuit.find_bit(bit).index for bit in r]] for r in circuit.cregs}
