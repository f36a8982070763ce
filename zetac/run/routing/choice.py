"""Puts a compiled program into a device's gates and couplings, choosing its cheapest circuit."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from zetac.diagnostics import fault
from zetac.run.devices import Device, find_device, too_wide
from zetac.walking import two_qubit_gates, walk
from zetac_passes.errors import DiagramError

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

    from zetac.compiled import Compiled
    from zetac.run.routing.transpiling import Transpiler

# Each candidate is routed from several seeds, as many as this many two-qubit gates allow.
_ROUTING_WORK, _MOST_SEEDS = 6_000, 8
_ALWAYS_ALLOWED = ("barrier", "store")


@dataclass(frozen=True)
class Routed:
    """A device's circuit. Input k enters on qubit `initial[k]`; output k leaves on `final[k]`.

    `qubits` are all that it uses. `fidelity` is the chance that no gate or measurement fails, by
    the device's calibration, or None if it has none.
    """

    circuit: QuantumCircuit
    backend: str
    initial: list[int]
    final: list[int]
    qubits: list[int]
    twoq: int
    fidelity: float | None


def route(
    compiled: Compiled, backend: Any, *, measure: bool = False, account: str | None = None
) -> Routed:
    """The same map, exactly, for a device given by name or as a BackendV2."""
    circuits = [compiled._measured(measure, circuit) for circuit in candidates(compiled)]
    device = device_for(circuits, backend, account)
    return cheapest(compiled, with_chain(circuits, compiled.inputs), device)


def candidates(compiled: Compiled) -> list[QuantumCircuit]:
    return [compiled.circuit, *compiled._alternatives]


def with_chain(circuits: list[QuantumCircuit], inputs: int) -> list[QuantumCircuit]:
    """Adds the first with its stars made chains. Qubits from `inputs` on must start in |0⟩."""
    from zetac.run.routing.chaining import chained

    chain = chained(circuits[0], inputs) if circuits[0].num_qubits > inputs else None
    return circuits if chain is None else [*circuits, chain]


def device_for(circuits: Sequence[QuantumCircuit], backend: Any, account: str | None) -> Device:
    narrowest = min(circuits, key=lambda circuit: circuit.num_qubits)
    needs = {s.name for s, _ in walk(narrowest) if s.is_control_flow() or s.name == "reset"}
    return find_device(backend, account, narrowest.num_qubits, needs - {"for_loop"})


def cheapest(compiled: Compiled, circuits: Sequence[QuantumCircuit], device: Device) -> Routed:
    """Routes each circuit that the device can run. A tie goes to the earlier."""
    from qiskit.transpiler import TranspilerError

    from zetac.run.routing.transpiling import Transpiler, working_part

    def cost(routed: Routed) -> tuple[float, ...]:
        depth = routed.circuit.depth() if compiled._objective == "depth" else 0
        return depth, routed.twoq, -(routed.fidelity or 0)

    fitting = _fitting(circuits, device)
    transpiler = Transpiler(working_part(device.target, min(c.num_qubits for c in fitting)))
    work = sum(map(two_qubit_gates, fitting))
    seeds = max(1, min(_MOST_SEEDS, _ROUTING_WORK // (work + 1)))
    found, refusals = [], []
    for circuit in fitting:
        try:
            tries = _tries(circuit, transpiler, seeds, device)
            best = min(tries, key=cost)
            found.append(best)
            if compiled._level > 1 and best.twoq > two_qubit_gates(circuit):
                objective = "depth" if compiled._objective == "depth" else "twoq"
                shorter = transpiler.polished(best.circuit, objective)
                found.append(_described(circuit, shorter, device))
        except TranspilerError as error:
            refusals.append(error.message)
    if not found:
        raise fault(f"Qiskit cannot fit the circuit to {device.name}: {refusals[0]}")
    return min(found, key=cost)


def _tries(
    circuit: QuantumCircuit, transpiler: Transpiler, seeds: int, device: Device
) -> Iterator[Routed]:
    for seed in range(seeds):
        yield (routed := _described(circuit, transpiler.routed(circuit, seed), device))
        # With no swap added there is nothing for another seed to find.
        if routed.twoq <= two_qubit_gates(circuit):
            return


def _fitting(circuits: Sequence[QuantumCircuit], device: Device) -> list[QuantumCircuit]:
    """The circuits that are narrow enough and use nothing that the device lacks, inlined."""
    width = device.target.num_qubits or math.inf
    narrow = [_plain(circuit, device) for circuit in circuits if circuit.num_qubits <= width]
    if not narrow:
        raise too_wide(min(c.num_qubits for c in circuits), f"{device.name} has {width}")
    lacks = [_lacking(circuit, device) for circuit in narrow]
    if all(lacks):
        advice = "choose another device" + (", or leave out --reuse" if lacks[0] == "reset" else "")
        raise fault(f"{device.name} cannot run the instruction `{lacks[0]}`", advice)
    return [circuit for circuit, lack in zip(narrow, lacks, strict=True) if not lack]


def _plain(circuit: QuantumCircuit, device: Device) -> QuantumCircuit:
    """Qiskit's transpiler trusts a gate's name, so every definition is opened first."""
    from qiskit.circuit import Gate
    from qiskit.transpiler.passes import UnrollForLoops

    from zetac.run.sampling import with_plain_registers
    from zetac_passes.interop.inlining import inlined

    if any(register.name == "q" for register in circuit.cregs):
        circuit = with_plain_registers(circuit)
    if "for_loop" not in device.target and circuit.has_control_flow_op():
        circuit = UnrollForLoops()(circuit)
    try:
        plain = inlined(circuit)
    except DiagramError as error:
        raise fault(f"cannot fit the circuit to {device.name}: {error}") from None
    for step, _ in walk(plain):
        if not step.is_standard_gate() and isinstance(step.operation, Gate):
            raise fault(
                f"{device.name} cannot run the opaque gate `{step.name}`", "define it with `gate`"
            )
    return plain


def _lacking(circuit: QuantumCircuit, device: Device) -> str | None:
    others = (step.name for step, _ in walk(circuit) if not step.is_standard_gate())
    return next((n for n in others if n not in _ALWAYS_ALLOWED and n not in device.target), None)


def _described(circuit: QuantumCircuit, result: QuantumCircuit, device: Device) -> Routed:
    """`result` is `circuit` on the device. Nothing in Qiskit's pipeline checks that it is."""
    from qiskit.transpiler import TranspilerError

    starts = ends = list(range(circuit.num_qubits))
    if result.layout is not None:
        starts = result.layout.initial_index_layout(filter_ancillas=True)
        ends = result.layout.final_index_layout()
    final = [ends[qubit] for qubit in circuit.metadata.get("outputs", range(len(ends)))]
    result.metadata = {**circuit.metadata, "outputs": final}
    uses = Counter((step.name, qubits) for step, qubits in walk(result))
    for name, qubits in uses:
        if name not in _ALWAYS_ALLOWED and not device.target.instruction_supported(name, qubits):
            raise TranspilerError(f"it has no `{name}` on the qubits {list(qubits)}")
    used = sorted({*starts, *(qubit for _, qubits in uses for qubit in qubits)})
    return Routed(
        result, device.name, starts, final, used, two_qubit_gates(result), _fidelity(uses, device)
    )


def _fidelity(uses: Counter[tuple[str, tuple[int, ...]]], device: Device) -> float | None:
    chances = []
    for (name, qubits), count in sorted(uses.items()):
        properties = device.target[name].get(qubits) if name in device.target else None
        if properties is not None and properties.error is not None:
            chances.append((1 - properties.error) ** count)
    return math.prod(chances) if chances or not uses else None
