"""Each example against an answer from elsewhere: a formula, or a circuit built in Qiskit."""

import itertools
import re
import runpy
from functools import reduce

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.quantum_info import Operator, Pauli, SparsePauliOp, Statevector
from scipy.linalg import expm

import zetac
from support import cli
from support.judges import assert_same_map, qiskit_block
from support.rewriting import assert_proportional

FOLDER = cli.ROOT / "examples"
NAMES = sorted(path.stem for path in FOLDER.glob("*.zeta"))
PLUS = np.array([[1], [1]])
EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (2, 4), (3, 4)]
ANGLES = {"gamma": [0.4, 0.9], "beta": [0.7, 0.2]}


def ket(width, *indices):
    state = np.zeros((2**width, 1))
    state[list(indices)] = 1
    return state


def wires(*parts):
    """Side by side, with the first part on the lowest qubits."""
    return reduce(np.kron, reversed(parts))


def matrix(name, entry="main", **values):
    return zetac.matrix(FOLDER / f"{name}.zeta", values, entry)


def column(circuit):
    return Statevector(circuit).data[:, None]


def ring():
    adjacency = np.roll(np.eye(5, dtype=int), 1, axis=0)
    circuit = QuantumCircuit(5)
    circuit.append(library.GraphStateGate(adjacency + adjacency.T), range(5))
    return column(circuit)


def shor():
    blocks = [ket(3, 0) + sign * ket(3, 7) for sign in (1, -1)]
    return np.hstack([wires(block, block, block) for block in blocks])


def grover(n=4, marked=11, rounds=3):
    angle = (2 * rounds + 1) * np.arcsin(2 ** (-n / 2))
    state = np.full((2**n, 1), np.cos(angle) / np.sqrt(2**n - 1))
    state[marked] = np.sin(angle)
    # The example's diffusion is 1 - 2|s⟩⟨s|, the negative of the textbook's.
    return state * (-1) ** rounds


def adder(n=3):
    sums = [a + (a + b) % 2**n * 2**n for b in range(2**n) for a in range(2**n)]
    return np.eye(4**n)[:, sums]


def ising_terms(n, coupling=1.0, field=0.7):
    bonds = [("ZZ", [i, i + 1], -coupling) for i in range(n - 1)]
    fields = [("X", [i], -field) for i in range(n)]
    return [SparsePauliOp.from_sparse_list(terms, n).to_matrix() for terms in (bonds, fields)]


def ising(n=6, steps=4):
    bonds, field = (expm(-1j * terms / steps) for terms in ising_terms(n))
    # A gadget is e^{-iθZZ/2} times e^{iθ/2}.
    return np.linalg.matrix_power(field @ bonds, steps) * np.exp(-1j * (n - 1))


def qaoa():
    circuit = QuantumCircuit(5)
    circuit.h(range(5))
    for gamma, beta in zip(*ANGLES.values(), strict=True):
        for edge in EDGES:
            circuit.rzz(-gamma, *edge)
            circuit.global_phase -= gamma / 2
        circuit.rx(2 * beta, range(5))
    return column(circuit)


ANSWERS = {
    "sharing": lambda: ket(2, 0, 3),
    "bases": lambda: np.hstack([ket(2, 0, 3), ket(2, 1, 2)]),
    "gadgets": lambda: Operator(library.CCZGate()).data,
    "links": ring,
    "switches": lambda: Pauli("Z").to_matrix(),
    "teleportation": lambda: wires(PLUS, PLUS, np.eye(2)),
    "ghz": lambda: ket(5, 0, 31),
    "w_state": lambda: ket(5, 1, 2, 4, 8, 16),
    "repetition_code": lambda: wires(np.eye(2), np.array([[3**0.5], [-1j]]), ket(1, 0)),
    "shor_code": shor,
    "bernstein_vazirani": lambda: ket(6, 45),
    "grover": grover,
    "phase_estimation": lambda: wires(ket(4, 5), np.array([[1], [-1]])),
    "fourier_adder": adder,
    "ising": ising,
    "qaoa": qaoa,
}


