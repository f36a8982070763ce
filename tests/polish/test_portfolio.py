import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.gates import assert_same_block, cx, h, p, pairs, random_circuit
from support.strategies import circuits
from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.cost import Cost
from zetac_passes.options import OBJECTIVES, Options
from zetac_passes.phase import Phase
from zetac_passes.polish import light, pieces, polish, polish_routed, polished_forms, portfolio

A = Phase.symbol("a")


@pytest.fixture
def little_effort(monkeypatch):
    monkeypatch.setattr(portfolio, "_MOST_EFFORT", 1)


def ising(width, steps):
    bonds = [gate for q in range(width - 1) for gate in (cx(q, q + 1), p(q + 1, A), cx(q, q + 1))]
    fields = [gate for q in range(width) for gate in (h(q), p(q, Phase(radians=0.3)), h(q))]
    return Circuit.unitary(width, (bonds + fields) * steps)


@given(circuits(ancillas=True), st.sampled_from([1, 2]), st.sampled_from(OBJECTIVES), st.booleans())
def test_every_candidate_keeps_the_block(circuit, level, objective, gadgets):
    found = polished_forms(circuit, Options(level, objective, gadgets))
    for candidate in found:
        assert_same_block(candidate, circuit)
        assert gadgets or all(gate.op is not Op.GADGET for gate in candidate.gates)
    ranks = [Cost.of(candidate).key(objective) for candidate in found]
    assert ranks == sorted(ranks)
    assert ranks[0] <= Cost.of(circuit).key(objective)


def test_level_0_changes_nothing():
    circuit = Circuit.unitary(2, [cx(0, 1), cx(0, 1)])
    assert polish(circuit, Options(level=0)) == circuit


def test_each_level_gains_on_the_last(little_effort):
    circuit = random_circuit(6, 250, seed=5)
    results = [polish(circuit, Options(level)) for level in range(4)]
    counts = [Cost.of(result).twoq for result in results]
    assert counts == sorted(set(counts), reverse=True)
    assert_same_block(results[3], circuit)


def test_a_deep_clifford_is_resynthesised_in_exact_gates():
    gates = [gate for gate in random_circuit(7, 1500, seed=6).gates if gate.phase.is_clifford]
    result = polish(circuit := Circuit.unitary(7, gates), Options())
    assert_same_block(result, circuit)
    assert Cost.of(result).twoq <= 22
    assert all(gate.phase.is_clifford for gate in result.gates)


def test_blocks_of_radian_angles_are_refitted():
    assert Cost.of(polish(random_circuit(2, 150, seed=7, radians=True), Options())).twoq == 3


def test_the_depth_objective_gives_less_depth():
    circuit = ising(10, 2)
    usual, shallow = (polish(circuit, Options(objective=aim)) for aim in ("twoq", "depth"))
    assert Cost.of(shallow).depth < min(Cost.of(usual).depth, 0.6 * Cost.of(circuit).depth)


def test_gadgets_stay_whole_and_the_gates_between_them_are_polished():
    between = [cx(0, 1), cx(1, 2), cx(0, 1), cx(1, 2), h(1)]
    circuit = Circuit.unitary(3, [Gate(Op.GADGET, (0, 1, 2), A), *between, *ising(3, 1).gates])
    result = polish(circuit, Options(gadgets=True))
    assert_same_block(result, circuit)
    wide = [(gate.op, len(gate.qubits)) for gate in result.gates if len(gate.qubits) > 1]
    assert [size for op, size in wide if op is Op.GADGET] == [3, 2, 2]
    assert len(wide) == 4


def test_a_circuit_in_many_pieces_keeps_its_matrix(monkeypatch, little_effort):
    monkeypatch.setattr(pieces, "MOST_GATES", 60)
    circuit = random_circuit(5, 250, seed=8)
    result = polish(circuit, Options())
    assert_same_block(result, circuit)
    assert Cost.of(result).twoq < Cost.of(polish(circuit, Options(level=1))).twoq


def test_a_routed_circuit_shrinks_on_its_own_pairs():
    gates = random_circuit(5, 300, seed=9).gates
    line = Circuit.unitary(5, [g for g in gates if max(g.qubits) - min(g.qubits) <= 1])
    light = Cost.of(polish(line, Options(level=1))).twoq
    candidates = [c for c in polished_forms(line, Options()) if pairs(c) <= pairs(line)]
    for result in (polish_routed(line, Options()), candidates[0]):
        assert_same_block(result, line)
        assert pairs(result) <= pairs(line)
        assert Cost.of(result).twoq < light


def test_the_search_gives_one_result_on_any_executor(little_effort):
    circuit, calls = random_circuit(5, 70, seed=10), []
    alone = polish(circuit, Options(3, progress=lambda *call: calls.append(call)))
    assert calls == [(done + 1, len(calls)) for done in range(len(calls))] != []
    spawn = multiprocessing.get_context("spawn")
    for executor in (ThreadPoolExecutor(3), ProcessPoolExecutor(1, spawn)):
        with executor:
            assert polish(circuit, Options(3, executor=executor)) == alone


def test_an_interrupted_search_gives_its_best_and_no_other_starts(little_effort):
    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    circuit = random_circuit(5, 90, seed=10)
    with ThreadPoolExecutor(1) as executor:
        options = Options(3, executor=executor, progress=interrupt)
        result = polish(circuit, options)
    assert options.interruption.happened
    assert_same_block(result, circuit)
    assert Cost.of(result).twoq <= Cost.of(polish(circuit, Options(2))).twoq
    assert polish(circuit, options) == polish(circuit, Options(1))


@pytest.mark.parametrize(("level", "library"), [(1, "numpy"), (2, "numba")])
def test_a_small_circuit_loads_no_more_than_it_needs(level, library):
    script = f"""
import sys
from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.options import Options
from zetac_passes.polish import polish
polish(Circuit.unitary(3, [Gate(Op.CX, (0, 1)), Gate(Op.CX, (1, 2))] * 3), Options({level}))
sys.exit({library!r} in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_circuit_too_wide_for_one_tableau_is_tidied_in_pieces(monkeypatch):
    monkeypatch.setattr(light, "_WIDEST", 5)
    monkeypatch.setattr(pieces, "MOST_WIRES", 4)
    circuit = random_circuit(6, 80, seed=5)
    tidied = light.tidy(circuit)
    assert_same_block(tidied, circuit)
    assert len(tidied.gates) < len(circuit.gates)
