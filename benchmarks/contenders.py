"""The optimisers under comparison, and a fair way to time one."""

import math
import time
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from qiskit import QuantumCircuit, qasm2, transpile
from report import our_name
from worker import limited

import zetac

BASIS = ["cx", "cz", "h", "rz", "rx", "s", "sdg", "t", "tdg", "x", "z"]
_WARM = set()


def _same(thing):
    return thing


class Contender(NamedTuple):
    """Only `optimise` is timed. For zetac that includes conversion from and to Qiskit."""

    name: str
    optimise: Callable[[Any], Any]
    read: Callable[[QuantumCircuit], Any] = _same
    write: Callable[[Any], QuantumCircuit] = _same
    counts_t: bool = True  # whether its output is Clifford gates and Z or X rotations


def from_qasm(text):
    return qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


def unrolled(circuit):
    """What every contender is given: one register, BASIS, no barrier or final measurement."""
    circuit = circuit.remove_final_measurements(inplace=False)
    flat = QuantumCircuit(circuit.num_qubits, global_phase=circuit.global_phase)
    for step in circuit.data:
        if step.name != "barrier":
            flat.append(step.operation, [circuit.find_bit(q).index for q in step.qubits])
    return transpile(flat, basis_gates=BASIS, optimization_level=0, qubits_initially_zero=False)


def _qiskit(circuit):
    settings = {"routing_method": "none", "qubits_initially_zero": False, "seed_transpiler": 0}
    return transpile(circuit, basis_gates=["cx", "rz", "sx", "x"], optimization_level=3, **settings)


def _to_pyzx(circuit):
    """Gate by gate, since PyZX misreads some OpenQASM angles."""
    import pyzx

    fixed = {"z": 4, "s": 2, "sdg": 6, "t": 1, "tdg": 7}
    names = {"cx": "CNOT", "cz": "CZ", "h": "HAD", "x": "NOT", "rz": "ZPhase", "rx": "XPhase"}
    result = pyzx.Circuit(circuit.num_qubits)
    for step in circuit.data:
        qubits = [circuit.find_bit(q).index for q in step.qubits]
        angles = [Fraction(angle / math.pi).limit_denominator(2**30) for angle in step.params]
        if step.name in fixed:
            result.add_gate("ZPhase", *qubits, Fraction(fixed[step.name], 4))
        else:
            result.add_gate(names[step.name], *qubits, *angles)
    return result


def _pyzx(method, circuit):
    import pyzx

    graph = circuit.to_graph()
    if method == "teleport":
        circuit = pyzx.Circuit.from_graph(pyzx.teleport_reduce(graph))
    else:
        pyzx.full_reduce(graph)
        circuit = pyzx.extract_circuit(graph)
    return pyzx.basic_optimization(circuit.to_basic_gates().split_phase_gates())


def _from_pyzx(circuit):
    return from_qasm(circuit.to_basic_gates().to_qasm())


def _to_tket(circuit):
    from pytket.qasm import circuit_from_qasm_str

    return circuit_from_qasm_str(qasm2.dumps(circuit))


def _tket(method, circuit):
    from pytket.passes import FullPeepholeOptimise, GreedyPauliSimp

    if method == "pauli":
        GreedyPauliSimp().apply(circuit)
        circuit.replace_implicit_wire_swaps()
    FullPeepholeOptimise(allow_swaps=False).apply(circuit)
    return circuit


def _from_tket(circuit):
    from pytket.qasm import circuit_to_qasm_str

    return from_qasm(circuit_to_qasm_str(circuit))


_PEERS = [
    Contender("qiskit-O3", _qiskit),
    Contender("pyzx-teleport", partial(_pyzx, "teleport"), _to_pyzx, _from_pyzx),
    Contender("pyzx-full-reduce", partial(_pyzx, "full"), _to_pyzx, _from_pyzx),
    Contender("tket-peephole", partial(_tket, "peephole"), _to_tket, _from_tket, counts_t=False),
    Contender("tket-pauli", partial(_tket, "pauli"), _to_tket, _from_tket, counts_t=False),
]
PEERS = {peer.name: peer for peer in _PEERS}


def ours(level, objective="twoq"):
    optimise = partial(zetac.optimize, optimize=level, objective=objective)
    return Contender(our_name(level, objective), optimise)


def timed(contender, circuit, seconds):
    """The optimised circuit and the processor time that it took, or None if it fails or is late."""
    limited(_warm_up, contender, seconds=120)
    return limited(_timed, contender, circuit, seconds=seconds)


def _warm_up(contender):
    """Pay for imports and compiled code before the clock starts, once in each process."""
    if contender.name in _WARM:
        return
    _WARM.add(contender.name)
    circuit = QuantumCircuit(3)
    for k in range(4):
        circuit.ccx(k % 3, (k + 1) % 3, (k + 2) % 3)
        circuit.rz(0.1 + k, k % 3)
    _timed(contender, unrolled(circuit))


def _timed(contender, circuit):
    given = contender.read(circuit)
    start = time.process_time()
    result = contender.optimise(given)
    seconds = time.process_time() - start
    return contender.write(result), seconds
