"""Run zetac and other optimisers on a folder of OpenQASM 2 circuits, and compare them.

    python benchmarks/circuits.py FOLDER [--levels 1 2 3] [--recorded peers.csv] [--plot out.svg]

Each subfolder is a suite. Every result of zetac's is checked, and a wrong one gives exit status 1.
"""

import argparse
import math
import sys
from collections import Counter
from pathlib import Path

import checking
import contenders
from report import METRICS, WRITTEN, Report, Row, read_records, read_rows, write_rows


def arguments():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("folder", type=Path)
    add("--levels", type=int, nargs="+", default=[1, 2], choices=[1, 2, 3])
    add("--objectives", nargs="+", default=["twoq", "t"], choices=list(METRICS))
    add("--peers", nargs="*", default=list(contenders.PEERS), choices=list(contenders.PEERS))
    add(
        "--limit", type=float, default=40, help="seconds for a run or a check; 30 times that at -O3"
    )
    add("--recorded", type=Path, nargs="+", default=[], help="CSV files of runs not to repeat")
    add("--published", type=Path, help="a CSV file of records: circuit, metric, value")
    add("--csv", type=Path, help="where to write every run")
    add("--plot", type=Path, help="where to draw quality against time")
    options = parser.parse_args()
    if not any(options.folder.rglob("*.qasm")):
        parser.error(f"there is no .qasm file in {options.folder}")
    return options


def figures(circuit, counts_t):
    """Two-qubit gates, non-Clifford rotations and two-qubit depth. A swap counts as three."""
    twoq = t = 0
    for step in circuit.data:
        if len(step.qubits) == 2:
            twoq += {"cx": 1, "cz": 1, "swap": 3}[step.name]
        t += step.name in ("t", "tdg")
        t += sum(abs(math.remainder(angle, math.pi / 2)) > 1e-8 for angle in step.params)
    return twoq, t if counts_t else None, circuit.depth(lambda step: len(step.qubits) == 2)


def is_clifford_t(circuit):
    angles = [angle for step in circuit.data for angle in step.params]
    return all(abs(math.remainder(angle, math.pi / 4)) < 1e-8 for angle in angles)


def suites(folder):
    """By name: the circuits by name, and whether all are Clifford+T, when T is counted."""
    found = {}
    for path in sorted(folder.rglob("*.qasm")):
        circuit = contenders.unrolled(contenders.from_qasm(path.read_text()))
        found.setdefault(path.resolve().parent.name, {})[path.stem] = circuit
    return {name: (suite, all(map(is_clifford_t, suite.values()))) for name, suite in found.items()}


def entrants(options, counts_t):
    """Each contender, and its limit."""
    for name in options.peers:
        yield contenders.PEERS[name], options.limit
    for level in options.levels:
        for objective in options.objectives:
            if counts_t or objective != "t":
                limit = options.limit * (30 if level == 3 else 1)
                yield contenders.ours(level, objective), limit


def measure(options):
    recorded = [row for path in options.recorded for row in read_rows(path) if row.peer != WRITTEN]
    for suite, (circuits, counts_t) in suites(options.folder).items():
        for circuit_name, circuit in circuits.items():
            key = suite, circuit_name
            yield Row(*key, WRITTEN, *figures(circuit, counts_t), 0.0)
            known = {row.peer: row for row in recorded if row[:2] == key}
            yield from known.values()
            for contender, limit in entrants(options, counts_t):
                if (name := contender.name) in known:
                    continue
                outcome = contenders.timed(contender, circuit, limit)
                if outcome is None:
                    yield Row(*key, name)
                    continue
                result, seconds = outcome
                is_ours = name not in contenders.PEERS
                verdict = checking.check(circuit, result, options.limit) if is_ours else ""
                sizes = figures(result, counts_t and contender.counts_t)
                yield Row(*key, name, *sizes, round(seconds, 3), verdict)


def main():
    options = arguments()
    rows = []
    for row in measure(options):
        rows.append(row)
        print(*("-" if cell is None else cell for cell in row), file=sys.stderr, flush=True)
        if options.csv:
            write_rows(options.csv, rows)
    report = Report(rows, read_records(options.published) if options.published else {})
    checks = Counter(row.check or "failed" for row in rows if row.peer.startswith("zetac"))
    print(report.summary(), "Where zetac loses:", report.losses(), sep="\n\n")
    print("\nChecks:", ", ".join(f"{count} {name}" for name, count in checks.most_common()))
    if options.plot:
        report.plot(options.plot)
    return 1 if checks[checking.WRONG] or checks["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
