"""Whether two Qiskit circuits are equal, by tools that share no code with zetac."""

import random

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, random_statevector
from worker import limited

MATRIX_QUBITS, STATE_QUBITS = 8, 20
SAMPLES = 6
WRONG, UNCHECKED = "WRONG", "unchecked"


def check(given, result, seconds):
    """The name of the strongest check that passed in time, or WRONG, or UNCHECKED."""
    if given.num_qubits <= MATRIX_QUBITS:
        methods = [_by_matrix]
    elif given.num_qubits <= STATE_QUBITS:
        methods = [_by_random_state]
    else:
        methods = [_by_rewriting, _by_decision_diagrams, _by_sparse_states]
    # Decision diagrams finish soon or never.
    limits = {_by_decision_diagrams: seconds / 8}
    verdicts = (limited(m, given, result, seconds=limits.get(m, seconds)) for m in methods)
    return next(filter(None, verdicts), UNCHECKED)


def _by_matrix(given, result):
    error = np.abs(Operator(given).data - Operator(result).data).max()
    return "matrix" if error < 1e-9 else WRONG


def _by_random_state(given, result):
    """Unequal unitaries differ on all but a null set of states. The global phase counts."""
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


def _qcec(given, result, checker):
    from mqt import qcec

    settings = {
        f"run_{name}_checker": name == checker for name in ("alternating", "simulation", "zx")
    }
    return qcec.verify(given, result, parallel=False, **settings).equivalence.name


_PROOFS = ("equivalent", "equivalent_up_to_global_phase")


def _by_rewriting(given, result):
    """ZX rewriting can show equality, but never the opposite."""
    return "qcec-zx" if _qcec(given, result, "zx") in _PROOFS else None


def _by_decision_diagrams(given, result):
    verdict = _qcec(given, result, "alternating")
    return "qcec-dd" if verdict in _PROOFS else WRONG if verdict == "not_equivalent" else None


def _by_sparse_states(given, result):
    """Follow random states of eight terms there and back, with Stim carrying the Clifford gates.

    This is evidence and no proof. It reaches arithmetic whose T gates have all been rewritten.
    """
    rng, width = random.Random(0), given.num_qubits
    for _ in range(SAMPLES):
        start = QuantumCircuit(width)
        start.h(rng.sample(range(width), 3))
        for qubit in rng.sample(range(width), width // 2):
            start.x(qubit)
        for _ in range(4 * width):
            start.cx(*rng.sample(range(width), 2))
        if not _returns_to_zero(start.compose(given).compose(start.compose(result).inverse())):
            return WRONG
    return "samples"


def _returns_to_zero(circuit):
    import stim

    frame, state = stim.TableauSimulator(), {0: 1}
    frame.set_num_qubits(circuit.num_qubits)
    for step in circuit.data:
        qubits = [circuit.find_bit(q).index for q in step.qubits]
        if step.name not in ("t", "tdg", "rz", "rx"):
            getattr(frame, step.name.replace("dg", "_dag"))(*qubits)
            continue
        angle = step.params[0] if step.params else np.pi / (4 if step.name == "t" else -4)
        back = frame.current_inverse_tableau()
        axis = (back.x_output if step.name == "rx" else back.z_output)(*qubits)
        state = _mixed(state, np.cos(angle / 2), -1j * np.sin(angle / 2), axis)
    back = frame.current_inverse_tableau()
    return not any(_mixed(state, 1, -1, back.z_output(q)) for q in range(circuit.num_qubits))


def _mixed(state, a, b, pauli):
    """(a + b·pauli) applied to a state that maps bit strings to amplitudes."""
    x, z = (int.from_bytes(bits.tobytes(), "little") for bits in pauli.to_numpy(bit_packed=True))
    a, b = complex(a), complex(b * pauli.sign * 1j ** (x & z).bit_count())
    mixed = {bits: a * amplitude for bits, amplitude in state.items()}
    for bits, amplitude in state.items():
        moved = -b * amplitude if (bits & z).bit_count() & 1 else b * amplitude
        mixed[bits ^ x] = mixed.get(bits ^ x, 0) + moved
    return {bits: amplitude for bits, amplitude in mixed.items() if abs(amplitude) > 1e-9}
