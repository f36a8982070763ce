"""Ways to control a circuit. Each controls only some steps, such that the rest come to nothing."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product

from zetac_passes.circuit import Gate, Op, inverse
from zetac_passes.control.matching import inverse_pairs, peel, step_pairs
from zetac_passes.control.one_qubit import controlled_run
from zetac_passes.control.steps import Step, steps_of, tidied, under, undone
from zetac_passes.pauli.frame import Frame, Pauli, anticommute, is_negative, onto_z
from zetac_passes.pauli.stabiliser import clifford_phase
from zetac_passes.phase import HALF_PI, PI, ZERO, Phase

Controls = tuple[int, ...]


def plans(width: int, body: list[Step], controls: Controls) -> Iterator[list[Step]]:
    """Steps that apply the tidied `body` if the controls are all 1, and else nothing at all."""
    outer, middle = peel(body)
    for inner in (
        _control_rotations(width, middle, controls),
        _control_unpaired(middle, controls),
        _control_couplings(middle, controls),
    ):
        yield outer + inner + undone(outer)
    if outer:
        yield _control_couplings(body, controls)


def _control_unpaired(body: list[Step], controls: Controls) -> list[Step]:
    pairs = step_pairs(body)
    paired = {*pairs, *pairs.values()}
    steps = []
    for place, step in enumerate(body):
        if place in paired:
            steps.append(step)
        else:
            steps += [under(controls, step)] if step.phase else controlled_run([step], controls)
    return steps


def _control_couplings(body: list[Step], controls: Controls) -> list[Step]:
    """Control the steps on several qubits. The others leave one gate to undo on each qubit."""
    steps = [step if len(step.qubits) == 1 else under(controls, step) for step in body]
    runs: dict[tuple[int, ...], list[Step]] = {}
    for step in body:
        if len(step.qubits) == 1:
            runs.setdefault(step.qubits, []).append(step)
    for run in map(tidied, runs.values()):
        steps += undone(run) + controlled_run(run, controls)
    return steps


def _control_rotations(width: int, body: list[Step], controls: Controls) -> list[Step]:
    """Control the steps that are not Clifford and do not pair off. Then undo the Clifford."""
    frame = Frame(width)
    clifford: list[Gate] = []
    rotations: list[tuple[int, tuple[Pauli, ...], Phase, Phase]] = []
    for place, step in enumerate(body):
        if gate := step.as_clifford():
            frame.apply(gate)
            clifford.append(gate)
        elif step.phase:
            rotations.append((place, *_pulled_back(frame, step.qubits, step.phase)))
    pairs = inverse_pairs(
        [(axes, angle) for _, axes, angle, _ in rotations],
        [(axes, -angle) for _, axes, angle, _ in rotations],
        lambda a, b: not any(anticommute(*ps) for ps in product(rotations[a][1], rotations[b][1])),
    )
    paired = {*pairs, *pairs.values()}
    steps, stray = list(body), ZERO
    for number, (place, _, _, phase) in enumerate(rotations):
        if number in paired:
            stray += phase
        else:
            steps[place] = under(controls, body[place])
    for change, turn in _unwind(frame):
        clifford += [*change, turn, *inverse(change)]
        unless = [Step(turn.qubits, turn.phase), Step(controls + turn.qubits, -turn.phase)]
        steps += steps_of(change) + unless + steps_of(inverse(change))
    stray += clifford_phase(width, clifford)
    return [*steps, Step((), -stray), Step(controls, stray)]


def _pulled_back(
    frame: Frame, qubits: tuple[int, ...], angle: Phase
) -> tuple[tuple[Pauli, ...], Phase, Phase]:
    """A step's axes, its angle, and the global phase that turning a lone axis positive leaves."""
    axes = tuple(sorted(frame.zs[q] for q in qubits))
    if len(axes) == 1 and is_negative(axes[0]):
        x, z, k = axes[0]
        return ((x, z, k ^ 2),), -angle, angle
    return axes, angle, ZERO


def _unwind(frame: Frame) -> Iterator[tuple[list[Gate], Gate]]:
    """Bring the frame to the identity by few Pauli rotations, each a change of basis and a phase.

    Their number follows the rank of what the frame moves, so it is small for U·V·U† with V small.
    """
    while axis := _next_axis(frame):
        yield _turn(frame, *axis, HALF_PI)
    x = sum(1 << q for q, row in enumerate(frame.zs) if is_negative(row))
    z = sum(1 << q for q, row in enumerate(frame.xs) if is_negative(row))
    if x or z:
        yield _turn(frame, x, z, PI)


def _turn(frame: Frame, x: int, z: int, angle: Phase) -> tuple[list[Gate], Gate]:
    change, qubit = onto_z(x, z)
    turn = Gate(Op.P, (qubit,), angle)
    for gate in (*change, turn, *inverse(change)):
        frame.apply(gate)
    return change, turn


def _next_axis(frame: Frame) -> tuple[int, int] | None:
    """If a Pauli anticommutes with its image, a quarter turn about their product fixes it."""
    moved: list[tuple[Pauli, Pauli]] = []  # a Pauli, and its product with its image
    for q, ((a, b, _), (c, d, _)) in enumerate(zip(frame.xs, frame.zs, strict=True)):
        bit = 1 << q
        moved += [((bit, 0, 0), (a ^ bit, b, 0)), ((0, bit, 0), (c, d ^ bit, 0))]
    moved = [pair for pair in moved if pair[1] != (0, 0, 0)]
    moved.sort(key=lambda pair: (pair[1][0] | pair[1][1]).bit_count())
    for pauli, shift in moved:
        if anticommute(pauli, shift):
            return shift[:2]
    for (one, one_shift), (other, other_shift) in combinations(moved, 2):
        if anticommute(one, other_shift) != anticommute(other, one_shift):
            return one_shift[0] ^ other_shift[0], one_shift[1] ^ other_shift[1]
    # Every Pauli commutes with its image, as under CZ. Any of these turns changes that.
    return moved[0][1][:2] if moved else None
