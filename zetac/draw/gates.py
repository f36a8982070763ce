"""A circuit as columns of glyphs: what each instruction looks like, and when it is drawn."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, NamedTuple

from zetac.draw.angles import angle_label
from zetac.draw.scene import plain

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

_NAMES = {"sdg": "S†", "tdg": "T†", "sx": "√X", "sxdg": "√X†", "id": "I"}


class Look(Enum):
    GATE = auto()
    CONTROL = auto()
    OPEN_CONTROL = auto()
    TARGET = auto()
    SWAP = auto()
    MEASURE = auto()
    STATE = auto()
    EFFECT = auto()
    BRANCH = auto()
    BARRIER = auto()


class Mark(NamedTuple):
    qubit: int
    look: Look
    text: str = ""


class Glyph(NamedTuple):
    """The marks of one instruction, joined by a line if there are several."""

    marks: list[Mark]
    bits: Sequence[Any] = ()

    @property
    def rows(self) -> range:
        qubits = [mark.qubit for mark in self.marks]
        return range(min(qubits), max(qubits) + 1)


def columns(circuit: QuantumCircuit, postselects: bool) -> list[list[Glyph]]:
    """Each glyph as early as it can be. With `postselects`, a measurement stands for ⟨0|."""
    result: list[list[Glyph]] = []
    free: dict[Any, int] = {}
    for glyph in _Reader(circuit, postselects).glyphs(circuit, circuit.qubits, circuit.clbits):
        taken = [*glyph.rows, *glyph.bits]
        column = max(free.get(line, 0) for line in taken)
        free.update(dict.fromkeys(taken, column + 1))
        if column == len(result):
            result.append([])
        result[column].append(glyph)
    return result


class _Reader(NamedTuple):
    whole: QuantumCircuit
    postselects: bool

    def glyphs(
        self, block: QuantumCircuit, qubits: Sequence[Any], clbits: Sequence[Any]
    ) -> Iterator[Glyph]:
        """`qubits` and `clbits` are the bits of the whole circuit that the block's stand for."""
        outer = dict(zip([*block.qubits, *block.clbits], [*qubits, *clbits], strict=True))
        for step in block.data:
            wires, bits = [outer[q] for q in step.qubits], [outer[c] for c in step.clbits]
            if not wires:
                continue
            if step.is_control_flow():
                yield from self._branches(step.operation, wires, bits, outer)
            else:
                yield Glyph(self._marks(step, self._rows(wires), bits), bits)

    def _rows(self, qubits: Sequence[Any]) -> list[int]:
        return [self.whole.find_bit(qubit).index for qubit in qubits]

    def _marks(self, step: Any, rows: list[int], bits: list[Any]) -> list[Mark]:
        if step.name == "measure" and self.postselects:
            return [Mark(rows[0], Look.EFFECT, "0")]
        if step.name == "measure":
            return [Mark(rows[0], Look.MEASURE, bit_name(self.whole, bits[0]))]
        if step.name == "reset":
            return [Mark(rows[0], Look.STATE, "0")]
        if step.name == "barrier":
            return [Mark(row, Look.BARRIER) for row in rows]
        return _gate_marks(step.operation, rows)

    def _branches(
        self, operation: Any, qubits: list[Any], bits: list[Any], outer: dict[Any, Any]
    ) -> Iterator[Glyph]:
        rows = self._rows(qubits)
        headings = self._headings(operation, outer)
        bodies = [list(self.glyphs(block, qubits, bits)) for block in operation.blocks]
        if operation.name == "if_else" and len(rows) == len(bodies) == len(bodies[0]) == 1:
            mark = bodies[0][0].marks[0]
            if mark.look is Look.GATE:
                yield Glyph([Mark(mark.qubit, Look.BRANCH, f"{mark.text} {headings[0]}")], bits)
                return
        for heading, body in zip([*headings, "end"], [*bodies, []], strict=True):
            yield Glyph([Mark(row, Look.BRANCH, plain(heading)) for row in rows], bits)
            yield from body

    def _headings(self, operation: Any, outer: dict[Any, Any]) -> list[str]:
        if operation.name == "switch_case":
            return [f"case {', '.join(map(str, v))}" for v, _ in operation.cases_specifier()]
        if operation.name == "for_loop":
            return [f"{len(operation.params[0])} times"]
        if operation.name not in ("if_else", "while_loop"):
            return [operation.name] * len(operation.blocks)
        test = "a condition holds"
        if isinstance(operation.condition, tuple):
            tested, value = operation.condition
            name = getattr(tested, "name", None) or bit_name(self.whole, outer[tested])
            test = f"{plain(name)} = {int(value)}"
        keyword = "if" if operation.name == "if_else" else "while"
        return [f"{keyword} {test}", "else"][: len(operation.blocks)]


def bit_name(circuit: QuantumCircuit, bit: Any) -> str:
    index, registers = circuit.find_bit(bit)
    return plain(f"{registers[0][0].name}[{registers[0][1]}]") if registers else f"bit {index}"


def _gate_marks(gate: Any, rows: list[int]) -> list[Mark]:
    from zetac_passes.interop.export import PhaseGadget

    # A file may define a gate of its own under a standard name.
    standard = gate.base_class.__module__.startswith("qiskit.circuit.library.standard_gates")
    marks = []
    if standard and hasattr(gate, "base_gate") and gate.name != "cu":
        controls, rows = rows[: gate.num_ctrl_qubits], rows[gate.num_ctrl_qubits :]
        for k, row in enumerate(controls):
            marks.append(Mark(row, Look.CONTROL if gate.ctrl_state >> k & 1 else Look.OPEN_CONTROL))
        gate = gate.base_gate
        if gate.name in ("x", "z"):
            return [*marks, Mark(rows[0], Look.TARGET if gate.name == "x" else Look.CONTROL)]
    if standard and gate.name == "swap":
        return marks + [Mark(row, Look.SWAP) for row in rows]
    name = _NAMES.get(gate.name, gate.name.upper()) if standard else plain(gate.name)
    if is_gadget := isinstance(gate, PhaseGadget):
        name = "gadget"
    if gate.params and all(isinstance(p, int | float) or hasattr(p, "bind") for p in gate.params):
        name += f"({', '.join(map(angle_label, gate.params))})"
    if len(rows) == 1 or is_gadget:
        return marks + [Mark(row, Look.GATE, name) for row in rows]
    # The number says which operand each qubit is.
    return marks + [Mark(row, Look.GATE, f"{name}:{k}") for k, row in enumerate(rows)]
