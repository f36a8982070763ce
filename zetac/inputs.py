"""The three things that zetac reads, behind one face: ζ programs, circuits and ZX graphs."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from zetac.bindings import Values, angles
from zetac.diagnostics import Diagnostic, fault
from zetac.formats.kinds import FileKind, kind_of, names_a_file
from zetac.formats.qasm.code import Code
from zetac.formats.text import STDIN_NAME, read_source, source_of
from zetac.libraries import is_a
from zetac.source import Source, Span
from zetac_passes.errors import DiagramError

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

    from zetac.frontend import Lowered, Program
    from zetac_passes.circuit import Circuit
    from zetac_passes.diagram import Diagram


class Term(NamedTuple):
    """A diagram as written, with the variable that each binder's spider stands for."""

    diagram: Diagram
    labels: dict[int, str]


@dataclass(frozen=True)
class Input(ABC):
    """Each result is worked out when it is first asked for."""

    source: Source
    values: Values = field(default_factory=dict)

    @abstractmethod
    def diagram(self) -> Diagram: ...

    def term(self) -> Term:
        return Term(self.diagram(), {})

    def fitted(self, shape: tuple[int, int]) -> Diagram | None:
        """A generic program at those numbers of inputs and outputs, if it can take them."""
        return None

    @property
    def type(self) -> str:
        return _arrow(len(self.diagram().inputs), len(self.diagram().outputs))

    @property
    def parameters(self) -> dict[str, Span | None]:
        """Those still unbound, each with its declaration."""
        return dict.fromkeys(self.diagram().parameters)

    @property
    def warnings(self) -> list[Diagnostic]:
        return []

    @property
    def files(self) -> list[Path]:
        """All that it is read from. Standard input may be a file too."""
        piped = [Path("/dev/stdin")] * (self.source.name == STDIN_NAME)
        return [self.source.path] if self.source.path else piped

    def __getstate__(self) -> dict[str, Any]:
        # Cached terms can be too deep to pickle.
        return {part.name: getattr(self, part.name) for part in fields(self)}


@dataclass(frozen=True)
class ProgramInput(Input):
    entry: str = "main"

    @cached_property
    def program(self) -> Program:
        from zetac.frontend import load

        return load(self.source, self.values)

    @cached_property
    def _lowered(self) -> Lowered:
        return self.program.lower(self.entry)

    def diagram(self) -> Diagram:
        return self._lowered.diagram

    def term(self) -> Term:
        lowered = self.program.lower(self.entry, fuse=False)
        return Term(lowered.diagram, lowered.labels)

    def fitted(self, shape: tuple[int, int]) -> Diagram | None:
        diagram = self.program.lower(self.entry, shape=shape).diagram
        return diagram if (len(diagram.inputs), len(diagram.outputs)) == shape else None

    @property
    def type(self) -> str:
        return self._lowered.type

    @property
    def parameters(self) -> dict[str, Span | None]:
        return dict(self._lowered.parameters)

    @property
    def warnings(self) -> list[Diagnostic]:
        return list(self._lowered.warnings)

    @property
    def files(self) -> list[Path]:
        return [*super().files, *self.program.files]


@dataclass(frozen=True)
class CircuitInput(Input):
    given: QuantumCircuit | None = None  # None: read it from the source

    @cached_property
    def _read(self) -> tuple[QuantumCircuit, list[Diagnostic]]:
        if self.given is not None:
            return self.given, []
        from zetac.formats.qasm.reader import read_qasm

        warnings: list[Diagnostic] = []
        return read_qasm(self.source, warnings), warnings

    @property
    def warnings(self) -> list[Diagnostic]:
        return list(self._read[1])

    @property
    def files(self) -> list[Path]:
        return [*super().files, *Code(self.source).included]

    @cached_property
    def circuit(self) -> QuantumCircuit:
        circuit = self._read[0]
        if not self.values:
            return circuit
        names = [parameter.name for parameter in circuit.parameters]
        return circuit.assign_parameters(angles(self.values, names))

    @cached_property
    def unitary(self) -> Circuit:
        """The circuit less its final measurements."""
        from zetac_passes.interop.importing import from_qiskit

        with blaming(self.source):
            return from_qiskit(self.circuit.remove_final_measurements(inplace=False))

    @cached_property
    def _diagram(self) -> Diagram:
        return self.unitary.to_diagram()

    def diagram(self) -> Diagram:
        return self._diagram

    @property
    def type(self) -> str:
        return _arrow(self.circuit.num_qubits, self.circuit.num_qubits)

    @property
    def parameters(self) -> dict[str, Span | None]:
        return dict.fromkeys(parameter.name for parameter in self.circuit.parameters)


@dataclass(frozen=True)
class GraphInput(Input):
    given: Diagram | None = None  # None: read it from the source

    @cached_property
    def _diagram(self) -> Diagram:
        from zetac_passes.zx.files import from_json

        with blaming(self.source):
            diagram = from_json(self.source.text) if self.given is None else self.given
        return diagram.bound(angles(self.values, diagram.parameters))

    def diagram(self) -> Diagram:
        return self._diagram


def from_source(source: Source, entry: str = "main", values: Values | None = None) -> Input:
    kind = kind_of(source)
    if kind is FileKind.CIRCUIT:
        return CircuitInput(source, dict(values or {}))
    if kind is FileKind.GRAPH:
        return GraphInput(source, dict(values or {}))
    return ProgramInput(source, dict(values or {}), entry)


def from_object(thing: object, entry: str = "main", values: Values | None = None) -> Input:
    """Source text, a path, a QuantumCircuit or a PyZX graph."""
    if isinstance(thing, os.PathLike) or (isinstance(thing, str) and names_a_file(thing)):
        return from_source(read_source(Path(thing)), entry, values)
    if isinstance(thing, str):
        return from_source(source_of(thing, "<source>"), entry, values)
    if is_a(thing, "QuantumCircuit"):
        return CircuitInput(Source("", "<circuit>"), dict(values or {}), thing)
    if is_a(thing, "BaseGraph"):
        from zetac_passes.zx.convert import from_pyzx

        source = Source("", "<graph>")
        with blaming(source):
            return GraphInput(source, dict(values or {}), from_pyzx(thing))
    raise fault(
        f"cannot read a value of type `{type(thing).__name__}`",
        "pass ζ or OpenQASM text, a path, a QuantumCircuit or a PyZX graph",
    )


@contextmanager
def blaming(source: Source) -> Iterator[None]:
    """Turns a refusal by the passes into an error about this source."""
    try:
        yield
    except DiagramError as error:
        raise fault(f"{source.name}: {error}") from None


def _arrow(inputs: int, outputs: int) -> str:
    return f"{inputs} → {outputs or '⊤'}" if inputs else str(outputs or "⊤")
