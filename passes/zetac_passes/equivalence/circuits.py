"""Compares two Qiskit circuits, which may measure, reset or branch."""

from __future__ import annotations

from collections.abc import Callable

from qiskit import QuantumCircuit

from zetac_passes.equivalence.cuts import Cut, matched_bodies
from zetac_passes.equivalence.decide import Map
from zetac_passes.interop.angles import Symbols
from zetac_passes.verdict import Verdict


def compare_circuits(
    first: QuantumCircuit,
    second: QuantumCircuit,
    compare: Callable[[Map, Map], Verdict],
    same_readout: bool = False,
) -> Verdict:
    """Whatever is not unitary must match one for one.

    Unless `same_readout`, one circuit may have no final measurements where the other has.
    """
    a, b = (Cut.of(circuit, Symbols(opaque=True)) for circuit in (first, second))
    if a.readout != b.readout and (same_readout or (a.readout and b.readout)):
        return Verdict(
            "unknown", "they measure different qubits at the end, or into different bits"
        )
    bodies = matched_bodies(a, b)
    if bodies is None:
        return Verdict("unknown", "their measurements, resets, conditions or opaque gates differ")
    verdict = compare(a.unitary, b.unitary)
    # Expressions that are not linear may be equal in ways that their names do not show.
    if verdict == "no" and "\0" in verdict.reason:
        return Verdict("unknown", "some of their angles are not linear in the parameters")
    if a.fences and verdict == "no":
        return Verdict("unknown", "they differ between one measurement or condition and the next")
    for one, other in bodies:
        if verdict and not compare_circuits(one, other, compare, same_readout=True):
            return Verdict("unknown", "the bodies of a condition or a loop may differ")
    return verdict
