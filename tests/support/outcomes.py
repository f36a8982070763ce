"""Exact outcomes of circuits that measure, by following every branch of the state vector."""

from collections import defaultdict

import numpy as np
from qiskit.circuit import ClassicalRegister
from qiskit.quantum_info import Operator, Statevector

_PROJECTORS = [Operator(np.diag([1, 0])), Operator(np.diag([0, 1]))]
_RESETS = [_PROJECTORS[0], Operator(np.array([[0, 1], [0, 0]]))]


def branches(circuit, start=0):
    """Pairs of the classical bits' value and the unnormalised state that goes with it."""
    state = Statevector.from_int(start, 2**circuit.num_qubits)
    return _follow(circuit, range(circuit.num_qubits), range(circuit.num_clbits), [(0, state)])


def distribution(circuit, start=0):
    chances = defaultdict(float)
    for value, state in branches(circuit, start):
        chances[value] += np.linalg.norm(state.data) ** 2
    return dict(chances)


def final_states(circuit, start=0):
    """The density matrix that goes with each value of the classical bits."""
    states = defaultdict(int)
    for value, state in branches(circuit, start):
        states[value] += np.outer(state.data, state.data.conj())
    return states


def assert_same_behaviour(found, wanted, start=0):
    found, wanted = final_states(found, start), final_states(wanted, start)
    for value in {*found, *wanted}:
        np.testing.assert_allclose(found[value], wanted[value], atol=1e-9, rtol=0)


def _follow(body, qubits, clbits, live):
    qubit_at = dict(zip(body.qubits, qubits, strict=True))
    clbit_at = dict(zip(body.clbits, clbits, strict=True))
    for step in body.data:
        on, into = [qubit_at[q] for q in step.qubits], [clbit_at[c] for c in step.clbits]
        live = [after for branch in live for after in _apply(step, on, into, clbit_at, *branch)]
        live = [(value, state) for value, state in live if np.linalg.norm(state.data) > 1e-10]
    return [(value, state * np.exp(1j * float(body.global_phase))) for value, state in live]


def _apply(step, on, into, clbit_at, value, state):
    operation = step.operation
    if step.name == "measure":
        cleared = value & ~(1 << into[0])
        return [(cleared | k << into[0], state.evolve(_PROJECTORS[k], on)) for k in (0, 1)]
    if step.name == "reset":
        return [(value, state.evolve(kraus, on)) for kraus in _RESETS]
    if step.name == "if_else":
        target, wanted = operation.condition
        bits = target if isinstance(target, ClassicalRegister) else [target]
        held = sum((value >> clbit_at[bit] & 1) << k for k, bit in enumerate(bits))
        block = operation.params[held != wanted]
        return [(value, state)] if block is None else _follow(block, on, into, [(value, state)])
    return [(value, state if step.name == "barrier" else state.evolve(Operator(operation), on))]
