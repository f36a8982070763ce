"""Compile random programs, diagrams and circuits at every level and objective, and judge each.

python benchmarks/differential.py [--cases 50000] [--start 0] [-j 2]

A case is its seed: `--start SEED --cases 1` repeats it. The judges share no code with the passes.
"""

import argparse
import math
import multiprocessing
import random
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
import stim
from contenders import unrolled
from mqt import qcec
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit import Parameter
from qiskit.quantum_info import Operator

import zetac
from zetac.driver import compile_input
from zetac.inputs import GraphInput
from zetac.source import Source
from zetac_passes.diagram import Diagram, Kind
from zetac_passes.options import OBJECTIVES, Options
from zetac_passes.phase import EIGHTHS, Phase

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.judges import VALUES, assert_same_map, diagram_matrix, qiskit_block
from support.qiskit_circuits import CLIFFORD, STANDARD
from support.terms import random_case

NICE = [k * math.pi / 4 for k in range(-8, 9)]
AWKWARD = [1e-12, -3e-9, 1e-6, math.pi / 2 + 1e-11, math.pi - 1e-7, math.pi / 4 + 1e-5, 1e6, -4e15]
MOST_JUDGED_QUBITS = 14
WRONG = "WRONG"


def bound(circuit):
    return circuit.assign_parameters(VALUES, strict=False)


def judge_block(compiled, wanted):
    """The contract: the block is the matrix, phase included, and the chance is as stated."""
    if compiled.circuit.num_qubits > MOST_JUDGED_QUBITS:
        assert_same_map(zetac.matrix(compiled, values=used(compiled)), wanted, atol=1e-8)
        return "contraction"
    found = qiskit_block(bound(compiled.circuit), compiled.inputs, compiled.outputs)
    assert_same_map(found, wanted, atol=1e-8)
    if compiled.chance is not None:
        assert math.isclose(compiled.chance, np.linalg.norm(found, 2) ** 2, rel_tol=1e-6)
    return "Qiskit"


def used(compiled):
    return {parameter.name: VALUES[parameter.name] for parameter in compiled.circuit.parameters}


def program(rng, level, objective):
    symbolic = rng.random() < 0.25
    source, wanted = random_case(rng, 3, 4, depth=rng.randint(2, 6), symbolic=symbolic)
    gadgets = rng.random() < 0.15
    compiled = zetac.compile(source, optimize=level, objective=objective, gadgets=gadgets)
    return judge_block(compiled, wanted)