def test_every_example_has_an_answer_and_a_line_in_the_index():
    listed = re.findall(r"\((\w+)\.zeta\)", (FOLDER / "README.md").read_text("utf-8"))
    assert sorted(ANSWERS) == sorted(listed) == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_its_assertions_hold(name):
    ran = cli.zetac("check", FOLDER / f"{name}.zeta")
    assert (ran.status, ran.err) == (0, "")


@pytest.mark.parametrize("name", NAMES)
def test_its_circuit_gives_the_known_answer(name):
    compiled = zetac.compile_file(FOLDER / f"{name}.zeta")
    assert (compiled.verify(), compiled.postselected, list(compiled.warnings)) == ("yes", 0, [])
    values = {f"{key}[{k}]": v for key, angles in ANGLES.items() for k, v in enumerate(angles)}
    circuit = compiled.circuit
    circuit = circuit.assign_parameters({p: values[p.name] for p in circuit.parameters})
    assert_same_map(qiskit_block(circuit, compiled.inputs, compiled.outputs), ANSWERS[name]())


@pytest.mark.parametrize("name", NAMES)
def test_it_reduces_to_the_same_answer(name):
    ran = cli.zetac("reduce", FOLDER / f"{name}.zeta")
    assert_proportional(zetac.matrix(ran.out, ANGLES if name == "qaoa" else {}), ANSWERS[name]())


@pytest.mark.parametrize(
    ("name", "values", "wanted"),
    [
        ("ghz", {"n": 1}, ket(1, 0, 1)),
        ("ghz", {"n": 8}, ket(8, 0, 255)),
        ("w_state", {"n": 3}, ket(3, 1, 2, 4)),
        ("bernstein_vazirani", {"n": 5, "secret": 19}, ket(5, 19)),
        ("bernstein_vazirani", {"secret": 0}, ket(6, 0)),
        ("grover", {"n": 3, "marked": 6}, grover(3, 6, 2)),
        ("grover", {"n": 2, "marked": 1}, grover(2, 1, 1)),
        ("phase_estimation", {"t": 3, "phase": "7/8"}, wires(ket(3, 7), np.array([[1], [-1]]))),
        ("fourier_adder", {"n": 2}, adder(2)),
        ("ising", {"n": 3, "steps": 2}, ising(3, 2)),
    ],
)
def test_other_sizes(name, values, wanted):
    assert_same_map(matrix(name, **values), wanted)


def test_trotter_steps_converge_on_the_exact_evolution():
    exact = expm(-1j * sum(ising_terms(3))) * np.exp(-2j)
    coarse, fine = (np.linalg.norm(matrix("ising", n=3, steps=k) - exact, 2) for k in (4, 40))
    assert fine < coarse / 8 < 0.1


def test_shors_code_corrects_every_pauli_error(tmp_path):
    for pauli, qubit in itertools.product("XYZ", range(9)):
        path = tmp_path / "error.zeta"
        library_path = (FOLDER / "shor_code.zeta").as_posix()
        path.write_text(f'import "{library_path}"\ndef main = survive[{pauli} @ {qubit}]')
        found = zetac.matrix(path)
        assert_same_map(found, wires(np.eye(2), found[::2, :1]))


def test_the_qaoa_script_finds_the_maximum_cut(capsys):
    sides = itertools.product((0, 1), repeat=5)
    most = max(sum(side[i] != side[j] for i, j in EDGES) for side in sides)
    runpy.run_path(str(FOLDER / "qaoa.py"), run_name="__main__")
    printed = capsys.readouterr().out
    assert f"best cut {most} of" in printed
    # Any sampler meets the best of 32 cuts. Only tuned angles make it the usual outcome.
    assert float(re.search(r"mean cut ([\d.]+)", printed)[1]) > 0.88 * most
