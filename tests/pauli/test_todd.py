import random
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import random_statevector

from support.judges import block, plain_qiskit
from support.strategies import circuits
from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.cost import Cost
from zetac_passes.gf2 import ones
from zetac_passes.interop.importing import from_qiskit
from zetac_passes.pauli.merge import merge_rotations
from zetac_passes.pauli.tcount import points, shifts
from zetac_passes.pauli.tcount.todd import reduce_t
from zetac_passes.phase import QUARTER_PI, ZERO, Phase

point_sets = st.lists(st.integers(1, 127), min_size=1, max_size=40, unique=True)
FIFTEEN = [Gate(Op.GADGET if p & p - 1 else Op.P, tuple(ones(p)), QUARTER_PI) for p in range(1, 16)]


def moments(parities):
    """What fixes a set of T gates up to Cliffords."""
    triples = combinations_with_replacement(range(9), 3)
    return [sum(p >> a & p >> b & p >> c & 1 for p in parities) % 2 for a, b, c in triples]


@given(point_sets)
def test_shifting_keeps_the_operator(parities):
    found, _ = points.shifted(parities, random.Random(0), patience=3, most_work=10**7)
    assert moments(found) == moments(parities)
    assert len(set(found) - {0}) == len(found) <= len(parities)


@given(point_sets)
def test_flipping_keeps_the_operator(parities):
    products, rest = points.as_products(parities)
    fewer = points.fewer_products(products, random.Random(0), 20_000)
    assert moments(points.as_points(fewer, rest)) == moments(parities)
    assert len(fewer) <= len(products)


def test_a_hash_that_misleads_changes_no_operator(monkeypatch):
    hash_residues = shifts.hash_residues

    def colliding(lists, facts, rows, wedges):
        hash_residues(lists, facts, rows, wedges)
        wedges[:] = 0

    monkeypatch.setattr(points, "compiled", lambda kernel: kernel)
    monkeypatch.setattr(shifts, "hash_residues", colliding)
    parities = random.Random(0).sample(range(1, 32), 10)
    found, _ = points.shifted(parities, random.Random(0), patience=1, most_work=10**7)
    assert moments(found) == moments(parities)


def schoolbook(size):
    """The CCZ gates that multiply two polynomials."""
    return [
        (1 << i, 1 << size + j, 1 << 2 * size + i + j) for i, j in product(range(size), repeat=2)
    ]


def test_moves_that_save_nothing_lead_to_some_that_do():
    start = points.as_points(schoolbook(4), [])
    hasty, patient = (
        sum(len(points.shifted(start, random.Random(k), patience, 10**9)[0]) for k in range(8))
        for patience in (0, 8)
    )
    assert patient < hasty


@pytest.mark.parametrize(("size", "rank"), [(2, 3), (3, 6), (4, 9)])
def test_flips_find_karatsuba(size, rank):
    assert len(points.fewer_products(schoolbook(size), random.Random(0), 300_000)) == rank


def test_a_walk_leaves_a_dead_end():
    # No two terms share a factor, so there is no flip to start with.
    sides = (5, 3, 7, 2, 6, 4, 1), (1, 5, 4, 3, 6, 7, 2), (2, 7, 6, 1, 3, 5, 4)
    stuck = [(u, v << 3, w << 6) for u, v, w in zip(*sides, strict=True)]
    fewer = points.fewer_products(stuck, random.Random(0), 100_000)
    assert len(fewer) < len(stuck)
    assert moments(points.as_points(fewer, [])) == moments(points.as_points(stuck, []))


def test_t_gates_on_all_fifteen_parities_vanish():
    found = reduce_t(Circuit.unitary(4, FIFTEEN))
    assert Cost.of(found).t == 0
    np.testing.assert_allclose(block(found), np.eye(16), atol=1e-9)


def test_a_layer_on_more_qubits_than_a_machine_word_holds():
    lone = [Gate(Op.P, (q,), QUARTER_PI) for q in range(4, 70)]
    found = reduce_t(Circuit.unitary(70, lone[:33] + FIFTEEN + lone[33:]))
    assert found.phase == ZERO
    assert sorted(found.gates) == lone


@given(circuits(ancillas=True))
def test_reducing_keeps_the_block(circuit):
    np.testing.assert_allclose(block(reduce_t(circuit)), block(circuit), atol=1e-9)


def toffoli_network(width, size, seed):
    rng, circuit = random.Random(seed), QuantumCircuit(width)
    for name in rng.choices(
        ["ccx", "ccz", "cx", "cs", "x", "s", "h"], [4, 6, 2, 1, 1, 1, 1], k=size
    ):
        arity = 3 if name.startswith("cc") else 1 + name.startswith("c")
        getattr(circuit, name)(*rng.sample(range(width), arity))
    return from_qiskit(circuit)


@pytest.mark.parametrize("seed", range(8))
def test_toffoli_networks_lose_t_gates_that_merging_keeps(seed):
    first, second = toffoli_network(6, 10, seed), toffoli_network(6, 10, seed + 100)
    middle = Gate(Op.P, (0,), Phase.symbol("a"))
    circuit = Circuit.unitary(6, [*first.gates, middle, *second.gates], first.phase)
    found = reduce_t(circuit, seed)
    np.testing.assert_allclose(block(found), block(circuit), atol=1e-9)
    assert Cost.of(found).t < Cost.of(merge_rotations(circuit)).t


def test_a_multiplier_of_polynomials():
    multiplier = QuantumCircuit(12)
    for i, j in product(range(4), repeat=2):
        multiplier.ccx(i, 4 + j, 8 + (i + j) % 4)
    circuit = from_qiskit(multiplier)
    found, state = reduce_t(circuit, effort=3), random_statevector(2**12, seed=0)
    np.testing.assert_allclose(
        state.evolve(plain_qiskit(found)), state.evolve(multiplier), atol=1e-9
    )
    assert Cost.of(found).t <= 0.65 * Cost.of(merge_rotations(circuit)).t


def test_the_skeleton_stays_when_no_t_gate_goes():
    toffoli = QuantumCircuit(3)
    toffoli.ccx(0, 1, 2)
    toffoli.ccx(2, 0, 1)
    circuit = from_qiskit(toffoli)
    assert reduce_t(circuit) == merge_rotations(circuit)


def test_a_wrong_proposal_is_never_built(monkeypatch):
    # Seven T gates on the parities of three qubits pass every test of two variables.
    monkeypatch.setattr(points, "shifted", lambda start, *_: ([p for p in start if p > 7], 0))
    with pytest.raises(AssertionError, match="another operator"):
        reduce_t(Circuit.unitary(4, FIFTEEN))