def diagram(rng, level, objective):
    angles = [*EIGHTHS, *EIGHTHS[::2], *EIGHTHS[::4]]
    if rng.random() < 0.5:
        angles += [Phase(Fraction(1, 3)), Phase(Fraction(-1, 3)), Phase(radians=0.3)]
        angles += [Phase(radians=rng.choice(AWKWARD)), Phase.symbol("a"), -Phase.symbol("a")]
    while True:
        drawn, size = Diagram(), rng.randint(1, 14)
        for _ in range(size):
            drawn.add_vertex(rng.choice([Kind.Z, Kind.X]), rng.choice(angles))
        for _ in range(rng.randint(size // 2, 2 * size)):
            drawn.add_edge(rng.randrange(size), rng.randrange(size), rng.random() < 0.5)
        for side in (drawn.inputs, drawn.outputs):
            for _ in range(rng.randint(0, 3)):
                side.append(drawn.add_vertex(Kind.BOUNDARY))
                drawn.add_edge(side[-1], rng.randrange(size), rng.random() < 0.5)
        wanted = diagram_matrix(drawn)
        # In a map that nearly cancels, the judges would compare their rounding.
        if np.abs(wanted).max() > 1e-4:
            origin = GraphInput(Source("", "<graph>"), given=drawn)
            return judge_block(compile_input(origin, Options(level, objective)), wanted)


def random_circuit(rng, width, size, names, angles):
    names = [name for name in names if STANDARD[name].num_qubits <= width]
    circuit = QuantumCircuit(width)
    for _ in range(size):
        model = STANDARD[rng.choice(names)]
        gate = model.base_class(*(rng.choice(angles) for _ in model.params))
        circuit.append(gate, rng.sample(range(width), model.num_qubits))
    return circuit


def circuit(rng, level, objective):
    names = rng.choice([[*STANDARD], [*CLIFFORD, "t", "tdg", "ccx"], ["cx", "h", "rz", "rx", "cp"]])
    a, b = Parameter("a"), Parameter("b")
    # Qiskit's own matrices add angles as floats, so a huge one goes only into one-angle gates.
    huge = all(len(STANDARD[name].params) < 2 for name in names)
    awkward = [angle for angle in AWKWARD if huge or abs(angle) < 10]
    angles = NICE + rng.choice([[], [0.3, -0.3, 1.9] * 4, awkward * 2, [a, -a, a + 2 * b, 0.3] * 3])
    given = random_circuit(rng, rng.randint(1, 5), rng.randint(1, 20), names, angles)
    compiled = zetac.compile(given, optimize=level, objective=objective)
    wanted = Operator(bound(given)).data
    np.testing.assert_allclose(Operator(bound(compiled.circuit)).data, wanted, atol=1e-9, rtol=0)
    if rng.random() < 0.1:
        written = bound(qasm3.loads(compiled.to_qasm(version=3)))
        np.testing.assert_allclose(Operator(written).data, wanted, atol=1e-9, rtol=0)
    elif not given.parameters:
        assert Operator(qasm2.loads(compiled.to_qasm(), strict=True)).equiv(wanted, atol=1e-9)
    return "Qiskit"


def tableau(circuit):
    names = {"sdg": "S_DAG", "sx": "SQRT_X", "id": "I"}
    result = stim.Circuit(f"I {circuit.num_qubits - 1}")
    for step in circuit.data:
        name = names.get(step.name, step.name.upper())
        if step.params:
            turns = float(step.params[0]) / (math.pi / 2)
            assert abs(turns - round(turns)) < 1e-12
            name = " ".join([f"SQRT_{step.name[1].upper()}"] * (round(turns) % 4))
        for each in name.split():
            result.append(each, [circuit.find_bit(q).index for q in step.qubits])
    return stim.Tableau.from_circuit(result)


def wide_clifford(rng, level, objective):
    """As a circuit or as a ζ pipeline. A tableau has no global phase."""
    names = {"h": "H", "s": "S", "sdg": "Sdg", "y": "Y", "cx": "CNOT", "cz": "CZ", "swap": "SWAP"}
    width = rng.randint(12, 60)
    given = subject = random_circuit(rng, width, rng.randint(20, 200), [*names, "cx"], [])
    if rng.random() < 0.5:
        places = ([given.find_bit(q).index for q in step.qubits] for step in given.data)
        steps = (
            f"{names[step.name]} @ ({', '.join(map(str, place))})"
            for step, place in zip(given.data, places, strict=True)
        )
        subject = f"def main : {width} → {width} = " + " >> ".join(steps)
    result = zetac.compile(subject, optimize=level, objective=objective).circuit
    assert tableau(result) == tableau(given)
    return "Stim"


def wide_circuit(rng, level, objective):
    names = [*CLIFFORD, "t", "tdg", "rz", "ccx"]
    given = unrolled(random_circuit(rng, rng.randint(21, 32), rng.randint(15, 50), names, [0.3, 2]))
    result = zetac.optimize(given, level, objective)
    alone = {"parallel": False, "run_simulation_checker": False, "run_zx_checker": False}
    verdict = qcec.verify(given, result, timeout=5, **alone).equivalence.name
    assert verdict != "not_equivalent"
    return "QCEC" if verdict.startswith("equivalent") else "unchecked"


KINDS = {program: 45, diagram: 28, circuit: 25, wide_clifford: 1.5, wide_circuit: 0.5}
LEVELS = {0: 30, 1: 35, 2: 34.9, 3: 0.1}


def run_case(seed, levels):
    rng = random.Random(seed)
    (kind,) = rng.choices(list(KINDS), list(KINDS.values()))
    (level,) = rng.choices(list(levels), list(levels.values()))
    if kind in (wide_clifford, wide_circuit):
        level = min(level, 2)
    objective = rng.choice(OBJECTIVES)
    try:
        return kind.__name__, level, kind(rng, level, objective)
    except Exception:
        fault = traceback.format_exc(limit=-2)[-900:]
        print(f"seed {seed}: {kind.__name__} at -O{level}, {objective}\n{fault}", flush=True)
        return kind.__name__, level, WRONG


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=50_000)
    parser.add_argument("--start", type=int, default=0, help="the first seed")
    parser.add_argument("-j", "--jobs", type=int, default=1)
    parser.add_argument("--level", type=int, choices=LEVELS, help="only this one, not a mixture")
    options = parser.parse_args()
    run = partial(run_case, levels=LEVELS if options.level is None else {options.level: 1})
    seeds = range(options.start, options.start + options.cases)
    judged, levels = Counter(), Counter()
    with ProcessPoolExecutor(options.jobs, multiprocessing.get_context("spawn")) as pool:
        for done, (kind, level, judge) in enumerate(pool.map(run, seeds, chunksize=25), 1):
            judged[kind, judge] += 1
            levels[level] += 1
            if done % 2500 == 0:
                print(f"{done} cases", file=sys.stderr, flush=True)
    for (kind, judge), count in sorted(judged.items()):
        print(f"{kind}, {judge}: {count}")
    print("levels:", dict(sorted(levels.items())))
    failed = sum(count for (_, judge), count in judged.items() if judge == WRONG)
    print(f"{len(seeds) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
