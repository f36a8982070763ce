"""Qiskit's layout, routing and translation, without the passes that change a circuit's matrix.

Its default pipeline borrows idle qubits as if they were |0⟩, drops small rotations and rounds
two-qubit blocks. Here the routed circuit equals the given one, up to the layout that it carries.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CONTROL_FLOW_OP_NAMES, SessionEquivalenceLibrary
from qiskit.circuit.library import CXGate, SwapGate, get_standard_gate_name_mapping
from qiskit.dagcircuit import DAGCircuit
from qiskit.quantum_info import Operator
from qiskit.synthesis import TwoQubitBasisDecomposer
from qiskit.transpiler import (
    Layout,
    PassManager,
    PassManagerConfig,
    Target,
    TransformationPass,
    TranspileLayout,
    generate_preset_pass_manager,
)
from qiskit.transpiler.passes import BasisTranslator, ElidePermutations, GateDirection
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePluginManager

from zetac_passes.options import Options
from zetac_passes.polish import polish_routed
from zetac_passes.stretches import Split

_TOLERANCE = 1e-13
_BROKEN = 0.5  # calibration gives a coupler that is out of order an error of 1
_SWAP = SwapGate().to_matrix()


class Transpiler:
    """For circuits of standard gates. Its methods raise TranspilerError."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._couplings = target.build_coupling_map()
        self._stages = PassManagerStagePluginManager()
        # Level 1 rewrites nothing approximately.
        self._passes = generate_preset_pass_manager(1, target=target, qubits_initially_zero=False)
        if self._couplings is not None:
            self._passes.post_init = PassManager([_FindSwaps(), ElidePermutations()])
            self._passes.post_routing = PassManager([_ShortenBlocks(), *_orienting(target)])

    def routed(self, circuit: QuantumCircuit, seed: int) -> QuantumCircuit:
        if self._couplings is not None:
            config = PassManagerConfig(
                target=self._target, coupling_map=self._couplings, seed_transpiler=seed
            )
            # The default first looks for a layout that needs no swap, and once is enough for that.
            layout = "sabre" if seed else "default"
            stage = self._stages.get_passmanager_stage
            self._passes.layout = stage("layout", layout, config, 2)
            self._passes.routing = stage("routing", "default", config, 2)
        result = self._passes.run(circuit)
        if result.layout is not None:
            result._layout = _with_ancillas_in_order(result.layout, circuit.num_qubits)
        return result

    def polished(self, routed: QuantumCircuit, objective: str) -> QuantumCircuit:
        """With its swaps worked into the gates around them, on couplers that it uses already."""
        split, options = Split(routed, gadgets=False), Options(2, objective)
        parts = [polish_routed(part, options) if part.gates else part for part in split.stretches]
        passes = self._passes
        translation = passes.post_routing + passes.translation + passes.optimization
        result = translation.run(split.joined(parts))
        result._layout = routed.layout
        return result


def _with_ancillas_in_order(layout: TranspileLayout, width: int) -> TranspileLayout:
    """Qiskit numbers the spare qubits differently from run to run, and QPY would show it."""
    places = layout.initial_index_layout()
    places[width:] = sorted(places[width:])
    initial = Layout({qubit: places[k] for qubit, k in layout.input_qubit_mapping.items()})
    return replace(layout, initial_layout=initial)


def _orienting(target: Target) -> list[Any]:
    """Where couplers differ in their gate, Qiskit only translates a CNOT that points their way."""
    gates = get_standard_gate_name_mapping()
    if sum(gates[name].num_qubits == 2 for name in target.operation_names if name in gates) < 2:
        return []
    others = [name for name, gate in gates.items() if gate.num_qubits < 2]
    basis = ["cx", *others, *sorted(CONTROL_FLOW_OP_NAMES)]
    to_cnots = BasisTranslator(SessionEquivalenceLibrary, basis)
    return [to_cnots, GateDirection(target.build_coupling_map())]


