"""Pictures of circuits."""

import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Gate, Parameter

import zetac
from support.pictures import Seen
from support.strategies import circuits
from zetac.draw.angles import angle_label, phase_label
from zetac.draw.gates import Look, columns
from zetac_passes.interop.export import to_qiskit
from zetac_passes.phase import Phase


def picture_of(source, **options):
    return Seen(zetac.compile(source, optimize=0, **options).draw()._repr_svg_())


def looks(circuit):
    glyphs = [glyph for column in columns(circuit, False) for glyph in column]
    return [[(m.qubit, m.text or m.look.name) for m in glyph.marks] for glyph in glyphs]


@settings(max_examples=20)
@given(circuits())
def test_each_wire_keeps_the_order_of_its_gates_and_no_two_glyphs_meet(circuit):
    circuit = to_qiskit(circuit)
    laid = columns(circuit, False)
    for column in laid:
        rows = [row for glyph in column for row in glyph.rows]
        assert len(rows) == len(set(rows))
    for row, qubit in enumerate(circuit.qubits):
        marks = [m for column in laid for glyph in column for m in glyph.marks if m.qubit == row]
        steps = [step for step in circuit.data if qubit in step.qubits]
        for mark, step in zip(marks, steps, strict=True):
            if len(step.qubits) == 1:
                assert mark.text.lower().replace("†", "dg").partition("(")[0] == step.name
            else:
                is_target = step.name == "cx" and step.qubits[1] == qubit
                assert mark.look is (Look.TARGET if is_target else Look.CONTROL)


def test_controls_swaps_and_a_gate_that_only_borrows_a_name():
    circuit = QuantumCircuit(3)
    circuit.cswap(2, 0, 1)
    circuit.cx(0, 1, ctrl_state=0)
    circuit.append(Gate("swap", 2, []), [1, 0])
    assert looks(circuit) == [
        [(2, "CONTROL"), (0, "SWAP"), (1, "SWAP")],
        [(0, "OPEN_CONTROL"), (1, "TARGET")],
        [(1, "swap:0"), (0, "swap:1")],
    ]


def test_a_condition_is_drawn_after_its_measurement():
    circuit = qasm3.loads(
        'OPENQASM 3; include "stdgates.inc"; qubit[2] q; bit[2] c; h q[0]; c[1] = measure q[0];'
        "if (c[1]) x q[1]; if (c == 2) { z q[1]; } else { s q[1]; }"
    )
    assert [glyph for (glyph,) in looks(circuit)] == [
        *((0, "H"), (0, "c[1]"), (1, "X if c[1] = 1")),
        *((1, "if c = 2"), (1, "Z"), (1, "else"), (1, "S"), (1, "end")),
    ]


def test_ancillas_and_post_selection_are_marked_on_their_own_wires():
    seen = picture_of("ζx. ⟨x, x⟩")
    assert seen.where("|0⟩").imag == seen.where("q[1]").imag
    assert "⟨0|" not in seen.words
    seen = picture_of("ζx. λy. ⟨L ⟨x, y⟩, x⟩")
    assert seen.where("⟨0|").imag == seen.where("q[1]").imag
    assert seen.where("out 0").imag == pytest.approx(seen.where("q[0]").imag, abs=1)
    assert "|0⟩" not in seen.words


def test_the_text_marks_them_too():
    first, second = (
        [line for line in str(zetac.compile(source).draw()).split("\n") if ": " in line]
        for source in ("ζx. ⟨x, x⟩", "ζx. λy. ⟨L ⟨x, y⟩, x⟩")
    )
    assert [line.partition(":")[0].strip() for line in first] == ["q0 in", "q1 |0⟩"]
    assert ["⟨0|" in line for line in second] == [False, True]


def test_a_long_circuit_is_folded_and_loses_no_gate():
    circuit = QuantumCircuit(2)
    for _ in range(60):
        circuit.h(0)
        circuit.cx(0, 1)
    seen = picture_of(circuit)
    assert float(seen.root.get("width")) < 1300
    assert seen.words.count("H") == 60
    assert seen.words.count("q[0]") > 1


@pytest.mark.parametrize(
    ("phase", "label"),
    [
        (Phase(Fraction(7, 4)), "−π/4"),
        (Phase(Fraction(1, 2**20)), "π/1048576"),
        (Phase(radians=0.123456789), "0.1235"),
        (Phase(radians=1e-7), "1e-07"),
        (Phase(Fraction(1, 2), terms=[("θ", -2)]), "−2·θ + π/2"),
    ],
)
def test_phase_labels(phase, label):
    assert phase_label(phase) == label


def test_a_rotations_angle_is_not_reduced():
    angles = [3 * math.pi / 2, -math.pi, 2 * math.pi, 7.0, 0, 2 * Parameter("a")]
    assert list(map(angle_label, angles)) == ["3π/2", "−π", "2π", "7", "0", "2·a"]
    assert "π/4" in angle_label(Parameter("a") + math.pi / 4)
