"""A compiled program, and what can be done with it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from zetac.formats.qasm.header import header
from zetac.phrases import counted
from zetac.size import Size

if TYPE_CHECKING:
    from os import PathLike

    from qiskit import QuantumCircuit

    from zetac.bindings import Values
    from zetac.diagnostics import Diagnostic
    from zetac.inputs import Input
    from zetac.source import Span
    from zetac_passes.circuit import Circuit
    from zetac_passes.diagram import Diagram
    from zetac_passes.verdict import Verdict


@dataclass(frozen=True, eq=False, repr=False)
class Compiled:
    """A circuit whose block is the program's matrix, up to a positive factor.

    The inputs enter on the first `inputs` qubits, and the others start in |0⟩. The outputs leave on
    the first `outputs` qubits, and the others are post-selected on 0. `chance` is the probability
    that this succeeds on the best input, or None where that is too costly to work out.
    """

    circuit: QuantumCircuit
    inputs: int
    outputs: int
    type: str
    chance: float | None
    parameters: dict[str, Span | None]
    warnings: list[Diagnostic]
    _origin: Input
    _level: int
    _objective: str
    _reuse: bool = False
    _reduced: Diagram | None = None
    _others: Sequence[Circuit | QuantumCircuit] = ()

    @property
    def name(self) -> str:
        return self._origin.source.name

    @property
    def postselected(self) -> int:
        """How many qubits are post-selected."""
        return int(self.circuit.num_qubits) - self.outputs

    @cached_property
    def graph(self) -> Any:
        """The simplified diagram, as a PyZX graph."""
        from zetac_passes.zx.convert import to_pyzx

        return to_pyzx(self._simplified)

    def summary(self) -> str:
        """One line: the type, the size of the circuit, and its post-selection."""
        circuit = self._measured(measure=False) if self._reuse else self.circuit
        return self._summary(Size.of(circuit))

    def to_qasm(self, measure: bool = False, *, version: int | None = None) -> str:
        """OpenQASM 2, or 3 if `version` or the circuit asks for it.

        Post-selected qubits are always measured, into `post`; `measure` adds the outputs, in `out`.
        """
        from zetac.formats.qasm.writer import write_qasm

        circuit = self._measured(measure)
        return write_qasm(circuit, version, self._header(circuit))

    def run(
        self,
        backend: Any = "aer",
        shots: int = 1024,
        seed: int | None = None,
        input: str | None = None,
        values: Values | Sequence[Values] | None = None,
        **options: Any,
    ) -> Any:
        """Run the circuit, and count the outputs of the shots that pass post-selection."""
        from zetac.run.launch import run

        return run(self, backend, shots, seed, input, values, **options)

    def draw(self, stage: str = "circuit", path: str | PathLike[str] | None = None) -> Any:
        """A picture of the "term", the "simplified" diagram or the "circuit"."""
        from zetac.draw.picture import draw

        return draw(self, stage, path)

    def verify(self) -> Verdict:
        """Whether the circuit's block is the source's matrix, up to a positive factor."""
        from zetac.checks import verify

        return verify(self)

    def __repr__(self) -> str:
        return f"<Compiled {self.summary()}>"

    def _repr_mimebundle_(self, **_: Any) -> Any:
        from zetac.notebook import compiled_bundle

        return compiled_bundle(self)

    @cached_property
    def _simplified(self) -> Diagram:
        from zetac_passes.zx.simplify import simplify

        return self._reduced or simplify(self._origin.diagram())

    @cached_property
    def _alternatives(self) -> list[QuantumCircuit]:
        """Other circuits for the same program, which may be cheaper once routed."""
        from zetac_passes.circuit import Circuit
        from zetac_passes.interop.export import to_qiskit

        return [to_qiskit(other) if isinstance(other, Circuit) else other for other in self._others]

    @property
    def _own_bits(self) -> bool:
        return bool(self.circuit.num_clbits)

    def _measured(
        self, measure: bool = True, circuit: QuantumCircuit | None = None
    ) -> QuantumCircuit:
        from zetac_passes.interop.measured import measured

        circuit = self.circuit if circuit is None else circuit
        if self._own_bits:
            return circuit
        return measured(circuit, self.inputs, self.outputs, measure=measure, reuse=self._reuse)

    def _summary(self, size: Size) -> str:
        parts = [counted(size.qubits, "qubit"), counted(size.twoq, "two-qubit gate")]
        parts += [counted(size.gadgets, "phase gadget")] if size.gadgets else []
        parts += [f"T-count {size.t}", f"depth {size.depth}"]
        if not self.postselected:
            parts.append("no post-selection")
        else:
            parts.append(f"{counted(self.postselected, 'qubit')} post-selected")
            parts += [] if self.chance is None else [f"chance of success {self.chance:.4g}"]
        return f"{self.name} : {self.type} | {', '.join(parts)}"

    def _header(
        self,
        circuit: QuantumCircuit,
        inputs: Sequence[int] | None = None,
        outputs: Sequence[int] | None = None,
    ) -> list[str]:
        """The comment that says which qubit is which. Routing passes its own placement."""
        inputs = range(self.inputs) if inputs is None else inputs
        if outputs is None:
            outputs = (circuit.metadata or {}).get("outputs", range(self.outputs))
        post = [register for register in circuit.cregs if register.name == "post"]
        bits = set(post[0]) if post and self.postselected else set()
        postselected = {
            step.clbits[0]: circuit.find_bit(step.qubits[0]).index
            for step in circuit.data
            if step.name == "measure" and step.clbits[0] in bits
        }
        spare = [postselected[bit] for bit in post[0]] if bits else []
        return header(self.type, inputs, outputs, spare)
