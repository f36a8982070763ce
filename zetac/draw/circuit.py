"""Pictures of a compiled circuit, with its ancillas and post-selection marked."""

from __future__ import annotations

import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from zetac import limits
from zetac.draw.angles import angle_label
from zetac.draw.gates import Glyph, Look, Mark, bit_name, columns
from zetac.draw.scene import (
    BLUE,
    DOT,
    FAINT,
    PAPER,
    Box,
    Curve,
    Label,
    Point,
    Scene,
    Shape,
    Style,
    plain,
    text_width,
)

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

    from zetac.compiled import Compiled

_ROW, _GAP, _SIDE = 38.0, 10.0, 26.0
_FOLD = 1100.0
_CELLS_A_GATE = 10  # an empty cell is cheaper to draw than a gate, but a wide circuit has many
_AMBER = "a8480b"

_OPEN = Style("open", PAPER)
_BARRIER = Style("barrier", None, FAINT, 1.2, dashed=True)
_BOXES = {
    Look.GATE: Style("gate", "eef2f7"),
    Look.MEASURE: Style("measure", "dfe3e8"),
    Look.BRANCH: Style("branch", PAPER, dashed=True),
    Look.STATE: Style("ancilla", "e1eefc", BLUE),
    Look.EFFECT: Style("postselect", "fdebd8", _AMBER),
}


