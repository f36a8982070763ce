"""Write seeded circuits of five common families, as suites for circuits.py.

python benchmarks/families.py FOLDER [--seed N]
"""

import argparse
import itertools
import random
from pathlib import Path

import networkx
from contenders import unrolled
from qiskit import QuantumCircuit, qasm2, synthesis
from qiskit.circuit.library import PauliEvolutionGate, quantum_volume
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import SparsePauliOp, random_clifford


def clifford_t(width, size, rng):
    """Half of the gates are CX, and the rest H, S and T."""
    circuit = QuantumCircuit(width)
    for _ in range(size):
        if rng.random() < 0.5:
            circuit.cx(*rng.sample(range(width), 2))
        else:
            getattr(circuit, rng.choice("hst"))(rng.randrange(width))
    return circuit


def evolution(width, terms, steps=1):
    """Trotter steps of (letters, qubits, coefficient) terms, each as a CX ladder."""
    circuit = QuantumCircuit(width)
    gate = PauliEvolutionGate(SparsePauliOp.from_sparse_list(terms, width), time=0.5)
    for _ in range(steps):
        circuit.append(gate, range(width))
    return circuit


def spin_model(graph, couplings, field, steps, rng):
    graph = networkx.convert_node_labels_to_integers(graph)
    terms = [(pair, edge, rng.uniform(0.2, 1)) for edge in graph.edges for pair in couplings]
    terms += [(field, [site], rng.uniform(0.2, 1)) for site in graph]
    return evolution(len(graph), terms, steps)


def excitation(modes, words, angle):
    """Pauli terms on these modes, with the Jordan-Wigner string of Zs inside each pair."""
    string = [q for a, b in zip(modes[::2], modes[1::2], strict=True) for q in range(a + 1, b)]
    return [(word + "Z" * len(string), [*modes, *string], sign * angle) for word, sign in words]


def hubbard(sites, steps, rng):
    """A ring, with the two spins of a site on neighbouring qubits."""
    hops = [sorted((mode, (mode + 2) % (2 * sites))) for mode in range(2 * sites)]
    terms = [t for hop in hops for t in excitation(hop, [("XX", 1), ("YY", 1)], rng.random())]
    terms += [("ZZ", [2 * site, 2 * site + 1], rng.random()) for site in range(sites)]
    terms += [("Z", [mode], rng.random()) for mode in range(2 * sites)]
    return evolution(2 * sites, terms, steps)


def uccsd(modes, electrons, rng):
    """Every single and double excitation that keeps the spin, which is a mode's parity."""
    odd_in_y = ["XXXY", "XXYX", "XYXX", "YXXX", "XYYY", "YXYY", "YYXY", "YYYX"]
    doubles = list(zip(odd_in_y, [1, 1, -1, -1, 1, 1, -1, -1], strict=True))
    terms = []
    for rank, words in ((1, [("XY", 1), ("YX", -1)]), (2, doubles)):
        for full in itertools.combinations(range(electrons), rank):
            for empty in itertools.combinations(range(electrons, modes), rank):
                if sum(q % 2 for q in full) == sum(q % 2 for q in empty):
                    terms += excitation([*full, *empty], words, rng.uniform(0.05, 0.5))
    return evolution(modes, terms)


def pauli_terms(width, count, rng):
    supports = [rng.sample(range(width), rng.randint(2, width // 2)) for _ in range(count)]
    terms = [("".join(rng.choices("XYZ", k=len(qs))), qs, rng.random()) for qs in supports]
    return evolution(width, terms)


def families(seed):
    rng = random.Random(seed)
    regular = networkx.random_regular_graph
    yield "adders", {
        "ripple_c04_8": synthesis.adder_ripple_c04(8),
        "ripple_v95_5": synthesis.adder_ripple_v95(5),
        "qft_d00_6": synthesis.adder_qft_d00(6),
        "multiplier_qft_3": synthesis.multiplier_qft_r17(3),
        "comparator_8": synthesis.synth_integer_comparator_2s(8, 171),
    }  # fmt: skip
    yield "trotter", {
        "ising_chain_16": spin_model(networkx.path_graph(16), ["ZZ"], "X", 6, rng),
        "ising_grid_4x4": spin_model(networkx.grid_2d_graph(4, 4), ["ZZ"], "X", 4, rng),
        "heisenberg_12": spin_model(networkx.cycle_graph(12), ["XX", "YY", "ZZ"], "Z", 4, rng),
        "hubbard_6": hubbard(6, 3, rng),
    }  # fmt: skip
    yield "chemistry", {
        "uccsd_4_2": uccsd(4, 2, rng),
        "uccsd_8_4": uccsd(8, 4, rng),
        "uccsd_10_2": uccsd(10, 2, rng),
        "paulis_10": pauli_terms(10, 60, rng),
    }  # fmt: skip
    yield "qaoa", {
        "regular3_16": spin_model(regular(3, 16, seed), ["ZZ"], "X", 2, rng),
        "regular5_14": spin_model(regular(5, 14, seed), ["ZZ"], "X", 2, rng),
        "dense_12": spin_model(networkx.gnp_random_graph(12, 0.6, seed), ["ZZ"], "X", 2, rng),
        "complete_10": spin_model(networkx.complete_graph(10), ["ZZ"], "X", 2, rng),
    }  # fmt: skip
    yield "random", {
        "clifford_t_8": clifford_t(8, 600, rng),
        "clifford_t_16": clifford_t(16, 800, rng),
        "clifford_12": random_clifford(12, seed).to_circuit(),
        "standard_gates_8": random_circuit(8, 20, max_operands=3, seed=seed),
        "volume_8": quantum_volume(8, seed=seed),
    }  # fmt: skip


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for family, circuits in families(options.seed):
        (options.folder / family).mkdir(parents=True, exist_ok=True)
        for name, circuit in circuits.items():
            qasm2.dump(unrolled(circuit), options.folder / family / f"{name}.qasm")


if __name__ == "__main__":
    main()
