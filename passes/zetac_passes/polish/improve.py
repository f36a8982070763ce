"""Level 2 on one piece: race a few starting points, then anneal the winner for longer."""

from __future__ import annotations

from dataclasses import replace

from zetac_passes.circuit import Circuit
from zetac_passes.cost import Cost, cheapest
from zetac_passes.pauli.greedy import resynthesise
from zetac_passes.polish.anneal import Annealing, anneal
from zetac_passes.polish.blocks import refit_blocks
from zetac_passes.polish.light import tidy
from zetac_passes.polish.schedule import schedule

_FEW_GATES = 10  # up to this many two-qubit gates, annealing alone finds what resynthesis would
_RACE_SHARE = 5  # a racer gets this many times less work than the winner


def improve(circuit: Circuit, objective: str, effort: int) -> Circuit:
    """The block is unchanged, and the rank no lower. `effort` is work for each two-qubit gate."""
    aims_at_depth = objective == "depth"
    if is_settled(circuit, objective):
        return cheapest([circuit, _refit(circuit, objective, widths=(1,))], objective)
    starts = [circuit, improve(circuit, "twoq", effort)] if aims_at_depth else [circuit]
    starts += _other_starts(circuit, objective)
    how = Annealing(work_for(circuit, effort), shallow=aims_at_depth)
    brief = replace(how, work=how.work // _RACE_SHARE, seed=1)
    raced = [refine(start, objective, brief) for start in starts] if len(starts) > 1 else []
    leader = cheapest(raced or starts, objective)
    return cheapest([*starts, *raced, refine(leader, objective, how)], objective)


def improve_coupled(circuit: Circuit, objective: str, effort: int) -> Circuit:
    """As `improve`, but no two wires are joined that were not."""
    if is_settled(circuit, objective):
        return circuit
    how = Annealing(work_for(circuit, effort), shallow=objective == "depth", coupled=True)
    return cheapest([circuit, refine(circuit, objective, how)], objective)


def is_settled(circuit: Circuit, objective: str) -> bool:
    """Whether no search is worth starting."""
    return Cost.of(circuit).twoq == 0 if objective == "depth" else _is_forest(circuit)


def work_for(circuit: Circuit, effort: int) -> int:
    """A small circuit has few forms, and soon shows them all."""
    twoq = Cost.of(circuit).twoq
    return twoq * min(effort, effort * twoq**2 // 300)


def refine(circuit: Circuit, objective: str, how: Annealing) -> Circuit:
    """Anneal, and refit the blocks that this brings together."""
    circuit = tidy(anneal(circuit, how))
    refitted = _refit(circuit, objective)
    if Cost.of(refitted).twoq < Cost.of(circuit).twoq:
        refitted = tidy(anneal(refitted, replace(how, work=how.work // _RACE_SHARE)))
    found = [circuit, refitted]
    return cheapest(map(schedule, found) if objective == "depth" else found, objective)


def _other_starts(circuit: Circuit, objective: str) -> list[Circuit]:
    starts = []
    # Annealing can do most of what refitting does to Clifford+T, and keeps the angles exact.
    if any(gate.phase.eighths < 0 for gate in circuit.gates):
        refitted = _refit(circuit, objective)
        starts += [refitted] if refitted is not circuit else []
    if Cost.of(circuit).twoq > _FEW_GATES:
        starts.append(tidy(resynthesise(circuit, objective)))
    return starts


def _refit(circuit: Circuit, objective: str, widths: tuple[int, ...] = (2, 1)) -> Circuit:
    for width in widths:
        refitted = refit_blocks(circuit, width, objective)
        circuit = circuit if refitted is circuit else tidy(refitted)
    return circuit


def _is_forest(circuit: Circuit) -> bool:
    """Whether each two-qubit gate joins wires that the earlier ones left unconnected."""
    component = list(range(circuit.width))
    for gate in circuit.gates:
        if len(gate.qubits) == 2:
            a, b = (component[q] for q in gate.qubits)
            if a == b:
                return False
            component = [a if c == b else c for c in component]
    return True
