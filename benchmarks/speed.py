"""Time and memory on random Clifford+T circuits of 30 qubits, beside PyZX and Qiskit.

    python benchmarks/speed.py [--without-pyzx]

Times are of the processor, from a QuantumCircuit to a QuantumCircuit. A missed target gives exit
status 1.
"""

import argparse
import random
import resource
import sys
import tracemalloc

import contenders
from families import clifford_t
from report import table
from worker import limited

WIDTH, SMALL, LARGE, HUGE = 30, 3_000, 30_000, 100_000
LIMIT = 900


def circuit_of(size):
    return clifford_t(WIDTH, size, random.Random(0))


def run(contender, size, repeats=1):
    """The least of the times, and the two-qubit gates left."""
    outcomes = [contenders.timed(contender, circuit_of(size), LIMIT) for _ in range(repeats)]
    return min(seconds for _, seconds in outcomes), outcomes[0][0].num_nonlocal_gates()


def allocated(contender, size):
    """The peak, in MB, of what Python and NumPy allocate during the call."""
    circuit = circuit_of(size)
    tracemalloc.start()
    contender.optimise(circuit)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def resident():
    """The peak, in MB, of this whole process."""
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--without-pyzx", action="store_true", help="it takes a minute or two")
    peers = ["qiskit-O3", *["pyzx-full-reduce"] * (not parser.parse_args().without_pyzx)]
    # First, while the worker's peak is still this run's own.
    lines = [["zetac-O1", HUGE, *run(contenders.ours(1), HUGE), None]]
    targets = [(f"MB for the process, -O1 on {HUGE} gates", limited(resident, seconds=9), 1000)]
    lines += [[name, SMALL, *run(contenders.PEERS[name], SMALL), None] for name in peers]
    pyzx = lines[-1][2] if len(peers) > 1 else None
    for level, share in ((1, 1 / 100), (2, 1 / 10)):
        ours = contenders.ours(level)
        small, large = (
            [ours.name, n, *run(ours, n, 3), limited(allocated, ours, n, seconds=LIMIT)]
            for n in (SMALL, LARGE)
        )
        lines += [small, large]
        targets += [(f"-O{level} time over PyZX's", small[2] / pyzx, share)] if pyzx else []
        targets.append((f"-O{level} time for ten times the gates", large[2] / small[2], 15))
        targets.append((f"-O{level} memory for ten times the gates", large[4] / small[4], 15))
    cells = [[a, b, f"{c:.3f}", d, f"{e:.1f}" if e else ""] for a, b, c, d, e in sorted(lines)]
    print(
        table(["", "gates", "seconds", "two-qubit gates left", "MB allocated"], cells), end="\n\n"
    )
    print(table(["", "measured", "at most"], [[a, f"{b:.3g}", c] for a, b, c in targets]))
    return int(any(measured > most for _, measured, most in targets))


if __name__ == "__main__":
    sys.exit(main())
