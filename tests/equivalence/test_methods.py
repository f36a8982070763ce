"""Each way of comparing on its own, since on small maps the first hides the faults of the rest."""

import cmath
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from support.gates import cx, h, p, random_circuit
from support.judges import block
from support.strategies import circuits, phases
from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.equivalence import decide
from zetac_passes.equivalence.dense import compare_dense
from zetac_passes.equivalence.mitre import mitre
from zetac_passes.equivalence.probes import compare_on_generic_inputs
from zetac_passes.equivalence.samples import deciding_grid, generic_points
from zetac_passes.equivalence.standard import Standard
from zetac_passes.pauli.rotations import Rotations
from zetac_passes.phase import PI, ZERO, Phase
from zetac_passes.polish.blocks import refit_blocks
from zetac_passes.polish.light import tidy
from zetac_passes.scalar import Scalar

NUMERIC = phases(symbolic=False)


def by_contraction(first, second):
    a, b = first.to_diagram(), second.to_diagram()
    return compare_dense(a, b, Standard.for_equivalence(a.phases + b.phases), 1e8)


def every_answer(first, second):
    diagrams = first.to_diagram(), second.to_diagram()
    attempts = decide._attempts(first, second, *diagrams, Standard.for_verification())
    return {str(verdict) for verdict in attempts if verdict is not None}


@settings(max_examples=30)
@given(circuits(3, 14, NUMERIC, ancillas=True), NUMERIC, st.integers(0, 14))
def test_no_method_contradicts_the_matrices(circuit, angle, place):
    gates = [*circuit.gates[:place], p(0, angle), *circuit.gates[place:]]
    other = tidy(replace(circuit, gates=gates))
    a, b = block(circuit), block(other)
    assume(min(np.linalg.norm(a), np.linalg.norm(b)) > 1e-2)
    gap = np.abs(a / np.linalg.norm(a) - b / np.linalg.norm(b)).max()
    assume(not 1e-13 < gap < 1e-6)
    assert every_answer(circuit, other) == {"yes" if gap < 1e-6 else "no"}


def test_no_method_minds_what_two_circuits_do_outside_their_blocks():
    first = replace(random_circuit(2, 24, seed=19, radians=True), inputs=1, outputs=1)
    refitted = refit_blocks(first, 2, "twoq")
    second = replace(refitted, gates=[*refitted.gates, cx(1, 0)])
    np.testing.assert_allclose(block(first), block(second), atol=1e-12)
    assert every_answer(first, second) == {"yes"}


def test_maps_that_agree_at_just_the_sampled_values_are_not_equal():
    one, other = (Fraction(point["a"]) for point in generic_points("a", 2))
    slope = Fraction(math.tau) / (other - one)
    disguised = Circuit.unitary(1, [p(0, Phase(radians=-slope * one, terms=[("a", slope)]))])
    for value in (one, other):
        np.testing.assert_allclose(block(disguised, {"a": float(value)}), np.eye(2), atol=1e-14)
    assert by_contraction(disguised, Circuit.unitary(1, [])) != "yes"


def test_the_grid_has_more_points_than_a_minor_can_have_roots():
    first, second = (
        Circuit.unitary(1, [p(0, Phase(terms=[("a", slope)]))]).to_diagram()
        for slope in (Fraction(1, 2), -3)
    )
    # In z = e^{ia/2} the degrees are 1 and 6.
    points = [cmath.exp(0.5j * point["a"]) for point in deciding_grid(first, second, 100)]
    assert np.linalg.matrix_rank(np.vander(points, 8)) == 8
    assert deciding_grid(first, second, 7) is None


def unlikely_state(nudge):
    """About 3|0⟩ + |1⟩, after a post-selection that magnifies `nudge` by 10⁸."""
    coupling = Gate(Op.GADGET, (0, 1), Phase(radians=1e-8 + nudge))
    return Circuit(2, [h(0), h(1), p(1, Phase(1, 2e-8)), coupling, h(1)], ZERO, 0, 1)


@pytest.mark.parametrize(("nudge", "wrong"), [(1e-15, "no"), (1e-12, "yes")])
def test_contraction_does_not_judge_a_gap_that_may_be_magnified_rounding(nudge, wrong):
    assert by_contraction(unlikely_state(0), unlikely_state(nudge)) != wrong


def test_an_amplitude_too_small_to_see_is_not_taken_for_zero():
    zero, tiny = (Circuit(1, [h(0), p(0, a), h(0)], ZERO, 0, 0) for a in (PI, Phase(1, 1e-18)))
    assert by_contraction(zero, tiny) != "yes"


def test_a_scalar_of_zero_makes_another_map():
    diagram = Circuit.unitary(1, [h(0)]).to_diagram()
    vanished = replace(diagram, scalar=Scalar.of(0))
    assert compare_dense(diagram, vanished, Standard.for_equivalence([]), 1e8) == "no"


def test_generic_inputs_are_not_fixed_by_a_permutation():
    a, b = (Circuit.unitary(2, gates).to_diagram() for gates in ([cx(0, 1)], []))
    assert compare_on_generic_inputs(a, b, Standard.for_verification(), 1e8) == "no"


def test_rounding_in_every_angle_does_not_keep_the_mitre_from_cancelling():
    circuit = random_circuit(4, 80, seed=0, radians=True)
    dust = Phase(radians=1e-15)
    gates = [g._replace(phase=g.phase + dust) if g.phase else g for g in circuit.gates]
    both = mitre(circuit, replace(circuit, gates=gates), Standard.for_verification())
    assert float(Rotations.of(both).identity_phase().exp().real) == pytest.approx(1)


def test_a_parameter_is_not_swept_away_with_the_rounding_beside_it():
    first = Circuit.unitary(
        1, [p(0, Phase.symbol("a") + Phase(radians=0.1)), p(0, Phase(radians=0.2))]
    )
    second = Circuit.unitary(1, [p(0, Phase(radians=0.3))])
    assert decide.equal_up_to_scalar(first, second) == "no"
