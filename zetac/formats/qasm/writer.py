"""Writes OpenQASM 2 and 3. Qiskit's exporters round angles and drop the global phase."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import (
    BoxOp,
    BreakLoopOp,
    ClassicalRegister,
    Clbit,
    ContinueLoopOp,
    Delay,
    ForLoopOp,
    Gate,
    IfElseOp,
    WhileLoopOp,
)

from zetac.diagnostics import ZetaError, fault
from zetac.formats.qasm.angles import angle_terms, angle_text
from zetac.formats.qasm.printer import Printer

_IN_BOTH = "id x y z h s sdg t tdg rx ry rz u1 u2 u3 cx cy cz ch crz ccx"
_IN_2 = {name: name for name in f"{_IN_BOTH} cu1 cu3".split()}
_IN_3 = {name: name for name in f"{_IN_BOTH} p sx cp crx cry cu swap cswap".split()}


def write_qasm(
    circuit: QuantumCircuit, version: int | None = None, header: Sequence[str] = ()
) -> str:
    """With no `version`, 2 if that can hold the circuit and otherwise 3. `header` is a comment."""
    if version != 3:
        try:
            return _Version2(circuit).text(header)
        except _NeedsVersion3 as error:
            if version == 2:
                advice = "use --emit qasm3" + ", or bind each with -D" * bool(circuit.parameters)
                raise fault(f"OpenQASM 2 cannot hold {error}", advice) from None
    return _Version3(circuit).text(header)


class _NeedsVersion3(Exception):
    """Names what OpenQASM 2 cannot express."""


class _Version2(Printer):
    version = 2
    library = "qelib1.inc"
    library_gates = _IN_2 | {"p": "u1", "u": "u3", "cp": "cu1"}

    def __init__(self, circuit: QuantumCircuit) -> None:
        if circuit.parameters:
            names = ", ".join(f"`{parameter.name}`" for parameter in circuit.parameters[:3])
            raise _NeedsVersion3(
                f"unbound parameters ({names}{', …' * (circuit.num_parameters > 3)})"
            )
        super().__init__(circuit)
        self._phases: list[float] = []
        self._delays = False

    def _preamble(self) -> list[str]:
        phase = math.remainder(math.fsum(self._phases), math.tau)
        lines = ["opaque delay(p0) q0;"] if self._delays else []
        return [*lines, f"// global phase: {angle_text(phase, {})}"] if phase else lines

    def _declaration(self, kind: str, name: str, size: int) -> str:
        return f"{kind}reg {name}[{size}];"

    def _global_phase(self, phase: Any) -> list[str]:
        self._phases.append(float(phase))
        return []

    def _phase_in_gate(self, phase: str) -> str:
        return f"u1({phase}) q0; x q0; u1({phase}) q0; x q0;"

    def _measurement(self, qubit: str, clbit: str) -> str:
        return f"measure {qubit} -> {clbit};"

    def _opaque(self, head: str, gate: Gate) -> str:
        return f"opaque {head};"

    def _special(
        self, operation: Any, qubits: list[int], clbits: list[int], clbit_at: dict[Clbit, int]
    ) -> list[str]:
        if isinstance(operation, Delay) and operation.unit == "dt":
            self._delays = True
            return [f"delay({operation.duration}) {self._qubits[qubits[0]]};"]
        if not isinstance(operation, IfElseOp):
            raise _NeedsVersion3(f"`{operation.name}`")
        if len(operation.blocks) > 1:
            raise _NeedsVersion3("`else`")
        bits, value = _condition(operation, clbit_at)
        if bits not in self._registers:
            raise _NeedsVersion3("a condition on part of a register")
        # The phase of a branch that a measurement selects cannot be observed.
        phases, self._phases = self._phases, []
        lines = self._block(operation.blocks[0], qubits, clbits)
        self._phases = phases
        register = self._registers[bits]
        if any(line.startswith("if (") for line in lines):
            raise _NeedsVersion3("a condition under a condition")
        if any(f"-> {register}[" in line for line in lines[:-1]):
            raise _NeedsVersion3("a conditional block that changes its own condition")
        # A barrier can have no condition, and needs none.
        test = f"if ({register} == {value}) "
        return [line if line.startswith("barrier ") else test + line for line in lines]


class _Version3(Printer):
    version = 3
    library = "stdgates.inc"
    library_gates = _IN_3 | {"u": "U", "cu1": "cp"}

    def _preamble(self) -> list[str]:
        return [f"input float[64] {self._parameters[p]};" for p in self._circuit.parameters]

    def _declaration(self, kind: str, name: str, size: int) -> str:
        return f"{'qubit' if kind == 'q' else 'bit'}[{size}] {name};"

    def _global_phase(self, phase: Any) -> list[str]:
        # A term a line: readers recurse on a long sum.
        return [f"gphase({term});" for term in angle_terms(phase, self._parameters)]

    def _phase_in_gate(self, phase: str) -> str:
        return f"gphase({phase});"

    def _measurement(self, qubit: str, clbit: str) -> str:
        return f"{clbit} = measure {qubit};"

    def _opaque(self, head: str, gate: Gate) -> str:
        raise fault(
            f"OpenQASM 3 cannot declare the opaque gate `{gate.name}`",
            "use --emit qasm2, or --emit qpy",
        )

    def _special(
        self, operation: Any, qubits: list[int], clbits: list[int], clbit_at: dict[Clbit, int]
    ) -> list[str]:
        if isinstance(operation, Delay) and operation.unit != "expr":
            return [f"delay[{operation.duration}{operation.unit}] {self._qubits[qubits[0]]};"]
        if isinstance(operation, BreakLoopOp | ContinueLoopOp):
            return [f"{operation.name.removesuffix('_loop')};"]
        lines = [f"{self._opening(operation, clbit_at)} {{"]
        for index, block in enumerate(operation.blocks):
            lines += ["} else {"] * index
            lines += [f"  {line}" for line in self._block(block, qubits, clbits)]
        return [*lines, "}"]

    def _opening(self, operation: Any, clbit_at: dict[Clbit, int]) -> str:
        if isinstance(operation, IfElseOp | WhileLoopOp):
            word = "if" if isinstance(operation, IfElseOp) else "while"
            return f"{word} ({self._test(operation, clbit_at)})"
        if isinstance(operation, BoxOp) and operation.unit != "expr" and not operation.annotations:
            timed = operation.duration is not None
            return f"box[{operation.duration}{operation.unit}]" if timed else "box"
        if not isinstance(operation, ForLoopOp):
            raise _unwritable(f"`{operation.name}`")
        values, variable, _ = operation.params
        self._parameters[variable] = name = self._names.fresh("k")
        if isinstance(values, range) and values:
            return f"for int {name} in [{values[0]}:{values.step}:{values[-1]}]"
        return f"for int {name} in {{{', '.join(map(str, values))}}}"

    def _test(self, operation: Any, clbit_at: dict[Clbit, int]) -> str:
        bits, value = _condition(operation, clbit_at)
        if not isinstance(operation.condition[0], ClassicalRegister):
            return "!" * (not value) + self._clbits[bits[0]]
        if bits not in self._registers:
            self._registers[bits] = name = self._names.fresh("bits")
            slices = [self._clbits[bit].replace("[", "[{").replace("]", "}]") for bit in bits]
            self._declarations.append(f"let {name} = {' ++ '.join(slices)};")
        return f"{self._registers[bits]} == {value}"


def _condition(operation: Any, clbit_at: dict[Clbit, int]) -> tuple[tuple[int, ...], int]:
    if not isinstance(operation.condition, tuple):
        raise _unwritable("a condition that is a classical expression")
    target, value = operation.condition
    bits = target if isinstance(target, ClassicalRegister) else [target]
    return tuple(clbit_at[bit] for bit in bits), int(value)


def _unwritable(what: str) -> ZetaError:
    return fault(f"zetac cannot write {what} as OpenQASM", "write QPY with --emit qpy")
