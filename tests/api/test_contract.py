"""The contract, end to end, on random well-typed programs."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from qiskit import QuantumCircuit, qasm2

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


def store_the_bit(circuit):
    circuit.store(circuit.clbits[1], circuit.clbits[0])


def flip_by_the_bit(circuit):
    flip = QuantumCircuit(1)
    flip.x(0)
    circuit.if_test((circuit.clbits[0], True), flip, [1], [])


@pytest.mark.parametrize("use", [store_the_bit, flip_by_the_bit])
def test_a_measurement_keeps_its_place_before_what_reads_its_bit_unlisted(use):
    early, late = QuantumCircuit(2, 2), QuantumCircuit(2, 2)
    early.x(0)
    early.measure(0, 0)
    use(early)
    late.x(0)
    use(late)
    late.measure(0, 0)
    assert zetac.equivalent(early, late) != "yes"
    assert zetac.equivalent(early, early.copy()) == "yes"


def test_verify_notices_lost_measurements():
    bell = QuantumCircuit(2, 2)
    bell.h(0)
    bell.cx(0, 1)
    bell.measure([0, 1], [0, 1])
    compiled = zetac.compile(bell)
    unread = compiled.circuit.remove_final_measurements(inplace=False)
    assert compiled.verify() == "yes"
    assert replace(compiled, circuit=unread).verify() != "yes"
