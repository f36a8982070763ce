"""Qiskit's gates as ours, global phase included."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, lru_cache

from qiskit import QuantumCircuit
from qiskit.circuit import Barrier, CircuitInstruction, Delay
from qiskit.circuit.library import C3XGate, get_standard_gate_name_mapping

from zetac_passes.circuit import Circuit, Gate, Op, relabelled
from zetac_passes.errors import NotUnitaryError
from zetac_passes.interop.angles import Angle, Symbols
from zetac_passes.interop.inlining import leaves
from zetac_passes.phase import EIGHTHS, HALF_PI, PI, ZERO, Phase, total

# Gates on qubits 0, 1, …, and their global phase.
_Piece = tuple[Sequence[Gate], Phase]

_HALF = Fraction(1, 2)
_H, _X = Gate(Op.H, (0,)), Gate(Op.X, (0,))
_CX, _CZ = Gate(Op.CX, (0, 1)), Gate(Op.CZ, (0, 1))


def from_qiskit(circuit: QuantumCircuit) -> Circuit:
    """The same unitary, less barriers and delays. Raises `DiagramError` if there is none."""
    symbols = Symbols()
    gates: list[Gate] = []
    phases = []
    for instruction, qubits, _ in leaves(circuit):
        if instruction.is_standard_gate():
            phases.append(append_standard(gates, instruction, qubits, symbols))
        elif not isinstance(instruction.operation, Barrier | Delay):
            raise NotUnitaryError(f"the circuit has {_described(instruction)}")
    return Circuit.unitary(circuit.num_qubits, gates, total(phases))


def append_standard(
    gates: list[Gate], instruction: CircuitInstruction, qubits: tuple[int, ...], symbols: Symbols
) -> Phase:
    """Appends a standard gate on `qubits`, and returns the global phase that is left over."""
    params = instruction.params
    piece, phase = _piece(instruction.name, tuple(map(symbols.angle, params)) if params else ())
    gates += relabelled(piece, qubits)
    return phase


def _described(instruction: CircuitInstruction) -> str:
    if instruction.is_control_flow():
        return "a condition or a loop, so it is not unitary"
    if instruction.name in ("measure", "reset", "store"):
        return f"a `{instruction.name}`, so it is not unitary"
    return f"the opaque gate `{instruction.name}`, whose matrix is unknown"


@lru_cache(maxsize=4096)
def _piece(name: str, angles: tuple[Angle, ...]) -> _Piece:
    if name in _RULES:
        gates, phase = _RULES[name](*angles)
        return [g for g in gates if g.phase or g.op not in (Op.P, Op.GADGET)], phase
    placed: list[Gate] = []
    phases = []
    for inner, qubits, forms in _recipe(name):
        gates, phase = _piece(inner, tuple(_substituted(form, angles) for form in forms))
        placed += relabelled(gates, qubits)
        phases.append(phase)
    return placed, total(phases)


@cache
def _recipe(name: str) -> list[tuple[str, tuple[int, ...], list[Angle]]]:
    """Qiskit's definition of a standard gate. The names in its angles are argument positions."""
    symbols = Symbols()
    model = {**get_standard_gate_name_mapping(), "mcx": C3XGate()}[name]
    gate = model.base_class(*(symbols.parameter(str(k)) for k in range(len(model.params))))
    return [
        (instruction.name, qubits, [symbols.angle(value) for value in instruction.params])
        for instruction, qubits, _ in leaves(gate.definition)
    ]


def _substituted(form: Angle, arguments: tuple[Angle, ...]) -> Angle:
    pi, radians, terms = form.pi, form.radians, []
    for position, slope in form.terms:
        argument = arguments[int(position)]
        pi += slope * argument.pi
        radians += slope * argument.radians
        terms += [(name, slope * coefficient) for name, coefficient in argument.terms]
    return Angle(pi, radians, tuple(terms))


def _p(phase: Phase, qubit: int = 0) -> Gate:
    return Gate(Op.P, (qubit,), phase)


def _u(theta: Angle, phi: Angle, lam: Angle) -> _Piece:
    tilt, after, before = theta.times(1), phi.times(1), lam.times(1)
    phase = theta.times(-_HALF)
    if not tilt:
        return [_p(before + after)], phase
    if tilt == HALF_PI:
        return [_p(before + PI), _H, _p(after)], phase + EIGHTHS[1]
    if tilt == PI:
        return [_p(before - after + PI), _X], phase + HALF_PI + after
    return [_p(before - HALF_PI), _H, _p(tilt), _H, _p(after + HALF_PI)], phase


def _controlled_phase(theta: Angle) -> _Piece:
    if theta.times(1) == PI:
        return [_CZ], ZERO
    half = theta.times(1).half()
    return [_p(half), _p(half, 1), Gate(Op.GADGET, (0, 1), -half)], ZERO


def _fixed(*gates: Gate, phase: Phase = ZERO) -> Callable[[], _Piece]:
    return lambda: (gates, phase)


# Every other standard gate comes down to these through Qiskit's own definitions.
_RULES: dict[str, Callable[..., _Piece]] = {
    "id": _fixed(),
    "h": _fixed(_H),
    "x": _fixed(_X),
    "y": _fixed(_p(PI), _X, phase=HALF_PI),
    "z": _fixed(_p(PI)),
    "s": _fixed(_p(HALF_PI)),
    "sdg": _fixed(_p(-HALF_PI)),
    "t": _fixed(_p(EIGHTHS[1])),
    "tdg": _fixed(_p(EIGHTHS[7])),
    "sx": _fixed(_H, _p(HALF_PI), _H),
    "sxdg": _fixed(_H, _p(-HALF_PI), _H),
    "cx": _fixed(_CX),
    "cz": _fixed(_CZ),
    "global_phase": lambda theta: ((), theta.times(1)),
    "p": lambda theta: ([_p(theta.times(1))], ZERO),
    "rz": lambda theta: ([_p(theta.times(1))], theta.times(-_HALF)),
    "rx": lambda theta: ([_H, _p(theta.times(1)), _H], theta.times(-_HALF)),
    "ry": lambda theta: _u(theta, Angle(), Angle()),
    "u": _u,
    "cp": _controlled_phase,
    "cu1": _controlled_phase,
    "rzz": lambda theta: ([Gate(Op.GADGET, (0, 1), theta.times(1))], theta.times(-_HALF)),
}
