"""Simulates a circuit on Aer, by the method that suits it. No method here approximates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from random import Random
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import (
    Barrier,
    BoxOp,
    BreakLoopOp,
    CircuitInstruction,
    ContinueLoopOp,
    Delay,
    ForLoopOp,
    Measure,
    Reset,
    Store,
)
from qiskit_aer import AerSimulator
from qiskit_aer.library import SaveMatrixProductState

from zetac.diagnostics import Note, ZetaError, fault
from zetac.limits import BOND_DIMENSION, SIMULATED_QUBITS, SIMULATION_WIDTH, OverLimit
from zetac.run.simulation.cutting import may_truncate, without_idle_qubits
from zetac.run.simulation.frames import CLIFFORD_GATES, varied
from zetac.walking import walk
from zetac_passes.errors import DiagramError
from zetac_passes.options import Options
from zetac_passes.stretches import optimise

_MPS = "matrix_product_state"  # never with `mps_lapack`, which crashes the process
_SMALL = 16  # qubits whose state vector is never the slow choice
_SMALL_TABLEAU = 1000  # and whose tableau is not
_SMALL_NOISY = 12  # and with noise, when each shot is simulated afresh
_SMALL_BOND = 8
_BATCH_BITS = 2**25  # shots times classical bits held at once


class Simulator:
    def __init__(self, random: Random) -> None:
        self._random = random

    def outcomes(self, circuit: QuantumCircuit, shots: int) -> Counter[int]:
        """How often each value of the classical bits came up. Bit k of a value is bit k."""
        circuit = without_idle_qubits(_native(circuit))
        names = {step.name for step, _ in walk(circuit)}
        SIMULATED_QUBITS.check(circuit.num_qubits)
        if "measure" not in names:
            return Counter({0: shots})
        clifford = not names & {"t", "tdg", "rz", "rx"}
        method = self._method(circuit, clifford)
        by_frames = names <= {*CLIFFORD_GATES, "measure", "reset"}
        total: Counter[int] = Counter()
        batch = max(1024, _BATCH_BITS // max(32, circuit.num_clbits, circuit.num_qubits))
        for done in range(0, shots, batch):
            count = min(batch, shots - done)
            if by_frames:
                (reference,) = self._sampled(circuit, 1, method)
                total += varied(circuit, reference, count, self._random)
            else:
                total += self._sampled(circuit, count, method)
        return total

    def noisy_method(self, circuit: QuantumCircuit) -> str:
        """A device's noise is not Clifford, but it adds little entanglement to any one shot."""
        if circuit.num_qubits <= _SMALL_NOISY:
            return "automatic"
        plain = _native(circuit)
        return _MPS if self._stays_within(plain, _SMALL_BOND) else self._method(plain, False)

    def _method(self, circuit: QuantumCircuit, clifford: bool) -> str:
        width = circuit.num_qubits
        if clifford:
            weak = width > _SMALL_TABLEAU and self._stays_within(circuit, _SMALL_BOND)
            return _MPS if weak else "stabilizer"
        if width <= SIMULATION_WIDTH.value:
            # A gate on a matrix product state costs about the cube of its bond.
            cheaper = min(int(2 ** ((width - 6) / 3)), BOND_DIMENSION.value)
            weak = width > _SMALL and self._stays_within(circuit, cheaper)
            return _MPS if weak else "statevector"
        if self._stays_within(circuit, BOND_DIMENSION.value):
            return _MPS
        limit, bond = SIMULATION_WIDTH, BOND_DIMENSION
        notes = (
            Note(None, f"the circuit has {width} qubits, and it or its noise is not Clifford"),
            Note(
                None,
                "it is too entangled for a matrix product state as well: that limit is "
                f"{bond.value} {bond.unit}, raised by {bond.variable}",
            ),
        )
        raise ZetaError(
            OverLimit(None, limit.subject, limit.value, limit.unit, limit.variable, notes=notes)
        )

    def _stays_within(self, circuit: QuantumCircuit, bond: int) -> bool:
        """Whether a matrix product state needs no larger bond. A run that fails ends early.

        Aer cannot be told to stop at a bond, only to truncate there. So the circuit runs in pieces,
        each from the state that the last one left.
        """
        simulator = AerSimulator(method=_MPS, matrix_product_state_max_bond_dimension=bond + 1)
        simulator.set_options(enable_truncation=False)
        pieces = _pieces(circuit)
        state = None
        for steps in pieces:
            piece = circuit.copy_empty_like()
            if state is not None:
                piece.set_matrix_product_state(state)
            for step in steps:
                piece._append(step)
            piece.append(SaveMatrixProductState(piece.num_qubits, "state"), piece.qubits)
            state = _checked(simulator.run(piece, shots=1, seed_simulator=0)).data()["state"]
            if max(map(len, state[1]), default=1) > bond:
                return False
        return True

    def _sampled(self, circuit: QuantumCircuit, shots: int, method: str) -> Counter[int]:
        simulator = AerSimulator(method=method, mps_sample_measure_algorithm="mps_probabilities")
        simulator.set_options(enable_truncation=may_truncate(circuit))
        job = simulator.run(circuit, shots=shots, seed_simulator=self._random.getrandbits(48))
        counts = _checked(job).data()["counts"]
        return Counter({int(value, 16): count for value, count in counts.items()})


def _pieces(circuit: QuantumCircuit) -> Iterator[list[CircuitInstruction]]:
    """Runs of instructions that each cost about as much as handing over the state does."""
    steps = list(circuit.data)
    # No classical bit is handed over, so all that follows a condition's measurement stays together.
    has_logic = any(step.is_control_flow() for step in steps)
    while steps and steps[-1].name == "measure":
        steps.pop()
    position = {qubit: k for k, qubit in enumerate(circuit.qubits)}
    start = work = 0
    for index, step in enumerate(steps):
        if has_logic and step.clbits:
            break
        if len(step.qubits) == 2:
            work += abs(position[step.qubits[0]] - position[step.qubits[1]])
        if work >= max(64, 2 * circuit.num_qubits):
            yield steps[start : index + 1]
            start, work = index + 1, 0
    yield steps[start:]


def _checked(job: Any) -> Any:
    """Aer reports a lack of memory in its result, and raises nothing."""
    result = job.result()
    if not result.success:
        raise fault(f"Aer could not simulate the circuit: {result.status}")
    return result


def _native(circuit: QuantumCircuit) -> QuantumCircuit:
    """In gates that every method knows, with each Clifford angle as a named gate."""
    try:
        plain = optimise(circuit, Options(level=0))
    except DiagramError as error:
        raise fault(f"cannot run the circuit: {error}") from None
    result = plain.copy_empty_like()
    result.global_phase = 0
    for step in plain.data:
        if step.is_standard_gate():
            result._append(step)
        elif isinstance(operation := step.operation, BoxOp):
            result.compose(_native(operation.body), step.qubits, step.clbits, inplace=True)
        elif step.is_control_flow():
            blocks = [_native(block) for block in operation.blocks]
            operation = operation.replace_blocks(blocks)
            # Aer binds a loop's variable, and fails if the body does not use it.
            if isinstance(operation, ForLoopOp) and operation.params[1] not in blocks[0].parameters:
                operation = ForLoopOp(operation.params[0], None, blocks[0])
            result._append(step.replace(operation=operation))
        elif isinstance(operation, Measure | Reset | Store | BreakLoopOp | ContinueLoopOp):
            result._append(step)
        elif not isinstance(operation, Barrier | Delay):
            raise fault(
                f"cannot simulate the opaque gate `{step.name}`, whose matrix is unknown",
                "define it with `gate`",
            )
    return result
