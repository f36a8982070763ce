"""Optimises the angles of qaoa.zeta on Aer, and prints the largest cut that it samples.

The program is compiled once. Each trial only binds the parameters and runs.
"""

import ast
import re
from pathlib import Path

from scipy.optimize import minimize

import zetac

PROGRAM = Path(__file__).with_name("qaoa.zeta")
EDGES = ast.literal_eval(re.search(r"def edges = (.*)", PROGRAM.read_text("utf-8"))[1])


def cut(bits):
    """The number of edges between the 0s and the 1s. Qubit 0 is the last character."""
    return sum(bits[-1 - i] != bits[-1 - j] for i, j in EDGES)


def mean_cut(counts):
    return sum(cut(bits) * count for bits, count in counts.items()) / sum(counts.values())


def main():
    compiled = zetac.compile_file(PROGRAM)
    layers = compiled.circuit.num_parameters // 2

    def sample(angles):
        values = {"gamma": list(angles[:layers]), "beta": list(angles[layers:])}
        return compiled.run(shots=2048, seed=1, values=values).counts

    # Start from an annealing schedule: the cost layers grow as the mixers fade.
    ramp = [(k + 0.5) / layers for k in range(layers)]
    start = [*ramp, *(0.6 * (1 - fraction) for fraction in ramp)]
    best = minimize(
        lambda angles: -mean_cut(sample(angles)),
        start,
        method="COBYLA",
        options={"maxiter": 40, "rhobeg": 0.2},
    )

    counts = sample(best.x)
    bits = max(counts, key=lambda bits: (cut(bits), counts[bits]))
    share = sum(n for other, n in counts.items() if cut(other) == cut(bits)) / sum(counts.values())
    side = [vertex for vertex, bit in enumerate(reversed(bits)) if bit == "1"]
    print(f"mean cut {mean_cut(counts):.2f}, against {len(EDGES) / 2} for a random guess")
    print(f"best cut {cut(bits)} of {len(EDGES)} edges, with {side} on one side")
    print(f"{share:.0%} of the shots are that good")


if __name__ == "__main__":
    main()
