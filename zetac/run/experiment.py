"""What a backend is given: the circuit with its input prepared, and what to read from it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from pathlib import PurePath
from random import Random
from typing import TYPE_CHECKING, Any

from zetac.bindings import Values, angles
from zetac.diagnostics import Diagnostic, ZetaError, fault
from zetac.inputs import CircuitInput
from zetac.limits import SHOTS
from zetac.phrases import counted
from zetac.run.result import Readout
from zetac.run.tracking.records import Record, timestamp
from zetac.walking import walk

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

    from zetac.compiled import Compiled

Wires = str | Sequence[int]


@dataclass(frozen=True)
class Unbound(Diagnostic):
    title = "`{name}` has no value{others}, so the circuit cannot run"
    help = "give it one, as in -D '{name}=pi/4', or with `values` in Python"
    name: str
    others: str


@dataclass(frozen=True)
class Experiment:
    """What a caller asks for, whatever the backend. Each of `points` gets `shots` shots."""

    compiled: Compiled
    shots: int
    seed: int | None
    input: str | None
    points: list[dict[str, float]]
    is_sweep: bool
    wires: Wires | None
    dynamical_decoupling: bool
    twirling: bool

    @staticmethod
    def checked(
        compiled: Compiled,
        shots: Any,
        seed: Any,
        input: str | None,
        values: Any,
        wires: Wires | None,
        dynamical_decoupling: bool,
        twirling: bool,
    ) -> Experiment:
        if not isinstance(shots, Integral) or shots < 1:
            raise fault(f"the number of shots must be a whole number from 1 up, not `{shots}`")
        if seed is not None and not isinstance(seed, Integral):
            raise fault(f"the seed must be a whole number, not `{seed}`")
        single = values is None or isinstance(values, Mapping)
        entries = list(values) if isinstance(values, Iterable) and not single else [values]
        if not single and not (entries and all(isinstance(entry, Mapping) for entry in entries)):
            raise fault("`values` must map names to numbers, or be a list of one or more such maps")
        points = [bindings(compiled, entry) for entry in entries]
        SHOTS.check(int(shots) * len(points))
        seed = None if seed is None else int(seed)
        flags = dynamical_decoupling, twirling
        return Experiment(compiled, int(shots), seed, input, points, not single, wires, *flags)

    @property
    def sweep(self) -> list[dict[str, float]] | None:
        return self.points if self.is_sweep else None

    @property
    def mitigations(self) -> list[str]:
        return ["dynamical decoupling"] * self.dynamical_decoupling + ["twirling"] * self.twirling

    def random(self) -> Random:
        """Aer's seed s + 1 repeats the shots of seed s, so its seeds are drawn from this."""
        return Random(None if self.seed is None else str(self.seed))

    def record(self, backend: str, account: str | None = None) -> Record:
        """For a job that has no id yet."""
        program = PurePath(self.compiled.name).name
        return Record("", backend, timestamp(), "queued", program, self.shots, account, self.sweep)


def prepared(
    compiled: Compiled, input: str | None, circuit: QuantumCircuit | None = None
) -> QuantumCircuit:
    """The measured circuit, on `input`, with no global phase. `circuit` may be an alternative."""
    ones = _input_ones(input, compiled.inputs)
    measured = compiled._measured(circuit=circuit)
    if compiled._own_bits and not _measures(measured):
        # A file may declare bits and never use them.
        from qiskit import ClassicalRegister

        measured = measured.copy()
        register = ClassicalRegister(measured.num_qubits, _free_name(measured))
        measured.add_register(register)
        measured.measure(measured.qubits, register)
    result = measured.copy_empty_like()
    for qubit in ones:
        result.x(qubit)
    result.compose(measured, inplace=True, copy=False)
    result.global_phase = 0
    return result


def readout(compiled: Compiled, circuit: QuantumCircuit, wires: Wires | None) -> Readout:
    """Where the outputs and the post-selected qubits lie among the bits of a prepared circuit."""
    every = range(circuit.num_clbits)
    own = compiled.circuit.num_clbits
    if own:
        outputs, post = every[own:] or every, every[:0]
    else:
        outputs, post = every[: compiled.outputs], every[compiled.outputs :]
    if wires is None:
        return Readout(tuple(outputs), tuple(post))
    chosen = _chosen(wires, len(outputs), "classical bit" if own == len(every) else "output")
    return Readout(tuple(outputs[wire] for wire in chosen), tuple(post))


def bindings(compiled: Compiled, values: Values | None) -> dict[str, float]:
    """A float for each parameter that the program uses, whether or not the circuit still does."""
    given = angles(values or {}, compiled.parameters)
    missing = [name for name in compiled.parameters if name not in given]
    if missing and not isinstance(compiled._origin, CircuitInput):
        used = set(compiled._origin.diagram().parameters)
        missing = [name for name in missing if name in used]
    if missing:
        more = len(missing) - 1
        others = f" (nor has `{missing[1]}`)" if more == 1 else f" (nor have {more} others)"
        raise ZetaError(Unbound(compiled.parameters[missing[0]], missing[0], others * bool(more)))
    return given


def bound(circuit: QuantumCircuit, given: dict[str, float]) -> QuantumCircuit:
    if not circuit.parameters:
        return circuit
    # What `bindings` let through without a value has no effect.
    return circuit.assign_parameters([given.get(p.name, 0.0) for p in circuit.parameters])


def _measures(circuit: QuantumCircuit) -> bool:
    return any(step.clbits and not step.is_control_flow() for step, _ in walk(circuit))


def _free_name(circuit: QuantumCircuit) -> str:
    name = "out"
    while any(register.name == name for register in (*circuit.qregs, *circuit.cregs)):
        name += "_"
    return name


def _input_ones(bits: str | None, inputs: int) -> list[int]:
    if bits is None:
        return []
    if not isinstance(bits, str) or not re.fullmatch("[01]*", bits):
        raise fault(f"the input must be a string of 0s and 1s, not `{bits}`")
    if len(bits) != inputs:
        raise fault(
            f"the input `{bits}` has {counted(len(bits), 'bit')}, "
            f"but the program has {counted(inputs, 'input')}",
            "give one bit for each input, with input 0 on the right" if inputs else "leave it out",
        )
    return [qubit for qubit, bit in enumerate(reversed(bits)) if bit == "1"]


def _chosen(wires: Wires, count: int, noun: str) -> list[int]:
    chosen: list[int] = []
    for part in _ranges(wires, count):
        if not part:
            raise fault(f"the wires {part.start}..{part.stop} are none", "a..b leaves out b")
        if part.start < 0 or part.stop > count:
            raise fault(
                f"there is no wire {part.start if part.start < 0 else max(part.start, count)}: "
                f"the program has {counted(count, noun)}",
                f"wires count from 0, and a..b leaves out b: all of them are 0..{count}",
            )
        chosen += part
    return chosen


def _ranges(wires: Wires, count: int) -> list[range]:
    if not isinstance(wires, str):
        if not all(isinstance(wire, Integral) for wire in wires):
            raise fault(f"wires must be whole numbers, not `{wires}`")
        return [range(wire, wire + 1) for wire in wires]
    ranges = []
    for part in wires.replace(" ", "").split(","):
        match = re.fullmatch(r"(\d{1,9})|(\d{0,9})\.\.(\d{0,9})", part, re.ASCII)
        if not match:
            raise fault(f"cannot read the wires `{wires}`", "write them as in 2, 0..3 or 0,4..6")
        start = int(match[1] or match[2] or 0)
        ranges.append(range(start, start + 1 if match[1] else int(match[3] or count)))
    return ranges
