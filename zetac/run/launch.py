"""Checks what a caller asks for, and hands it to a backend."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from zetac.diagnostics import fault
from zetac.run.devices import check_name
from zetac.run.experiment import Experiment, Wires, bound, prepared, readout
from zetac.run.plan import Plan, plan_of
from zetac.run.tracking import records
from zetac.run.tracking.job import LOCAL, Job, check_timeout

if TYPE_CHECKING:
    from zetac.bindings import Values
    from zetac.compiled import Compiled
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
    account: str | None = None,
    dynamical_decoupling: bool = False,
    twirling: bool = False,
    dry_run: bool = False,
    wait: bool = True,
    timeout: float | None = None,
) -> Result | list[Result] | Job | Plan:
    """One result, or one for each entry if `values` is a list.

    With `dry_run` nothing runs, and this is a Plan. Without `wait` it is a Job.
    """
    check_timeout(timeout)
    experiment = Experiment.checked(
        compiled, shots, seed, input, values, wires, dynamical_decoupling, twirling
    )
    started = start(experiment, backend, account, dry_run=dry_run, recorded=not wait)
    return started.result(timeout) if isinstance(started, Job) and wait else started


def start(
    experiment: Experiment, backend: Any, account: str | None, *, dry_run: bool, recorded: bool
) -> Job | Plan:
    """A job for IBM Quantum is always recorded. Any other has ended when this returns."""
    check_name(backend)
    if backend == "aer":
        if experiment.mitigations:
            advice = "choose a device, such as --backend fake_torino"
            raise fault(f"{experiment.mitigations[0]} counters noise, and aer has none", advice)
        circuit = prepared(experiment.compiled, experiment.input)
        reading = readout(experiment.compiled, circuit, experiment.wires)
        if dry_run:
            return plan_of(experiment, "aer", circuit)

        from zetac.run.simulation.aer import Simulator

        simulator = Simulator(experiment.random())
        results = [
            reading.result(simulator.outcomes(bound(circuit, point), experiment.shots), "aer")
            for point in experiment.points
        ]
    else:
        from zetac.run.hardware import DeviceRun

        ready = DeviceRun.checked(experiment, backend, account)
        if dry_run:
            return ready.plan()
        if ready.device.connection:
            return ready.submit(ready.device.connection)
        results = ready.run_here()
    record = experiment.record(results[0].backend)
    record = replace(record, id=LOCAL + uuid.uuid4().hex[:12], state="done", results=results)
    if recorded:
        records.save(record)
    return Job(record)
