"""The prelude against Qiskit, phase included."""

from functools import reduce

import numpy as np
import pytest
from qiskit.circuit import library
from qiskit.quantum_info import Operator

from support.judges import VALUES, assert_same_map
from support.programs import lowered, matrix_of, refusal
from support.terms import ANY_WIDTH, FIXED, STATES, WITH_ANGLE, gate_matrix

ANGLES = {
    "0.4": 0.4,
    "0": 0,
    "2π": 2 * np.pi,
    "-7π/2": -3.5 * np.pi,
    "9": 9,
    "2*a": 2 * VALUES["a"],
}


def uses(name):
    return (
        [(f"{name}[{t}]", (a,)) for t, a in ANGLES.items()] if name in WITH_ANGLE else [(name, ())]
    )


@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize("name", ANY_WIDTH)
def test_a_one_qubit_gate_acts_on_each_wire(name, width):
    for text, angle in uses(name):
        expected = reduce(np.kron, [gate_matrix(ANY_WIDTH[name], *angle)] * width)
        assert_same_map(matrix_of(f"param a def main : {width} → {width} = {text}"), expected)


@pytest.mark.parametrize(("name", "gate"), [*FIXED[2].items(), *FIXED[3].items()])
def test_a_wider_gate_has_its_controls_first(name, gate):
    for text, angle in uses(name):
        assert_same_map(matrix_of(f"param a def main = {text}"), gate_matrix(gate, *angle))


@pytest.mark.parametrize("width", [1, 2, 5])
def test_qft(width):
    assert_same_map(matrix_of(f"qft[{width}]"), Operator(library.QFTGate(width)).data)


@pytest.mark.parametrize("name", STATES)
def test_states(name):
    assert_same_map(matrix_of(name), np.array([STATES[name]]).T)


@pytest.mark.parametrize("width", [0, 1, 2, 4])
def test_the_gadget_is_a_phase_where_the_parity_is_odd(width):
    row = [np.exp(0.7j * (k.bit_count() % 2)) for k in range(2**width)]
    assert_same_map(matrix_of(f"(G[0.7] : {width} → ⊤)"), np.array([row]))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("L", [[1, 0, 0, 1]]),
        ("LH", [[1, 1, 1, -1]]),
        ("switch_z id", [[1, 0], [0, -1]]),
        ("switch_x id", [[0, 1], [1, 0]]),
        ("repeat[3, S]", [[1, 0], [0, -1j]]),
        ("repeat[0, H]", [[1, 0], [0, 1]]),
        ("ζ̂^(π/2) ∘ ξ̂^(π/2) ∘ ζ̂^(π/2)", np.exp(0.25j * np.pi) * np.array([[1, 1], [1, -1]])),
        ("⟨one, zero, zero⟩", np.eye(8)[:, [1]]),
    ],
)
def test_the_rest(text, expected):
    assert_same_map(matrix_of(text), np.array(expected))


@pytest.mark.parametrize(
    ("text", "spiders", "t_count"),
    [
        ("id", 0, 0),
        ("H", 0, 0),
        ("SWAP", 0, 0),
        ("RZ[π/4]", 1, 1),
        ("CNOT", 2, 0),
        ("CZ", 2, 0),
        ("CP[π/2]", 4, 3),
        ("CCZ", 11, 7),
        ("CCX", 11, 7),
    ],
)
def test_gates_are_as_small_as_they_can_be_drawn(text, spiders, t_count):
    diagram = lowered(text).diagram
    assert sum(map(bool, diagram.kinds)) == spiders
    assert sum(not phase.is_clifford for phase in diagram.phases) == t_count


def test_helpers_are_not_exported():
    assert type(refusal("phased_[1]")).__name__ == "UnknownName"
