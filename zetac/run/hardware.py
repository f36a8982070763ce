"""Runs on a device: IBM's, a fake one or any BackendV2. Every check comes before the job."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from zetac.diagnostics import fault
from zetac.run import sampling
from zetac.run.experiment import Experiment, bound, prepared, readout
from zetac.run.ibm.faults import quietly
from zetac.run.notices import caution
from zetac.run.plan import Plan, plan_of, seconds_a_shot
from zetac.run.routing.choice import Routed, candidates, cheapest, device_for, with_chain
from zetac.run.tracking.submission import check_service, submit
from zetac.run.tracking.ticket import Ticket

if TYPE_CHECKING:
    from zetac.run.devices import Device
    from zetac.run.ibm.account import Connection
    from zetac.run.result import Result
    from zetac.run.tracking.job import Job

_HOPELESS_FIDELITY = 0.01


@dataclass(frozen=True)
class DeviceRun:
    experiment: Experiment
    device: Device
    routed: Routed

    @staticmethod
    def checked(experiment: Experiment, backend: Any, account: str | None) -> DeviceRun:
        compiled = experiment.compiled
        circuits = [prepared(compiled, experiment.input, c) for c in candidates(compiled)]
        readout(compiled, circuits[0], experiment.wires)
        if not circuits[0].num_clbits:
            raise fault("the program has no outputs, so a device would have nothing to measure")
        device = device_for(circuits, backend, account)
        most, taken = device.setting("max_shots"), sampling.shots_taken(experiment)
        if most and taken > most:
            asked = f"{taken}" + " (rounded up for twirling)" * (taken != experiment.shots)
            raise fault(f"{device.name} takes at most {most} shots, not {asked}", "lower --shots")
        plain = [sampling.with_plain_registers(circuit) for circuit in circuits]
        routed = cheapest(compiled, with_chain(plain, inputs=0), device)
        for mitigation in experiment.mitigations:
            if not (device.connection or device.is_fake):
                raise fault(f"{mitigation} needs an IBM device or a fake one")
            if not all(gate in device.target for gate in ("rz", "sx", "x")):
                raise fault(f"{mitigation} needs the gates rz, sx and x, which {device.name} lacks")
            if routed.circuit.has_control_flow_op():
                raise fault(f"{mitigation} cannot be used on a circuit with conditions or loops")
        return DeviceRun(experiment, device, routed)

    def plan(self) -> Plan:
        """Also asks IBM Quantum whether the job could start, and warns if it looks futile."""
        routed, device = self.routed, self.device
        plan = plan_of(self.experiment, device.name, routed.circuit)
        seconds = (each := seconds_a_shot(routed.circuit, device)) and each * plan.shots
        queue = None
        if device.connection:
            queue = check_service(device.connection, device.backend, seconds)
        if plan.expected_kept is not None and plan.expected_kept < plan.points:
            advice = "raise --shots, try another --input, or compile with --objective success"
            caution("without noise, hardly a shot would pass post-selection", advice)
        if routed.fidelity is not None and routed.fidelity < _HOPELESS_FIDELITY:
            caution(f"the estimated fidelity is {routed.fidelity:.2g}: expect mostly noise")
        return replace(plan, fidelity=routed.fidelity, seconds=seconds, queue=queue)

    def submit(self, connection: Connection) -> Job:
        experiment, circuit = self.experiment, self.routed.circuit
        self.plan()
        record = experiment.record(self.device.name, connection.account)
        options = sampling.sampler_options(experiment, circuit)
        sent = sampling.publications(circuit, self._ticket, experiment.points)
        return submit(connection, self.device.backend, sent, options, record)

    def run_here(self) -> list[Result]:
        """On a fake device, or through the `run` method of a backend that is not IBM's."""
        experiment, seed = self.experiment, self.experiment.seed
        mixed = experiment.random().getrandbits(31)
        if self.device.is_fake:
            self.plan()
            circuit, sampler = self._rehearsal(mixed)
        else:
            from qiskit.primitives import BackendSamplerV2

            options = {} if seed is None else {"seed_simulator": mixed}
            sampler = BackendSamplerV2(backend=self.device.backend, options=options)
            circuit = self.routed.circuit
        sent = sampling.publications(circuit, self._ticket, experiment.points)
        try:
            with quietly():
                raw = sampler.run(sent, shots=experiment.shots).result()
        except Exception as error:  # a backend of the caller's may raise anything
            raise fault(f"{self.device.name} could not run the circuit: {error}") from error
        return self._ticket.results(raw)

    def _rehearsal(self, seed: int) -> tuple[Any, Any]:
        from zetac.run.simulation import noisy
        from zetac.run.simulation.aer import Simulator
        from zetac.run.simulation.cutting import cut_out, may_truncate

        qubits = noisy.in_line(self.routed.circuit, self.routed.qubits)
        circuit = cut_out(self.routed.circuit, qubits)
        # Generic angles entangle as much as any point of a sweep does.
        generic = {p.name: 1 + 1 / k for k, p in enumerate(circuit.parameters, 1)}
        method = Simulator(self.experiment.random()).noisy_method(bound(circuit, generic))
        settings = {"method": method, "enable_truncation": may_truncate(circuit)}
        options = sampling.sampler_options(self.experiment, circuit)
        with quietly():
            return circuit, noisy.sampler(self.device.target, qubits, settings, seed, options)

    @cached_property
    def _ticket(self) -> Ticket:
        experiment, circuit = self.experiment, self.routed.circuit
        reading = readout(experiment.compiled, circuit, experiment.wires)
        return Ticket(
            backend=self.device.name,
            shots=experiment.shots,
            registers=sampling.partition(circuit),
            shown=list(reading.shown),
            postselected=list(reading.postselected),
            values=experiment.sweep,
        )
