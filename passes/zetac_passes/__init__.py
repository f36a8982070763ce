"""ZX graph in, Qiskit circuit out. Knows nothing of the ζ language."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from zetac_passes.errors import DiagramError, ZeroMapError

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

__all__ = ["DiagramError", "Extracted", "ZeroMapError", "extract"]


@dataclass(frozen=True)
class Extracted:
    """The inputs enter `circuit` on its first qubits, and the others start in |0⟩.

    The outputs leave on its first qubits, and the others are post-selected on 0. The map that this
    picks out is the graph's matrix, phase included, times a positive number.
    """

    circuit: QuantumCircuit
    inputs: int
    outputs: int
    chance: float | None  # of passing post-selection, on the best input; None if not cheap to know

    @property
    def postselected(self) -> int:
        """How many qubits are post-selected."""
        return int(self.circuit.num_qubits) - self.outputs


def extract(
    graph: Any, *, optimize: int = 2, objective: str = "twoq", gadgets: bool = False
) -> Extracted:
    """A circuit for any PyZX graph of Z and X spiders and two-legged Hadamard boxes.

    Boundary k is qubit k, and `graph` is left unchanged. A variable becomes a `Parameter` that
    takes the same values, in PyZX's units of π. Raises `ZeroMapError` if the matrix is found to be
    zero, and `DiagramError`, its base, for a graph with other vertices.
    """
    from zetac_passes.interop.export import to_qiskit
    from zetac_passes.options import Options
    from zetac_passes.pipeline import compile_diagram
    from zetac_passes.zx.convert import from_pyzx

    options = Options.checked(optimize, objective, gadgets, None)
    result = compile_diagram(from_pyzx(graph), options)
    circuit = result.circuit
    return Extracted(to_qiskit(circuit, gadgets), circuit.inputs, circuit.outputs, result.chance)
