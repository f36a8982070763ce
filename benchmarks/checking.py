"""Whether two Qiskit circuits are equal, by tools that share no code with zetac."""

import numpy as np
from qiskit.quantum_info import Operator, random_statevector
from worker import limited

MATRIX_QUBITS, STATE_QUBITS = 8, 20
WRONG, UNCHECKED = "WRONG", "unchecked"


def check(given, result, seconds):
    """The name of the strongest check that passed in time, or WRONG, or UNCHECKED."""
    if given.num_qubits <= MATRIX_QUBITS:
        methods = [_by_matrix]
    elif given.num_qubits <= STATE_QUBITS:
        methods = [_by_random_state]
    else:
        methods = [_by_rewriting, _by_decision_diagrams, _by_basis_states]
    verdicts = (limited(method, given, result, seconds=seconds) for method in methods)
    return next(filter(None, verdicts), UNCHECKED)


def _by_matrix(given, result):
    error = np.abs(Operator(given).data - Operator(result).data).max()
    return "matrix" if error < 1e-9 else WRONG


def _by_random_state(given, result):
    """Unequal unitaries differ on all but a null set of states. The global phase counts."""
    from qiskit import QuantumCircuit
    from qiskit_aer import AerSimulator

    start = random_statevector(2**given.num_qubits, seed=0)
    there_and_back = QuantumCircuit(given.num_qubits)
    there_and_back.set_statevector(start)
    there_and_back.compose(given.compose(result.inverse()), inplace=True)
    there_and_back.save_statevector()
    phase, there_and_back.global_phase = there_and_back.global_phase, 0
    end = AerSimulator(method="statevector").run(there_and_back).result().get_statevector()
    error = np.linalg.norm(np.exp(1j * phase) * end.data - start.data)
    return "state" if error < 1e-9 else WRONG


def _qcec(given, result, checker, **settings):
    from mqt import qcec

    for name in ("alternating", "simulation", "zx"):
        settings[f"run_{name}_checker"] = name == checker
    return qcec.verify(given, result, parallel=False, **settings).equivalence.name


_PROOFS = ("equivalent", "equivalent_up_to_global_phase")


def _by_rewriting(given, result):
    """ZX rewriting can show equality, but never the opposite."""
    return "qcec-zx" if _qcec(given, result, "zx") in _PROOFS else None


def _by_decision_diagrams(given, result):
    verdict = _qcec(given, result, "alternating")
    return "qcec-dd" if verdict in _PROOFS else WRONG if verdict == "not_equivalent" else None


def _by_basis_states(given, result):
    verdict = _qcec(given, result, "simulation", max_sims=16, seed=1)
    return WRONG if verdict == "not_equivalent" else "qcec-samples"
