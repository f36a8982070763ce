"""Which passes run at each level."""

from __future__ import annotations

from zetac_passes.circuit import Circuit
from zetac_passes.cost import Cost, cheapest, twoq_count
from zetac_passes.options import Options
from zetac_passes.polish.cancel import cancel
from zetac_passes.polish.gadgets import gather_gadgets
from zetac_passes.polish.light import tidy
from zetac_passes.polish.pieces import Pieces

# Annealing work for each two-qubit gate: the most, the least, and in between a fixed total.
_MOST_EFFORT, _LEAST_EFFORT, _TOTAL_WORK = 30_000, 3_000, 30_000_000
_COUPLED_SHARE = 5  # the candidate that keeps to the input's pairs gets this many times less


def polish(circuit: Circuit, options: Options) -> Circuit:
    """The best circuit found. It has the same block, phase included, and ranks no lower."""
    return polished_forms(circuit, options)[0]


def polished_forms(circuit: Circuit, options: Options) -> list[Circuit]:
    """Circuits with the same block, best first. One joins no wires that the input does not."""
    written = circuit if options.gadgets else circuit.without_gadgets()
    if options.level == 0:
        return [written]
    light = _light(circuit, options.gadgets)
    # A tie goes to the earlier: the circuit as it came, unless its gadgets were only written out.
    found = [light, written] if options.gadgets else [written, light]
    if options.level > 1 and not options.interruption.happened:
        found += _heavy(light, options)
    ranked = sorted(found, key=lambda c: Cost.of(c).key(options.objective))
    return [c for k, c in enumerate(ranked) if c not in ranked[:k]]


def polish_routed(circuit: Circuit, options: Options) -> Circuit:
    """As `polish`, with two-qubit gates only on pairs that have one already, either way round."""
    written = circuit.without_gadgets()
    found = [written] if options.level == 0 else [written, tidy(written)]
    if options.level > 1:
        from zetac_passes.polish.improve import improve_coupled

        pieces, effort = Pieces(found[1]), _effort(found[1], options)
        coupled = [improve_coupled(piece, options.objective, effort) for piece in pieces.circuits]
        found.append(_joined(pieces, coupled, options.objective))
    return cheapest(found, options.objective)


def _effort(circuit: Circuit, options: Options) -> int:
    usual = max(_LEAST_EFFORT, min(_MOST_EFFORT, _TOTAL_WORK // (twoq_count(circuit) + 1)))
    return int(usual * options.share)


def _light(circuit: Circuit, gadgets: bool) -> Circuit:
    if gadgets:
        return tidy(gather_gadgets(circuit))
    expanded = circuit.without_gadgets()
    if len(expanded.gates) > len(circuit.gates):
        expanded = cancel(circuit).without_gadgets()
    return tidy(expanded)


def _heavy(light: Circuit, options: Options) -> list[Circuit]:
    """The best forms with and without new pairs of wires. Ctrl-C ends level 3 with those so far."""
    pieces, objective, effort = Pieces(light), options.objective, _effort(light, options)
    coupled, free = pieces.circuits.copy(), pieces.circuits.copy()
    try:
        from zetac_passes.polish.improve import improve, improve_coupled
        from zetac_passes.polish.search import search

        for k, piece in enumerate(pieces.circuits):
            coupled[k] = improve_coupled(piece, objective, effort // _COUPLED_SHARE)
            free[k] = improve(piece, objective, effort)
        if options.level == 3:
            for k, best in search(pieces.circuits, free, effort, options):
                free[k] = best
    except KeyboardInterrupt:
        if options.level < 3:
            raise
        options.interruption.happened = True
    return [_joined(pieces, found, objective) for found in (coupled, free)]


def _joined(pieces: Pieces, circuits: list[Circuit], objective: str) -> Circuit:
    whole = pieces.joined(circuits)
    return cheapest([whole, tidy(whole)], objective) if len(circuits) > 1 else whole
