"""Which passes run at each level."""

from __future__ import annotations

from zetac_passes.circuit import Circuit
from zetac_passes.cost import Cost
from zetac_passes.options import Options
from zetac_passes.pauli.merge import merge_rotations
from zetac_passes.polish.cancel import cancel


def polish(circuit: Circuit, options: Options) -> Circuit:
    """The best circuit found. It has the same block, phase included, and ranks no lower."""
    return polished(circuit, options)[0]


def polished(circuit: Circuit, options: Options) -> list[Circuit]:
    """Circuits with the same block, best first."""
    written = circuit if options.gadgets else circuit.without_gadgets()
    if options.level == 0:
        return [written]
    start = cancel(merge_rotations(cancel(circuit)))
    found = [written, start if options.gadgets else cancel(start.without_gadgets())]
    return sorted(found, key=lambda c: Cost.of(c).key(options.objective))
