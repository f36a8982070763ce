"""The contract, end to end, on random well-typed programs."""

import numpy as np
import pytest
from hypothesis import given, settings
from qiskit import qasm2

import zetac
from support.judges import assert_same_map, qiskit_block
from support.terms import cases


@settings(max_examples=150)
@given(cases(zero=True))
def test_every_level_gives_the_matrix_phase_included(case):
    source, wanted = case
    if wanted.any():
        assert_same_map(zetac.matrix(source), wanted)
    for level in (0, 1, 2):
        if not wanted.any():
            with pytest.raises(zetac.ZetaError, match="is zero"):
                zetac.compile(source, optimize=level)
            continue
        compiled = zetac.compile(source, optimize=level)
        found = qiskit_block(compiled.circuit, compiled.inputs, compiled.outputs)
        assert_same_map(found, wanted)
        if compiled.chance is not None:
            assert compiled.chance == pytest.approx(np.linalg.norm(found, 2) ** 2)
        written = qasm2.loads(compiled.to_qasm(), strict=True)
        written.remove_final_measurements()
        written.global_phase = compiled.circuit.global_phase
        assert_same_map(qiskit_block(written, compiled.inputs, compiled.outputs), wanted)


@pytest.mark.parametrize("level", [0, 2])
@pytest.mark.parametrize("angle", [1e-14, -1e-16, 1e-20, -1e-20, 1e-200])
def test_the_phase_of_an_amplitude_far_below_rounding(angle, level):
    compiled = zetac.compile(f"⟨adj[one] (RX[{angle}] zero), X⟩", optimize=level)
    wanted = -1j * np.sign(angle) * np.array([[0, 1], [1, 0]])
    assert_same_map(qiskit_block(compiled.circuit, 1, 1), wanted)
    assert compiled.verify() != "no"


@pytest.mark.parametrize("level", [0, 2])
def test_a_matrix_far_below_rounding_is_not_zero(level):
    source = "⟨adj[one] ((RX[1e-20] >> P[0.3] >> RX[2e-20]) zero), X⟩"
    assert zetac.compile(source, optimize=level).outputs == 1
