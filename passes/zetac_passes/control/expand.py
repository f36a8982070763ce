"""Phases on many qubits being 1, as gates: exact, with no ancilla, at a linear cost."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from zetac_passes.circuit import Circuit, Gate, Op, inverse
from zetac_passes.control.steps import Step
from zetac_passes.control.toggles import (
    Qubits,
    chain,
    cx,
    decrement,
    pair_product,
    parity_walk,
    toggle,
)
from zetac_passes.phase import PI, QUARTER_PI, ZERO, Phase

# From this many qubits on, counting costs less than splitting off one qubit after another.
_COUNTING_FROM = 8


def expand(width: int, steps: Sequence[Step]) -> Circuit:
    """The same matrix, phase included. A step borrows the qubits that it does not act on."""
    return _Expansion(width, steps).circuit()


@dataclass
class _Turn:
    """RZ(2·half) on the last qubit, if the others are all 1."""

    qubits: tuple[int, ...]
    half: Phase


class _Expansion:
    """A phase is a controlled RZ on its last qubit, and half that phase on the others.

    The controls come first and stay diagonal, so the halves of many steps wait and add up.
    """

    def __init__(self, width: int, steps: Sequence[Step]) -> None:
        self.width = width
        self.parts: list[list[Gate] | _Turn] = []
        self.phase = ZERO
        self.waiting: dict[tuple[int, ...], Phase] = {}
        self.waiting_on: list[dict[tuple[int, ...], None]] = [{} for _ in range(width)]
        diagonal = [qubits for qubits, phase in steps if phase]
        self.sharers = Counter(diagonal + [qubits[:-1] for qubits in diagonal])
        self.last_turn: dict[tuple[int, ...], _Turn] = {}  # by its controls, while those wait
        for qubits, phase in steps:
            if phase is None:
                self._release(self.waiting_on[qubits[0]])
                self.parts.append([Gate(Op.H, qubits)])
            else:
                self._wait(qubits, phase)
        self._release(self.waiting)

    def circuit(self) -> Circuit:
        gates: list[Gate] = []
        for part in self.parts:
            gates += _controlled_rz(part.qubits, part.half) if isinstance(part, _Turn) else part
        return Circuit.unitary(self.width, gates, self.phase)

    def _wait(self, qubits: tuple[int, ...], phase: Phase) -> None:
        self.waiting[qubits] = self.waiting.get(qubits, ZERO) + phase
        for qubit in qubits:
            self.waiting_on[qubit][qubits] = None

    def _release(self, due: Collection[tuple[int, ...]]) -> None:
        """Emit waiting phases, widest first, until the live view `due` is empty."""
        while due:
            widest = max(map(len, due))
            for qubits in [qubits for qubits in due if len(qubits) == widest]:
                for qubit in qubits:
                    del self.waiting_on[qubit][qubits]
                self._emit(qubits, self.waiting.pop(qubits), self.last_turn.pop(qubits, None))

    def _emit(self, qubits: tuple[int, ...], phase: Phase, turn: _Turn | None) -> None:
        if not phase:
            return
        size = len(qubits)
        idle = list(islice((q for q in range(self.width) if q not in qubits), size))
        if phase == PI and turn:
            turn.half += PI
        elif size == 0:
            self.phase += phase
        elif size == 1:
            self.parts.append([Gate(Op.P, qubits, phase)])
        elif phase == PI and size == 2:
            self.parts.append([Gate(Op.CZ, qubits)])
        elif phase == PI and size >= 5 and idle:
            self.parts.append(_controlled_z(qubits, idle))
        elif size < _COUNTING_FROM or self.sharers[qubits[:-1]] > 1:
            self.last_turn[qubits[:-1]] = turn = _Turn(qubits, phase.half())
            self.parts.append(turn)
            self._wait(qubits[:-1], turn.half)
        else:
            controls = min((size + 1) // 2, size - 5)
            unit = phase.scaled(Fraction(1, 1 << (size - controls)))
            self.parts.append(_by_counting(qubits[:controls], qubits[controls:], unit))
            self._wait(qubits[:controls], unit)


def _controlled_rz(qubits: Qubits, half: Phase) -> list[Gate]:
    """RZ(2·half) on the last qubit if the others are all 1."""
    *controls, target = qubits
    if len(controls) <= 4:
        return parity_walk(controls, target, half.scaled(Fraction(2, 1 << len(controls))))
    # X rotations between Z's from each half of the controls add up only if both halves act.
    first, second = controls[: len(controls) // 2], controls[len(controls) // 2 :]
    one, other = _reflect(first, target, second), _reflect(second, target, first)
    hadamard = Gate(Op.H, (target,))
    forth = [hadamard, Gate(Op.P, (target,), half.half()), hadamard]
    back = inverse(forth)
    middle = forth + one + back + other + forth + inverse(one) + back + inverse(other)
    return [hadamard, *middle, hadamard]


def _reflect(controls: Qubits, target: int, borrowed: Qubits) -> list[Gate]:
    """Z on the target if the controls are all 1, up to a phase on the controls alone."""
    if len(controls) <= 3:
        return parity_walk(controls, target, Phase(Fraction(1, 1 << len(controls))))
    return _controlled_z([*controls, target], borrowed)


def _controlled_z(qubits: Qubits, borrowed: Qubits) -> list[Gate]:
    """-1 if five or more qubits are all 1, with at least one borrowed qubit.

    A sign that depends on a borrowed qubit, before and after toggling it, leaves only the toggle.
    """
    flag = borrowed[0]
    if len(borrowed) >= len(qubits) - 4:
        mark = chain(qubits[:-2], flag, borrowed[1:])
        sign = parity_walk(qubits[-2:], flag, QUARTER_PI)
    else:
        mark = toggle(qubits[:2], flag)
        gather, pair = pair_product(qubits[2:], qubits[:2])
        sign = gather + parity_walk(pair, flag, QUARTER_PI) + inverse(gather)
    return sign + mark + inverse(sign) + inverse(mark)


def _by_counting(controls: Qubits, register: Qubits, unit: Phase) -> list[Gate]:
    """If the controls are all 1: the phase -unit, plus 2^len(register)·unit if the register is too.

    Adding 1 raises a number by 1 unless it is all ones, so phases proportional to the number before
    and after tell that case apart (Gidney, "Using Quantum Gates instead of Ancilla Bits").
    """
    lowest, *rest = register
    fan = [cx(lowest, q) for q in rest]
    negate = fan + toggle(controls, lowest, rest) + fan
    slope = [Gate(Op.P, (q,), unit.half() * (1 << k)) for k, q in enumerate(register)]
    gradient = slope + negate + inverse(slope) + inverse(negate)
    down = decrement(register, controls)
    return gradient + inverse(down) + inverse(gradient) + down
