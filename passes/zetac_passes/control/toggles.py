"""Reversible arithmetic on borrowed qubits, which may hold anything and are handed back as found.

Where a docstring says *up to phases*, each basis state picks up a phase of its own. That halves the
cost, and the phases cancel when the gates are undone with only diagonal gates between.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from zetac_passes.circuit import Gate, Op, inverse
from zetac_passes.phase import PI, QUARTER_PI, Phase

Qubits = Sequence[int]


def cx(control: int, target: int) -> Gate:
    return Gate(Op.CX, (control, target))


def flips(qubits: Qubits) -> list[Gate]:
    return [Gate(Op.X, (q,)) for q in qubits]


def parity_walk(controls: Qubits, target: int, phase: Phase) -> list[Gate]:
    """±phase on the target plus each subset of the controls, in Gray order: 2^controls CX.

    That is RZ(2^controls · phase) on the target if the controls are all 1, and nothing otherwise.
    """
    gates = []
    for count in range(1, 1 << len(controls)):
        changed = (count & -count).bit_length() - 1
        gates += [Gate(Op.P, (target,), phase if count & 1 else -phase)]
        gates += [cx(controls[changed], target)]
    return [*gates, Gate(Op.P, (target,), -phase), cx(controls[-1], target)]


def toggle(controls: Qubits, target: int, borrowed: Qubits = ()) -> list[Gate]:
    """Flip the target if the controls are all 1, up to phases. Borrows len(controls) - 3."""
    gates = chain(controls, target, borrowed)
    if len(controls) > 3:
        gates += inverse(chain(controls[:-1], borrowed[0], borrowed[1:]))
    return gates


def chain(controls: Qubits, target: int, borrowed: Qubits) -> list[Gate]:
    """`toggle`, but leaving partial products in the borrowed qubits (Maslov, arXiv 1508.03273)."""
    if len(controls) == 1:
        return [cx(controls[0], target)]
    if len(controls) == 2:
        turn = _turn(controls[1], target)
        return [*turn, cx(controls[0], target), *inverse(turn)]
    targets = [target, *borrowed[: len(controls) - 3]]
    descent: list[Gate] = []
    for level, (upper, lower) in enumerate(pairwise(targets)):
        descent += [*_turn(controls[-1 - level], upper), cx(lower, upper)]
    turn = [*_turn(controls[2], targets[-1]), Gate(Op.H, (targets[-1],))]
    middle = parity_walk(controls[:2], targets[-1], QUARTER_PI)
    return [*descent, *turn, *middle, *inverse(turn), *inverse(descent)]


def _turn(control: int, target: int) -> list[Gate]:
    t = Gate(Op.P, (target,), QUARTER_PI)
    return [Gate(Op.H, (target,)), t, cx(control, target), *inverse([t])]


def pair_product(qubits: Qubits, spares: Qubits) -> tuple[list[Gate], list[int]]:
    """Gates, up to phases, that leave the product of `qubits` in two, if both spares are 1.

    A qubit that is 1 whenever the answer matters serves as a clean ancilla (Khattar and Gidney,
    arXiv 2407.17966).
    """
    gates: list[Gate] = []
    # Each is a partial product, and a qubit that is 1 if those before it are.
    values: list[tuple[int, int]] = []
    rest, (kept, target) = list(qubits), spares
    while len(rest) > 1 and len(values) + len(rest) > 2:
        pair, rest = rest[:2], rest[2:]
        gates += flips([target]) + toggle(pair, target)
        values.append((target, kept))
        kept, target = pair
    values += [(q, kept) for q in rest]
    while len(values) > 2:
        (last, _), (previous, spare) = values.pop(), values.pop()
        gates += flips([spare]) + toggle([previous, last], spare)
        values.append((spare, spare))
    return gates, [q for q, _ in values]


def decrement(register: Qubits, borrowed: Qubits) -> list[Gate]:
    """Subtract 1 from the register, lowest bit first, up to phases."""
    size = len(register)
    if 2 * (size - 1) ** 2 <= 22 * (size - 1) or len(borrowed) < size:
        return _fourier_decrement(register)
    # Adding any number and then its complement adds 2^size - 1.
    addend = borrowed[:size]
    return 2 * (_add(addend, register) + flips(addend))


def _fourier_decrement(register: Qubits) -> list[Gate]:
    """The lowest bit says whether the rest, in the Fourier basis, lose 1."""
    lowest, *rest = register
    transform: list[Gate] = []
    shift: list[Gate] = []
    for place, qubit in reversed(list(enumerate(rest))):
        transform.append(Gate(Op.H, (qubit,)))
        for lower in range(place):
            transform += _controlled_phase(rest[lower], qubit, _pi_over(place - lower))
        shift += _controlled_phase(lowest, qubit, -_pi_over(place))
    return [*flips([lowest]), *transform, *shift, *inverse(transform)]


def _pi_over(halvings: int) -> Phase:
    return Phase(Fraction(1, 1 << halvings))


def _controlled_phase(control: int, target: int, phase: Phase) -> list[Gate]:
    if phase == PI:
        return [Gate(Op.CZ, (control, target))]
    half = phase.half()
    return [Gate(Op.P, (control,), half), *parity_walk([control], target, half)]


def _add(addend: Qubits, register: Qubits) -> list[Gate]:
    """Add to the register with no ancilla, up to phases (Takahashi et al., arXiv 0910.2530)."""
    sums = [cx(a, b) for a, b in zip(addend, register, strict=True)]
    spread = [cx(addend[i], addend[i + 1]) for i in range(1, len(addend) - 1)]
    carries = [toggle([addend[i], register[i]], addend[i + 1]) for i in range(len(addend) - 1)]
    gates = sums[1:] + spread[::-1] + [gate for carry in carries for gate in carry]
    for i in reversed(range(len(carries))):
        gates += [sums[i + 1], *carries[i]]
    return gates + spread + sums
