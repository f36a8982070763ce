"""The part of writing OpenQASM that its two versions share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Barrier, CircuitInstruction, Clbit, Gate, Measure, Parameter, Reset

from zetac.formats.qasm.angles import angle_text
from zetac.formats.qasm.names import Names
from zetac.phrases import printable
from zetac_passes.interop.angles import Symbols
from zetac_passes.interop.export import PhaseGadget, to_qiskit
from zetac_passes.interop.importing import from_qiskit
from zetac_passes.interop.inlining import definition, leaves


class Printer(ABC):
    """What the two versions share. Bits are known by their position in the whole circuit."""

    version: int
    library: str
    library_gates: Mapping[str, str]  # what the library calls Qiskit's standard gates

    def __init__(self, circuit: QuantumCircuit) -> None:
        self._circuit = circuit
        wanted = [named.name for named in (*circuit.parameters, *circuit.qregs, *circuit.cregs)]
        self._names = Names(self.version, wanted)
        self._notes: list[str] = []
        self._definitions: list[str] = []
        self._declarations: list[str] = []
        self._gates: dict[tuple[str, int, int, bool], str] = {}
        self._registers: dict[tuple[int, ...], str] = {}
        self._parameters = {p: self._claim(p.name, "parameter") for p in circuit.parameters}
        self._qubits = self._declare(circuit.qubits, circuit.qregs, "q")
        self._clbits = self._declare(circuit.clbits, circuit.cregs, "c")

    def text(self, header: Sequence[str]) -> str:
        whole = self._circuit
        body = self._block(whole, range(whole.num_qubits), range(whole.num_clbits))
        lines = [
            f"OPENQASM {self.version}.0;",
            f'include "{self.library}";',
            *(line for note in (*header, *self._notes) for line in _commented(note)),
            *self._definitions,
            *self._preamble(),
            *self._declarations,
            *body,
        ]
        return "\n".join(lines) + "\n"

    def _claim(self, name: str, kind: str) -> str:
        claimed = self._names.claim(name)
        if claimed != name:
            self._notes.append(f"{claimed} is the {kind} {name}")
        return claimed

    def _declare(self, bits: Sequence[Any], registers: Sequence[Any], kind: str) -> list[str]:
        """Declares the bits in their order: as their registers, or as new ones where none fits."""
        starts = {r[0]: r for r in reversed(registers) if r.size}
        texts: list[str] = []
        while (start := len(texts)) < len(bits):
            register = starts.get(bits[start])
            if register is not None and list(register) == list(bits[start : start + register.size]):
                name, stop = self._claim(register.name, "register"), start + register.size
            else:
                later = (k for k in range(start + 1, len(bits)) if bits[k] in starts)
                name, stop = self._names.fresh(kind), next(later, len(bits))
            self._declarations.append(self._declaration(kind, name, stop - start))
            if kind == "c":
                self._registers[tuple(range(start, stop))] = name
            texts += [f"{name}[{k}]" for k in range(stop - start)]
        return texts

    def _block(
        self, body: QuantumCircuit, qubits: Sequence[int], clbits: Sequence[int]
    ) -> list[str]:
        lines: list[str] = []
        clbit_at = dict(zip(body.clbits, clbits, strict=True))
        for instruction, on_qubits, on_clbits in leaves(body, _unless_gadget):
            here = [qubits[q] for q in on_qubits]
            operands = ", ".join([self._qubits[q] for q in here])
            if instruction.is_standard_gate() and not here:
                lines += self._global_phase(instruction.params[0])
            elif instruction.is_standard_gate() or isinstance(instruction.operation, Gate):
                lines.append(f"{self._call(instruction)} {operands};")
            elif isinstance(operation := instruction.operation, Measure):
                lines.append(self._measurement(operands, self._clbits[clbits[on_clbits[0]]]))
            elif isinstance(operation, Barrier | Reset):
                lines += [f"{operation.name} {operands};"] if here else []
            else:
                bits = [clbits[c] for c in on_clbits]
                lines += self._special(operation, here, bits, clbit_at)
        return lines

    def _call(self, instruction: CircuitInstruction) -> str:
        standard, params = instruction.is_standard_gate(), instruction.params
        name = self.library_gates.get(instruction.name) if standard else None
        if name is None:
            name = self._defined(instruction.operation, standard)
        return _applied(name, [angle_text(value, self._parameters) for value in params])

    def _defined(self, gate: Gate, standard: bool) -> str:
        """The name of a gate that the library lacks, which is defined at its first use."""
        known = standard or isinstance(gate, PhaseGadget)
        key = gate.name, gate.num_qubits, len(gate.params), known
        if key in self._gates:
            return self._gates[key]
        # Readers that predefine `sx` or `swap` accept a definition of it too.
        predefined = standard and self._names.is_reserved(gate.name)
        self._gates[key] = name = gate.name if predefined else self._claim(gate.name, "gate")
        # Qiskit's reader of version 3 binds a gate's parameters in the order of their names.
        formal = {Symbols().parameter(f"p{k}"): f"p{k}" for k in range(len(gate.params))}
        qubits = ", ".join(f"q{k}" for k in range(gate.num_qubits))
        head = f"{_applied(name, list(formal.values()))} {qubits}"
        if known:
            self._definitions.append(f"gate {head} {{ {' '.join(self._body(gate, formal))} }}")
        else:
            self._definitions.append(self._opaque(head, gate))
        return name

    def _body(self, gate: Gate, formal: Mapping[Parameter, str]) -> list[str]:
        model = gate.to_mutable()
        model.params = list(formal)
        model.definition = None
        body = QuantumCircuit(gate.num_qubits)
        body.append(model, body.qubits)
        body = to_qiskit(from_qiskit(body))
        lines = [
            f"{_applied(step.name, [angle_text(value, formal) for value in step.params])} "
            f"{', '.join(f'q{body.find_bit(qubit).index}' for qubit in step.qubits)};"
            for step in body.data
        ]
        phase = angle_text(body.global_phase, formal)
        return lines if phase == "0" else [*lines, self._phase_in_gate(phase)]

    @abstractmethod
    def _preamble(self) -> list[str]:
        """What goes before the registers. The body has been printed by then."""

    @abstractmethod
    def _declaration(self, kind: str, name: str, size: int) -> str: ...

    @abstractmethod
    def _global_phase(self, phase: Any) -> list[str]: ...

    @abstractmethod
    def _phase_in_gate(self, phase: str) -> str: ...

    @abstractmethod
    def _measurement(self, qubit: str, clbit: str) -> str: ...

    @abstractmethod
    def _opaque(self, head: str, gate: Gate) -> str: ...

    @abstractmethod
    def _special(
        self, operation: Any, qubits: list[int], clbits: list[int], clbit_at: dict[Clbit, int]
    ) -> list[str]:
        """Control flow and delays. `clbit_at` places the bits that a condition names."""


def _applied(name: str, arguments: list[str]) -> str:
    return f"{name}({', '.join(arguments)})" if arguments else name


def _unless_gadget(operation: Any) -> QuantumCircuit | None:
    return None if isinstance(operation, PhaseGadget) else definition(operation)


def _commented(text: str) -> list[str]:
    """Lines that stay comments, whatever the text holds."""
    return [f"// {printable(line)}".rstrip() for line in text.splitlines() or [""]]
