import random
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from support.judges import block, diagram_matrix
from support.strategies import circuits, diagrams, phases
from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.equivalence.decide import equal_up_to_scalar, equal_with_phase
from zetac_passes.equivalence.probes import find_difference
from zetac_passes.options import Options
from zetac_passes.phase import EIGHTHS, QUARTER_PI, ZERO
from zetac_passes.polish import polish
from zetac_passes.zx.simplify import simplify

NUMERIC = phases(symbolic=False)
LETTERS = {"0": [1, 0], "1": [0, 1], "+": [1, 1], "i": [1, 1j]}


def parallel(a, b):
    sizes = np.linalg.norm(a), np.linalg.norm(b)
    if min(sizes) < 1e-7:
        return max(sizes) < 1e-7
    return np.allclose(a / sizes[0], b * np.vdot(b, a) / sizes[1] ** 2 / sizes[0], atol=1e-8)


def witness(reason):
    """The state that a verdict names."""
    state = 0
    for factor, label in re.findall(r"(?:\(([^)]*)\))?\|([01+i]+)⟩", reason):
        ket = np.ones(1)
        for letter in label:
            ket = np.kron(ket, LETTERS[letter])
        state = state + complex(factor.replace("i", "j") or 1) * ket
    return state if np.ndim(state) else np.ones(1)


@st.composite
def near_pairs(draw):
    diagram = draw(diagrams(most_spiders=6, angles=NUMERIC))
    changed = list(diagram.phases)
    spiders = [v for v, kind in enumerate(diagram.kinds) if kind]
    changed[draw(st.sampled_from(spiders))] += draw(NUMERIC)
    return diagram, replace(diagram, phases=changed)


@given(near_pairs())
def test_the_verdict_is_that_of_the_matrices_and_its_input_tells_them_apart(pair):
    a, b = map(diagram_matrix, pair)
    verdict = equal_up_to_scalar(*pair)
    assert verdict == ("yes" if parallel(a, b) else "no")
    if not verdict:
        state = witness(verdict.reason)
        assert not parallel(a @ state, b @ state)


@given(near_pairs())
def test_a_probe_only_reports_a_true_difference(pair):
    verdict = find_difference(*pair)
    assume(verdict is not None)
    a, b = (diagram_matrix(diagram) @ witness(verdict.reason) for diagram in pair)
    assert not parallel(a, b)


@pytest.mark.parametrize("wire", range(5))
def test_a_probe_names_the_wires_in_the_order_of_a_ket(wire):
    # Only an input that is not the same on every wire shows a swap.
    swap = Circuit.unitary(6, [Gate(Op.CX, (wire, wire + 1)[::way]) for way in (1, -1, 1)])
    state = witness(find_difference(swap.to_diagram(), replace(swap, gates=[]).to_diagram()).reason)
    assert not parallel(block(swap) @ state, state)


@given(diagrams())
def test_a_diagram_equals_its_reduction(diagram):
    assert equal_with_phase(diagram, simplify(diagram)) == "yes"


@given(circuits(most_qubits=4, most_gates=25, ancillas=True))
def test_the_phase_counts_only_when_asked(circuit):
    assume(np.abs(block(circuit)).max() > 1e-6)
    turned = replace(circuit, phase=circuit.phase + QUARTER_PI)
    assert equal_up_to_scalar(circuit, turned) == "yes"
    assert equal_with_phase(circuit, turned) == "no"


@pytest.mark.parametrize("inputs", [0, 17, 30])
def test_wide_circuits_are_compared_by_rewriting(inputs):
    draw, gates = random.Random(inputs), []
    for _ in range(150):
        a, b = draw.sample(range(30), 2)
        gates += [Gate(Op.P, (a,), draw.choice(EIGHTHS)), Gate(Op.H, (a,)), Gate(Op.CX, (a, b))]
    circuit = Circuit(30, [*gates, Gate(Op.H, (0,))], ZERO, inputs, 30)
    smaller = polish(circuit, Options(level=1))
    assert smaller.gates != circuit.gates
    assert equal_with_phase(smaller, circuit) == "yes"
    assert equal_with_phase(replace(smaller, phase=smaller.phase + QUARTER_PI), circuit) == "no"
    assert equal_up_to_scalar(replace(circuit, gates=circuit.gates[:-1]), circuit) == "no"
