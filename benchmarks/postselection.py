"""How often compiled circuits pass their post-selection, beside what stock PyZX can compile.

python benchmarks/postselection.py [--programs 5] [--terms 300] [--seed 0]

Times are CPU seconds, and their ratio is to PyZX's `full_reduce` on the graph of the same program.
The exit status is 1 if a circuit that should always succeed does not, or if a circuit is wrong.
"""

import argparse
import math
import random
import sys
import time
from pathlib import Path
from statistics import geometric_mean, mean
from typing import NamedTuple

import numpy as np
import pyzx
from disguises import compute_uncompute, disguised_isometry
from rich.console import Console
from rich.table import Table

import zetac
from zetac.inputs import from_object
from zetac_passes.options import Options
from zetac_passes.pipeline import compile_diagram
from zetac_passes.zx.convert import to_pyzx

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.judges import assert_same_map, qiskit_block
from support.terms import random_case

SIZES = ((6, 60), (20, 200), (40, 400), (60, 600))  # qubits and gates
MOST_SIMULATED = 10  # qubits


class Run(NamedTuple):
    chance: float
    spare: int
    twoq: int
    twoq_written: int
    seconds: float
    peer_seconds: float
    peer_compiles: bool


def timed(action):
    start = time.process_time()
    return action(), time.process_time() - start


def stock_pyzx(source):
    """The time of `full_reduce`, and whether `extract_circuit` then returns a circuit."""
    graph = to_pyzx(from_object(source).diagram())
    start = time.process_time()
    try:
        pyzx.full_reduce(graph)
        seconds = time.process_time() - start
    except KeyError:
        return time.process_time() - start, False
    try:
        pyzx.extract_circuit(graph, optimize_czs=False, optimize_cnots=0)
    except Exception:  # it raises a bare Exception on a map that it cannot extract
        return seconds, False
    return seconds, True


def twoq(compiled):
    return compiled.circuit.num_nonlocal_gates()


def simulated_chance(compiled, matrix):
    """The squared norm of the circuit's block by Qiskit, which must be a multiple of `matrix`."""
    block = qiskit_block(compiled.circuit, compiled.inputs, compiled.outputs)
    assert_same_map(block, matrix, atol=1e-7)
    return float(np.linalg.norm(block, 2) ** 2)


def log2_scale(source, level):
    return compile_diagram(from_object(source).diagram(), Options(level)).log2_scale


def run(source, exact_chance):
    """`exact_chance` is for a circuit that post-selects and is too wide to simulate."""
    compiled, seconds = timed(lambda: zetac.compile(source))
    if compiled.circuit.num_qubits <= MOST_SIMULATED:
        chance = simulated_chance(compiled, zetac.matrix(source))
    else:
        chance = exact_chance(compiled) if compiled.postselected else 1.0
    written = twoq(zetac.compile(source, optimize=0))
    return Run(chance, compiled.postselected, twoq(compiled), written, seconds, *stock_pyzx(source))


def run_disguised(rng, width, gates):
    return run(disguised_isometry(rng, width, gates), lambda compiled: compiled.chance or math.nan)


def run_uncomputed(rng, width, gates):
    source, unselected, ancillas = compute_uncompute(rng, width, gates)
    # With its ancillas kept it is an isometry. They are all |0⟩, and each effect is √2·⟨0|.
    return run(
        source, lambda _: 4 ** (log2_scale(source, 2) - log2_scale(unselected, 0) + ancillas / 2)
    )


def isometries(programs, seed):
    """The table, and whether every promise in it was kept."""
    columns = ("qubits", "gates", "certain", "no spare", "2q -O0", "2q", "seconds", "time ratio")
    table, kept = Table("kind", *columns, "worst", "PyZX compiles", box=None), True
    for kind, runner in (("disguised", run_disguised), ("uncomputed", run_uncomputed)):
        # Not timed: this loads the libraries and the compiled kernels.
        runner(random.Random(seed), *SIZES[0])
        for width, gates in SIZES:
            rngs = (random.Random(f"{seed} {width} {k}") for k in range(programs))
            runs = [runner(rng, width, gates) for rng in rngs]
            certain = sum(abs(r.chance - 1) < 1e-9 for r in runs)
            clean = sum(not r.spare for r in runs)
            kept &= certain == programs and (clean == programs or kind == "uncomputed")
            cells = (
                *(kind, width, gates, f"{certain}/{programs}", f"{clean}/{programs}"),
                f"{mean(r.twoq_written for r in runs):.0f}",
                f"{mean(r.twoq for r in runs):.0f}",
                f"{mean(r.seconds for r in runs):.2f}",
                f"{sum(r.seconds for r in runs) / sum(r.peer_seconds for r in runs):.2f}",
                f"{max(r.seconds / r.peer_seconds for r in runs):.2f}",
                f"{sum(r.peer_compiles for r in runs)}/{programs}",
            )
            table.add_row(*map(str, cells))
    return table, kept


def random_terms(count, seed):
    rng = random.Random(seed)
    cases = [random_case(rng, most_inputs=3, most_outputs=4) for _ in range(count)]
    share = mean(stock_pyzx(case.source)[1] for case in cases)
    columns = ("chance, geometric mean", "least", "mean 2q gates", "mean gates", "PyZX compiles")
    table = Table(f"{count} random terms", *columns, box=None)
    for objective in ("success", "twoq"):
        compiled = [zetac.compile(case.source, objective=objective) for case in cases]
        chances = [
            simulated_chance(c, case.matrix) for c, case in zip(compiled, cases, strict=True)
        ]
        table.add_row(
            f"--objective {objective}",
            f"{geometric_mean(chances):.4f}",
            f"{min(chances):.4f}",
            f"{mean(map(twoq, compiled)):.2f}",
            f"{mean(c.circuit.size() for c in compiled):.1f}",
            f"{share:.0%}",
        )
    return table


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--programs", type=int, default=5, help="of each kind and size")
    parser.add_argument("--terms", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    console, kept = Console(width=120), True
    if arguments.programs:
        table, kept = isometries(arguments.programs, arguments.seed)
        console.print(table, "")
    if arguments.terms:
        console.print(random_terms(arguments.terms, arguments.seed))
    return int(not kept)


if __name__ == "__main__":
    sys.exit(main())
