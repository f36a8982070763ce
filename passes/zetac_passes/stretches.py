"""Optimises any Qiskit circuit, one unitary stretch at a time.

A *fence* is whatever is no gate of ours: a barrier, measurement, reset, delay, opaque gate or
control flow. Nothing crosses a fence on a qubit that it touches, and other qubits pass it freely.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from qiskit import QuantumCircuit

from zetac_passes.circuit import Circuit, Gate
from zetac_passes.interop.angles import Symbols, keep_parameters
from zetac_passes.interop.export import Exporter
from zetac_passes.interop.importing import append_standard
from zetac_passes.interop.inlining import Leaf, leaves, with_inlined_blocks
from zetac_passes.options import Options
from zetac_passes.phase import Phase, total


@dataclass
class _Layer:
    """A unitary stretch, and the fences that follow it."""

    gates: list[Leaf] = field(default_factory=list)
    fences: list[Leaf] = field(default_factory=list)


def optimise(circuit: QuantumCircuit, options: Options) -> QuantumCircuit:
    """The same registers, fences and parameters. Each stretch keeps its matrix, phase included."""
    return optimised_forms(circuit, options, most=1)[0]


def optimised_forms(circuit: QuantumCircuit, options: Options, most: int) -> list[QuantumCircuit]:
    """Up to `most` such circuits, best first, for a caller that ranks them after routing."""
    from zetac_passes.polish import polished_forms

    split = Split(circuit, options.gadgets)
    # Rounds of a code or steps of an evolution repeat, so each distinct stretch is polished once.
    found: dict[tuple[int, tuple[Gate, ...]], list[Circuit]] = {}
    choices = []
    for stretch in split.stretches:
        key = stretch.width, tuple(stretch.gates)
        if key not in found:
            found[key] = (
                polished_forms(stretch, options) if options.level and stretch.gates else [stretch]
            )
        choices.append(found[key])
    results = [
        split.joined([choice[min(rank, len(choice) - 1)] for choice in choices])
        for rank in range(min(most, max(map(len, choices))))
    ]
    if options.level and options.objective == "depth":
        # Depth does not add up over stretches, and exporting folds gates.
        results = sorted([*results, split.joined(split.stretches)], key=QuantumCircuit.depth)
    return results[:most]


class Split:
    """A circuit cut into stretches, each on just the qubits that it uses."""

    def __init__(self, circuit: QuantumCircuit, gadgets: bool) -> None:
        self._circuit = circuit
        self._gadgets = gadgets
        self._symbols = Symbols(opaque=True)
        self._phases: list[Phase] = []
        self._layers = _layered(leaves(circuit), circuit.num_qubits)
        self._wires = [sorted({q for g in layer.gates for q in g.qubits}) for layer in self._layers]
        self.stretches = list(map(self._imported, self._layers, self._wires))

    def _imported(self, layer: _Layer, wires: list[int]) -> Circuit:
        local = {qubit: k for k, qubit in enumerate(wires)}.__getitem__
        gates: list[Gate] = []
        self._phases += [
            append_standard(gates, instruction, tuple(map(local, qubits)), self._symbols)
            for instruction, qubits, _ in layer.gates
        ]
        layer.gates = []
        return Circuit.unitary(len(wires), gates)

    def joined(self, stretches: list[Circuit]) -> QuantumCircuit:
        result = self._circuit.copy_empty_like()
        exporter = Exporter(result, self._symbols, self._gadgets)
        exporter.add_phase(total(self._phases))
        for stretch, wires, layer in zip(stretches, self._wires, self._layers, strict=True):
            exporter.add(stretch, [result.qubits[q] for q in wires])
            for fence in layer.fences:
                result._append(with_inlined_blocks(fence.placed_in(result)))
        exporter.finish()
        keep_parameters(result, self._circuit.parameters)
        return result


def _layered(parts: Iterable[Leaf], width: int) -> list[_Layer]:
    """Puts each instruction in the earliest layer that it may join. The fences keep their order.

    The first layer has only fences, so that a reset at the start does not cut the circuit in two.
    """
    layers = [_Layer(), _Layer()]
    last = [0] * width  # the layer of the latest instruction on each qubit
    free = [1] * width  # the earliest layer that a gate on it may join
    floor = 0  # the earliest layer that a fence may join
    for leaf in parts:
        qubits = leaf.qubits
        if leaf.instruction.is_standard_gate():
            level = max([free[q] for q in qubits], default=1)
            layers[level].gates.append(leaf)
            for q in qubits:
                last[q] = free[q] = level
                floor = floor or 1
            continue
        floor = max([floor, *(last[q] for q in qubits)])
        layers[floor].fences.append(leaf)
        for q in qubits:
            last[q], free[q] = floor, floor + 1
        if floor + 1 == len(layers):
            layers.append(_Layer())
    return layers
