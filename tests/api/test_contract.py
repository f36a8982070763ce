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
