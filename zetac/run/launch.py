"""Checks what a caller asks for, and hands it to a backend."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any

from zetac.diagnostics import did_you_mean, fault
from zetac.run.experiment import Wires, bindings, bound, prepared, readout

if TYPE_CHECKING:
    from zetac.compiled import Compiled
    from zetac.inputs import Values
    from zetac.run.result import Result


def run(
    compiled: Compiled,
    backend: Any = "aer",
    shots: int = 1024,
    seed: int | None = None,
    input: str | None = None,
    values: Values | Sequence[Values] | None = None,
    *,
    wires: Wires | None = None,
) -> Result | list[Result]:
    """One result, or one for each entry if `values` is a list."""
    if not isinstance(shots, Integral) or shots < 1:
        raise fault(f"the number of shots must be a whole number from 1 up, not `{shots}`")
    if seed is not None and not isinstance(seed, Integral):
        raise fault(f"the seed must be a whole number, not `{seed}`")
    if backend != "aer":
        raise fault(f"there is no backend named `{backend}`", did_you_mean(str(backend), ["aer"]))
    single = values is None or isinstance(values, Mapping)
    entries: list[Any] = [values] if single else list(values or ())
    if not single and not all(isinstance(entry, Mapping) for entry in entries):
        raise fault("`values` must map names to numbers, or be a list of such mappings")
    points = [bindings(compiled, entry) for entry in entries]
    circuit = prepared(compiled, input)
    reading = readout(compiled, circuit, wires)

    from zetac.run.aer import Simulator

    simulator = Simulator(None if seed is None else int(seed))
    results = [
        reading.result(simulator.outcomes(bound(circuit, point), int(shots)), "aer")
        for point in points
    ]
    return results[0] if single else results
