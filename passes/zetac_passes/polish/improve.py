"""Level 2 on one piece: race a few starting points, then anneal the winner for longer."""

from __future__ import annotations

from dataclasses import replace

from zetac_passes.circuit import Circuit
from zetac_passes.cost import cheapest, twoq_count
from zetac_passes.pauli.resynthesis.greedy import resynthesise
from zetac_passes.pauli.tcount.todd import reduce_t
from zetac_passes.polish.annealing.anneal import Annealing, anneal
from zetac_passes.polish.blocks import refit_blocks
from zetac_passes.polish.light import tidy
from zetac_passes.polish.schedule import schedule

_FEW_GATES = 10  # up to this many two-qubit gates, annealing alone finds what resynthesis would
_RACE_SHARE = 5  # a racer gets this many times less work than the winner
_WORK_PER_PAULI_EFFORT = 12_000


def improve(circuit: Circuit, objective: str, effort: int) -> Circuit:
    """The block is unchanged, and the rank no lower. `effort` is work for each two-qubit gate."""
    if is_settled(circuit, objective):
        return cheapest([circuit, _refit(circuit, objective, widths=(1,))], objective)
    starts = _starts(circuit, objective, effort)
    how = Annealing(work_for(circuit, effort), shallow=objective == "depth")
    brief = replace(how, work=how.work // _RACE_SHARE, seed=1)
    raced = [anneal(start, brief) for start in starts] if len(starts) > 1 else []
    leader = cheapest(raced or starts, objective)
    return cheapest([*starts, refine(leader, objective, how)], objective)


def improve_coupled(circuit: Circuit, objective: str, effort: int) -> Circuit:
    """As `improve`, but no two wires are joined that were not."""
    if is_settled(circuit, objective):
        return circuit
    how = Annealing(work_for(circuit, effort), shallow=objective == "depth", coupled=True)
    start = schedule(circuit) if how.shallow else circuit
    return cheapest([start, refine(start, objective, how)], objective)


def is_settled(circuit: Circuit, objective: str) -> bool:
    """Whether no search is worth starting."""
    return twoq_count(circuit) == 0 if objective == "depth" else _is_forest(circuit)


def work_for(circuit: Circuit, effort: int) -> int:
    """Less than `effort` a gate if the circuit is small: it has few forms, and soon shows all."""
    twoq = twoq_count(circuit)
    return twoq * min(effort, effort * twoq**2 // 300)


def refine(circuit: Circuit, objective: str, how: Annealing) -> Circuit:
    """Anneal, and refit the blocks that this brings together."""
    annealed = tidy(anneal(circuit, how))
    refitted = _refit(annealed, objective)
    if 50 * twoq_count(refitted) < 49 * twoq_count(annealed):
        refitted = tidy(anneal(refitted, replace(how, work=how.work // _RACE_SHARE)))
    found = [annealed] if refitted is annealed else [annealed, refitted]
    return cheapest(map(schedule, found) if objective == "depth" else found, objective)


def rebuilt(circuit: Circuit, objective: str, seed: int, effort: int) -> Circuit:
    """A new start from the circuit's Pauli rotations. It may rank lower."""
    effort = max(
        1, work_for(circuit, effort) // (_WORK_PER_PAULI_EFFORT * twoq_count(circuit) or 1)
    )
    if objective == "t":
        return reduce_t(circuit, seed, effort)
    return resynthesise(circuit, objective, seed, effort)


def _starts(circuit: Circuit, objective: str, effort: int) -> list[Circuit]:
    starts = [circuit]
    # Annealing can do most of what refitting does to Clifford+T, and keeps the angles exact.
    if any(gate.phase.eighths < 0 for gate in circuit.gates):
        refitted = _refit(circuit, objective)
        starts += [refitted] if refitted is not circuit else []
    if twoq_count(circuit) > _FEW_GATES:
        aims = ["twoq", "t"] if objective == "t" else [objective]
        starts += [rebuilt(circuit, aim, 0, effort) for aim in aims]
    if objective == "depth":
        starts = list(map(schedule, [*starts, improve(circuit, "twoq", effort)]))
    return starts


def _refit(circuit: Circuit, objective: str, widths: tuple[int, ...] = (2, 1)) -> Circuit:
    refitted = circuit
    for width in widths:
        refitted = refit_blocks(refitted, width, objective)
    return circuit if refitted is circuit else tidy(refitted)


def _is_forest(circuit: Circuit) -> bool:
    """Whether each two-qubit gate joins wires that the earlier ones left unconnected."""
    components = [{q} for q in range(circuit.width)]
    for gate in circuit.gates:
        if len(gate.qubits) == 2:
            small, large = sorted((components[q] for q in gate.qubits), key=len)
            if small is large:
                return False
            large |= small
            for q in small:
                components[q] = large
    return True
