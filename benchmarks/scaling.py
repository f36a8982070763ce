"""Scale ζ programs, and set zetac beside stock PyZX on the same graphs.

python benchmarks/scaling.py [--seconds 120] [--long]
"""

import argparse
import time
import tracemalloc
from functools import cache

from worker import limited

import zetac
from zetac.inputs import from_object
from zetac.size import Size
from zetac_passes.zx.convert import to_pyzx

ISING = """
def bonds = ζx:{n}. ⟨⟨G[0.3] ⟨x[i], x[i+1]⟩ for i in 0..{n}-1⟩, x⟩
def main = repeat[{steps}, bonds >> RX[0.7]]
"""
PROGRAMS = {
    "GHZ state, 50": "ζ_50",
    "GHZ state, 500": "ζ_500",
    "GHZ circuit, 50": "H @ 0 >> for i in 1..50 do CNOT @ (i-1, i)",
    "GHZ circuit, 500": "H @ 0 >> for i in 1..500 do CNOT @ (i-1, i)",
    "QFT, 10": "qft[10]",
    "QFT, 40": "qft[40]",
    "Ising 40, 2 steps": ISING.format(n=40, steps=2),
    "Ising 40, 20 steps": ISING.format(n=40, steps=20),
}


def pipeline(gates):
    steps = ("H @ {0}", "CNOT @ ({0}, {1})", "T @ {1}")
    return " >> ".join(
        steps[k % 3].format(k * 7 % 30, (k * 7 + 1 + k % 11) % 30) for k in range(gates)
    )


def nested_lets(depth):
    return "λx. " + "let x = H (T x) in " * depth + "x"


@cache
def warm_up():
    """Pay for imports and compiled kernels before anything is timed."""
    zetac.compile("ζx. ⟨x, ξ_-1 (RY[0.3] x), qft[6] (RX[0.2] ζ_6)⟩")
    zetac.compile(ISING.format(n=8, steps=3))


def compiled_by_us(source, level):
    warm_up()
    start = time.process_time()
    circuit = zetac.compile(source, optimize=level).circuit
    return Size.of(circuit).twoq, time.process_time() - start


def compiled_by_pyzx(source):
    """The time leaves out parsing and lowering, which ours includes."""
    import pyzx

    graph = to_pyzx(from_object(source).diagram())
    start = time.process_time()
    pyzx.full_reduce(graph)
    try:
        circuit = pyzx.extract_circuit(graph)
    except ValueError:
        return "refused", time.process_time() - start
    return circuit.to_basic_gates().twoqubitcount(), time.process_time() - start


def peak_megabytes(source, level):
    warm_up()
    tracemalloc.start()
    zetac.compile(source, optimize=level)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def beside_pyzx(seconds):
    print("| program | as written | zetac -O2 | seconds | PyZX | seconds | PyZX time / ours |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name, source in PROGRAMS.items():
        written, _ = limited(compiled_by_us, source, 0, seconds=3600)
        twoq, took = limited(compiled_by_us, source, 2, seconds=3600)
        peer = limited(compiled_by_pyzx, source, seconds=seconds)
        if peer is None:
            theirs = f"| over {seconds:g} | over {seconds / took:.0f}"
        else:
            ratio = "" if peer[0] == "refused" else f"{peer[1] / took:.1f}"
            theirs = f"{peer[0]} | {peer[1]:.2f} | {ratio}"
        print(f"| {name} | {written} | {twoq} | {took:.2f} | {theirs} |", flush=True)


def growth(long):
    cases = [("Ising 40, 20 to 200 steps", 2, lambda k: ISING.format(n=40, steps=20 * k))]
    if long:
        cases += [
            ("pipeline of 10,000 to 100,000 gates", 1, lambda k: pipeline(10_000 * k)),
            ("200 to 2,000 nested lets", 2, lambda k: nested_lets(200 * k)),
            ("GHZ state, 500 to 5,000", 2, lambda k: f"ζ_{500 * k}"),
        ]
    print("\n| ten times the size | level | seconds | ratio | traced MB | ratio |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, level, source in cases:
        a, b = (limited(compiled_by_us, source(k), level, seconds=3600)[1] for k in (1, 10))
        c, d = (limited(peak_megabytes, source(k), level, seconds=3600) for k in (1, 10))
        figures = f"{a:.2f} to {b:.2f} | {b / a:.1f} | {c:.1f} to {d:.1f} | {d / c:.1f}"
        print(f"| {name} | {level} | {figures} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=120, help="PyZX's limit on one graph")
    parser.add_argument("--long", action="store_true", help="also scale chains, lets and states")
    options = parser.parse_args()
    beside_pyzx(options.seconds)
    growth(options.long)


if __name__ == "__main__":
    main()