def working_part(target: Target, width: int) -> Target:
    """The device less its broken couplers, which Sabre would use, if `width` qubits still join."""
    working = _rebuilt(target, _BROKEN)
    return working if joined_qubits(working) >= width else _rebuilt(target, np.inf)


def joined_qubits(target: Target) -> int:
    """The size of the largest part of the device that two-qubit gates connect."""
    couplings = target.build_coupling_map()
    if couplings is None:
        return int(target.num_qubits or 0)
    return len(couplings.largest_connected_component()) if couplings.get_edges() else 1


def _rebuilt(target: Target, worst_error: float) -> Target:
    """Sorts the gates, which the IBM client lists in an order that follows the hash seed."""
    if target.build_coupling_map() is None:
        return target
    known = {*get_standard_gate_name_mapping(), *CONTROL_FLOW_OP_NAMES}
    names = [name for name in sorted(target.operation_names) if name in known]
    if any(map(target.gate_has_angle_bounds, names)):
        if not {"cx", "cz", "ecr"} & set(names):
            return target
        names = [name for name in names if not target.gate_has_angle_bounds(name)]
    result = Target(
        num_qubits=target.num_qubits,
        dt=target.dt,
        qubit_properties=target.qubit_properties,
        **vars(target.timing_constraints()),
    )
    for name in names:
        operation = target.operation_from_name(name)
        if isinstance(operation, type) or None in target[name]:
            result.add_instruction(operation, name=name)
            continue
        places = {
            qubits: properties
            for qubits, properties in sorted(target[name].items())
            if len(qubits) < 2 or (getattr(properties, "error", 0) or 0) < worst_error
        }
        if places:
            result.add_instruction(operation, places, name=name)
    return result


class _FindSwaps(TransformationPass):  # type: ignore[misc]
    """Three CNOTs that make a swap become one, which a layout can absorb."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        for block in dag.collect_2q_runs():
            gates = [node for node in block if len(node.qargs) == 2]
            if len(gates) != 3:
                continue
            core = block[block.index(gates[0]) : block.index(gates[-1]) + 1]
            for part in (block, core):
                if _close(_matrix(part, gates[0].qargs), _SWAP):
                    dag.replace_block_with_op(part, SwapGate(), _positions(gates[0].qargs))
                    break
        return dag


class _ShortenBlocks(TransformationPass):  # type: ignore[misc]
    """Merges swaps into the gates beside them, wherever Qiskit's synthesis is exact."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        synthesise = TwoQubitBasisDecomposer(CXGate(), euler_basis="ZSX", pulse_optimize=None)
        for block in dag.collect_2q_runs():
            gates = [node for node in block if len(node.qargs) == 2]
            if len(gates) < 2:
                continue
            pair = gates[0].qargs
            matrix = _matrix(block, pair)
            cost = sum(3 if node.name == "swap" else 1 for node in gates)
            if synthesise.num_basis_gates(matrix) >= cost:
                continue
            shorter: QuantumCircuit = synthesise(matrix, approximate=False)
            if _close(Operator(shorter).data, matrix):
                node = dag.replace_block_with_op(block, SwapGate(), _positions(pair))
                dag.substitute_node_with_dag(node, shorter.to_dag())
        return dag


def _matrix(block: Sequence[Any], pair: Sequence[Any]) -> Any:
    product = np.eye(4, dtype=complex)
    for node in block:
        gate, upper = node.matrix, node.qargs[0] != pair[0]
        if len(node.qargs) == 2:
            product = (_SWAP @ gate @ _SWAP if upper else gate) @ product
        elif upper:
            product = (gate @ product.reshape(2, 8)).reshape(4, 4)
        else:
            product = (gate @ product.reshape(2, 2, 4)).reshape(4, 4)
    return product


def _positions(pair: Sequence[Any]) -> dict[Any, int]:
    return {pair[0]: 0, pair[1]: 1}


def _close(a: Any, b: Any) -> bool:
    return bool(np.abs(a - b).max() <= _TOLERANCE)
