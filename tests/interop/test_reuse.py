import numpy as np
import pytest
from hypothesis import given, settings
from qiskit import QuantumCircuit

from support.judges import block
from support.outcomes import branches
from support.strategies import circuits, phases
from zetac_passes.interop.export import to_qiskit
from zetac_passes.interop.measured import measured


def kept_map(circuit, inputs):
    """The map from the inputs to the outputs in the shots where every bit is 0."""
    ends = circuit.metadata["outputs"]
    rows = [sum((k >> i & 1) << end for i, end in enumerate(ends)) for k in range(2 ** len(ends))]
    matrix = np.zeros((len(rows), 2**inputs), complex)
    for start in range(2**inputs):
        for value, state in branches(circuit, start):
            matrix[:, start] += state.data[rows] * (value == 0)
    return matrix


@pytest.mark.parametrize("reuse", [False, True])
@settings(max_examples=80)
@given(circuit=circuits(most_gates=10, angles=phases(symbolic=False), ancillas=True))
def test_the_kept_shots_see_the_block(circuit, reuse):
    inputs = min(circuit.inputs, 2)
    result = measured(to_qiskit(circuit, True), inputs, circuit.outputs, measure=False, reuse=reuse)
    assert result.num_clbits == circuit.width - circuit.outputs
    np.testing.assert_allclose(kept_map(result, inputs), block(circuit)[:, : 2**inputs], atol=1e-10)


def test_checks_written_in_parallel_share_one_ancilla():
    circuit = QuantumCircuit(10)
    circuit.h(range(2, 10))
    for data, order in ((0, range(2, 10)), (1, range(9, 1, -1))):
        for ancilla in order:
            circuit.cz(data, ancilla)
    circuit.rx(0.3, range(2, 10))
    result = measured(circuit, 2, 2, measure=True, reuse=True)
    assert result.num_qubits == 3
    assert (result.count_ops()["reset"], result.count_ops()["measure"]) == (7, 10)
    assert [(register.name, register.size) for register in result.cregs] == [
        ("out", 2),
        ("post", 8),
    ]


def test_gates_that_do_not_commute_keep_their_order():
    circuit = QuantumCircuit(4)
    circuit.ry(0.4, [1, 2, 3])
    circuit.cx(1, 0)
    circuit.cx(0, 2)
    circuit.cx(3, 0)
    circuit.cz(0, 1)
    circuit.h([1, 2, 3])
    reused, plain = (measured(circuit, 1, 1, measure=False, reuse=r) for r in (True, False))
    assert reused.num_qubits == 3
    np.testing.assert_allclose(kept_map(reused, 1), kept_map(plain, 1), atol=1e-12)


def test_the_outputs_are_measured_where_they_end():
    # Qubit 0 starts last, so it takes the place that the ancilla leaves.
    circuit = QuantumCircuit(3)
    circuit.x(1)
    circuit.cx(1, 2)
    circuit.x(2)
    circuit.cx(2, 1)
    result = measured(circuit, 0, 2, measure=True, reuse=True)
    assert result.metadata["outputs"] == [1, 0]
    assert {value for value, state in branches(result, 0) if state.data.any()} == {0b010}
