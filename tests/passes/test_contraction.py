import itertools

import numpy as np
import pytest
from hypothesis import given

from support.judges import VALUES, block, diagram_matrix
from support.strategies import circuits, diagrams
from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.contraction import contract
from zetac_passes.diagram import Kind
from zetac_passes.errors import TooLargeError
from zetac_passes.phase import QUARTER_PI

H = np.array([[1, 1], [1, -1]]) / np.sqrt(2)


def by_definition(diagram):
    """Every spider written out in full, and every edge a matrix between two legs."""
    labels, operands = itertools.count(), []
    legs = {v: [] for v in range(len(diagram.kinds))}
    for a, b, hadamard in diagram.edges:
        ends = [next(labels), next(labels)]
        operands += [H if hadamard else np.eye(2), ends]
        legs[a].append(ends[0])
        legs[b].append(ends[1])
    for v, kind in enumerate(diagram.kinds):
        if kind is not Kind.BOUNDARY:
            first, second = np.array(1.0), np.array(diagram.phases[v].bound(VALUES).exp())
            basis = H if kind is Kind.X else np.eye(2)
            for _ in legs[v]:
                first = np.multiply.outer(first, basis[0])
                second = np.multiply.outer(second, basis[1])
            operands += [first + second, legs[v]]
    outer = [legs[v][0] for v in diagram.outputs[::-1] + diagram.inputs[::-1]]
    tensor = np.einsum(*operands, outer, optimize=("greedy", 2**22))
    return tensor.reshape(2 ** len(diagram.outputs), -1)


@given(diagrams(most_spiders=4, most_inputs=2, most_outputs=2))
def test_contraction_follows_the_definition(diagram):
    np.testing.assert_allclose(diagram_matrix(diagram), by_definition(diagram), atol=1e-10)


@given(circuits(ancillas=True))
def test_a_circuits_diagram_is_its_block(circuit):
    np.testing.assert_allclose(diagram_matrix(circuit.to_diagram()), block(circuit), atol=1e-10)


@given(diagrams())
def test_adjoint_and_composition(diagram):
    matrix = diagram_matrix(diagram)
    both = diagram_matrix(diagram.then(diagram.adjoint()))
    np.testing.assert_allclose(both, matrix.conj().T @ matrix, atol=1e-8)


def test_a_long_diagram_does_not_underflow():
    step = [Gate(Op.CX, (0, 1)), Gate(Op.H, (0,)), Gate(Op.P, (1,), QUARTER_PI)]
    wanted = np.linalg.matrix_power(block(Circuit.unitary(2, step)), 3000)
    found = diagram_matrix(Circuit.unitary(2, step * 3000).to_diagram())
    np.testing.assert_allclose(found, wanted, atol=1e-8)


def test_a_wide_diagram_is_refused():
    with pytest.raises(TooLargeError):
        contract(Circuit.unitary(20, []).to_diagram())
