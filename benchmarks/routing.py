"""Two-qubit gates after routing to a fake heavy-hex device, with and without zetac's plugin.

    python benchmarks/routing.py FOLDER [--device FakeTorino] [--level 2] [--seed 1]

Each subfolder is a suite. The plugin routes several candidates, so Qiskit alone is also given the
best of several seeds. A result on few qubits is checked, and a wrong one gives exit status 1.
"""

import argparse
import sys
import time
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from circuits import suites
from qiskit import QuantumCircuit, transpile
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import fake_provider
from report import table

SEEDS = 5
CHECKED_QUBITS = 20
COLUMNS = ["Qiskit", f"Qiskit, best of {SEEDS} seeds", "with zetac"]


def arguments():
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--device", default="FakeTorino")
    parser.add_argument("--level", type=int, default=2, help="Qiskit's optimization_level")
    parser.add_argument("--seed", type=int, default=1)
    return parser.parse_args()


def routed(circuit, device, level, seed, init_method=None):
    start = time.process_time()
    result = transpile(
        circuit, device, optimization_level=level, seed_transpiler=seed, init_method=init_method
    )
    return result, time.process_time() - start


def twoq(circuit):
    return sum(len(step.qubits) == 2 for step in circuit.data)


def is_right(given, result):
    """Whether `result` and then the inverse of `given` restore a random product state.

    None if it is too wide to tell. The tolerance is that of Qiskit's own resynthesis.
    """
    first = result.layout.initial_index_layout(filter_ancillas=True)
    last = result.layout.final_index_layout()
    steps = [(s.operation, [result.find_bit(q).index for q in s.qubits]) for s in result.data]
    used = sorted({*first, *last, *(q for _, qubits in steps for q in qubits)})
    if len(used) > CHECKED_QUBITS:
        return None
    start = QuantumCircuit(given.num_qubits)
    for qubit, angles in enumerate(np.random.default_rng(0).uniform(0.5, 2.5, (len(first), 3))):
        start.u(*angles, qubit)
    trip = QuantumCircuit(len(used)).compose(start, [used.index(q) for q in first])
    for operation, qubits in steps:
        trip.append(operation, [used.index(q) for q in qubits])
    trip.compose(start.compose(given).inverse(), [used.index(q) for q in last], inplace=True)
    trip.save_amplitudes_squared([0])
    data = AerSimulator(method="statevector").run(trip, shots=1).result().data()
    return bool(data["amplitudes_squared"][0] > 1 - 1e-6)


def main():
    options = arguments()
    device = getattr(fake_provider, options.device)()
    rows, totals, verdicts = [], [], []
    for suite, (circuits, _) in suites(options.folder).items():
        counts, seconds = [], np.zeros(2)
        for name, circuit in circuits.items():
            alone = [routed(circuit, device, options.level, options.seed + k) for k in range(SEEDS)]
            ours, our_seconds = routed(circuit, device, options.level, options.seed, "zetac")
            counts.append([twoq(alone[0][0]), min(twoq(c) for c, _ in alone), twoq(ours)])
            seconds += alone[0][1], our_seconds
            verdicts.append(is_right(circuit, ours))
            rows.append(
                [suite, name, *counts[-1], {None: "", True: "yes"}.get(verdicts[-1], "WRONG")]
            )
        ratios = [geometric_mean(max(c[2], 1) / max(c[k], 1) for c in counts) for k in (0, 1)]
        sums = np.sum(counts, axis=0)
        totals.append(
            [suite, *sums, "{:.3f}, {:.3f}".format(*ratios), "{:.0f}, {:.0f}".format(*seconds)]
        )
    print(table(["suite", "circuit", *COLUMNS, "checked"], rows), end="\n\n")
    print(table(["suite", *COLUMNS, "mean ratio to each", "CPU seconds without, with"], totals))
    print(f"\n{verdicts.count(True)} right, {verdicts.count(False)} wrong, of {len(verdicts)}")
    return int(False in verdicts)


if __name__ == "__main__":
    sys.exit(main())