@dataclass(frozen=True)
class CircuitView:
    """`outputs` lists the qubits that the outputs end on. Other qubits are post-selected."""

    circuit: QuantumCircuit
    inputs: int
    outputs: list[int]
    postselects: bool
    columns: list[list[Glyph]]

    @staticmethod
    def of(compiled: Compiled) -> CircuitView:
        limits.DRAWING_SIZE.check(compiled.circuit.size() + compiled.circuit.num_qubits)
        postselects = compiled.postselected > 0
        circuit = compiled._measured(measure=False) if postselects else compiled.circuit
        outputs = list(range(compiled.outputs))
        if postselects:
            outputs = list((circuit.metadata or {}).get("outputs", outputs))
        laid = columns(circuit, postselects)
        cells = len(laid) * circuit.num_qubits
        limits.DRAWING_SIZE.check(max(sum(map(len, laid)), cells // _CELLS_A_GATE))
        return CircuitView(circuit, compiled.inputs, outputs, postselects, laid)

    def scene(self, title: str) -> Scene:
        scene = Scene(title)
        bands = list(_bands(self.columns))
        ended: set[int] = set()
        for k, band in enumerate(bands):
            top = k * (self.circuit.num_qubits + 1) * _ROW
            scene.shapes += self._band(band, top, ended, first=k == 0, last=k == len(bands) - 1)
        if not self.circuit.num_qubits:
            scene.caption("no qubits")
        for line in self._legend():
            scene.caption(line)
        return scene

    def text(self) -> str:
        """Qiskit's drawing, folded to the terminal."""
        if not self.circuit.num_qubits:
            return "\n".join(["no qubits", *self._legend()])
        fold = max(shutil.get_terminal_size((100, 0)).columns, 40)
        drawing = self._for_text().draw("text", fold=fold, idle_wires=True, reverse_bits=False)
        lines = [plain(line.rstrip(), 10**6) for line in drawing.lines()]
        return "\n".join([*lines, *self._legend()]).strip("\n")

    def _for_text(self) -> QuantumCircuit:
        from qiskit import QuantumCircuit, QuantumRegister
        from qiskit.circuit import Instruction

        width = self.circuit.num_qubits
        if self.inputs == width and not self.postselects:
            shown = self.circuit.copy()
            shown.global_phase = 0
            return shown
        names = [f"q{k} {'in' if k < self.inputs else '|0⟩'}" for k in range(width)]
        shown = QuantumCircuit(*(QuantumRegister(1, name) for name in names))
        effect = Instruction("postselect", 1, 0, [], label="⟨0|")
        for step in self.circuit.data:
            rows = [self.circuit.find_bit(qubit).index for qubit in step.qubits]
            shown.append(effect if step.name == "measure" else step.operation, rows)
        return shown

    def _legend(self) -> Iterator[str]:
        parts = ["|0⟩ is a fresh qubit"] * (self.inputs < self.circuit.num_qubits)
        parts += ["⟨0| is post-selected on 0"] * self.postselects
        if self.outputs != list(range(len(self.outputs))):
            parts.append(f"the outputs end on qubits {', '.join(map(str, self.outputs))}")
        if (phase := angle_label(self.circuit.global_phase)) != "0":
            parts.append(f"global phase {phase}")
        if parts:
            yield "; ".join(parts)

    def _band(
        self, band: list[list[Glyph]], top: float, ended: set[int], first: bool, last: bool
    ) -> list[Shape]:
        """One fold of the circuit. `ended` holds the qubits that are post-selected by now."""
        width = self.circuit.num_qubits
        wires: list[Shape] = []
        gates: list[Shape] = []
        starts = {row: 0.0 for row in range(width) if row not in ended}
        x = _GAP
        if first and self.inputs < width:
            band = [[Glyph([Mark(q, Look.STATE, "0")]) for q in range(self.inputs, width)], *band]
            starts = dict.fromkeys(range(self.inputs), 0.0)
        for column in band:
            centre = x + _width(column) / 2
            for glyph in column:
                gates += _glyph(glyph, centre, top)
                row, look, _ = glyph.marks[0]
                if look is Look.EFFECT:
                    y = top + row * _ROW
                    wires.append(Curve(((starts.pop(row, 0.0), y), (centre, y))))
                    ended.add(row)
                elif look is Look.STATE:
                    starts.setdefault(row, centre)
                    ended.discard(row)
            x += _width(column) + _GAP
        x = max(x + _GAP / 2, 60)
        for row, start in starts.items():
            wires.append(Curve(((start, top + row * _ROW), (x, top + row * _ROW))))
            if not last:
                wires.append(Label((x + 6, top + row * _ROW), "…", "start", FAINT))
        return [*wires, *gates, *self._names(top, x, first, last)]

    def _names(self, top: float, right: float, first: bool, last: bool) -> Iterator[Shape]:
        for row, qubit in enumerate(self.circuit.qubits):
            yield Label((-8, top + row * _ROW), bit_name(self.circuit, qubit), "end")
        if last and len(self.outputs) < self.circuit.num_qubits:
            for k, row in enumerate(self.outputs):
                yield Label((right + 8, top + row * _ROW), f"out {k}", "start", FAINT, 11)


def _bands(all_columns: list[list[Glyph]]) -> Iterator[list[list[Glyph]]]:
    band: list[list[Glyph]] = []
    used = 0.0
    for column in all_columns:
        if band and used + _width(column) > _FOLD:
            yield band
            band, used = [], 0.0
        band.append(column)
        used += _width(column) + _GAP
    yield band


def _width(column: list[Glyph]) -> float:
    return max(_mark_width(mark) for glyph in column for mark in glyph.marks)


def _mark_width(mark: Mark) -> float:
    if mark.look not in _BOXES:
        return 20.0
    return max(_SIDE, text_width(_words(mark)) + (36 if mark.look is Look.MEASURE else 10))


def _words(mark: Mark) -> str:
    return {Look.STATE: "|{}⟩", Look.EFFECT: "⟨{}|"}.get(mark.look, "{}").format(mark.text)


def _glyph(glyph: Glyph, x: float, top: float) -> Iterator[Shape]:
    rows = glyph.rows
    if len(rows) > 1 and glyph.marks[0].look is not Look.BARRIER:
        yield Curve(((x, top + rows[0] * _ROW), (x, top + rows[-1] * _ROW)))
    for mark in glyph.marks:
        yield from _mark(mark, (x, top + mark.qubit * _ROW))


def _mark(mark: Mark, at: Point) -> Iterator[Shape]:
    x, y = at
    if mark.look in (Look.CONTROL, Look.OPEN_CONTROL):
        yield Box(at, 8, 8, 4, DOT if mark.look is Look.CONTROL else _OPEN)
    elif mark.look is Look.TARGET:
        yield Box(at, 18, 18, 9, _OPEN)
        yield from (Curve(((x - 9, y), (x + 9, y))), Curve(((x, y - 9), (x, y + 9))))
    elif mark.look is Look.SWAP:
        yield from (Curve(((x - 6, y - d), (x + 6, y + d))) for d in (6, -6))
    elif mark.look is Look.BARRIER:
        yield Curve(((x, y - _ROW / 2), (x, y + _ROW / 2)), _BARRIER)
    else:
        width = _mark_width(mark)
        radius = _SIDE / 2 if mark.look in (Look.STATE, Look.EFFECT) else 3
        yield Box(at, width, _SIDE, radius, _BOXES[mark.look])
        if mark.look is Look.MEASURE:
            left = x - width / 2 + 6
            yield Curve(((left, y + 6), (left + 2, y - 5), (left + 16, y - 5), (left + 18, y + 6)))
            yield Curve(((left + 9, y + 6), (left + 16, y - 7)))
            x += 12
        yield Label((x, y), _words(mark))
