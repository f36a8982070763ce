"""What `zetac compile` makes of a compiled program: the bytes, the summary and the report."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from zetac.diagnostics import fault
from zetac.size import Size

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

    from zetac.compiled import Compiled
    from zetac_passes.verdict import Verdict

SUFFIXES = {"qasm2": ".qasm", "qasm3": ".qasm", "qpy": ".qpy", "zx": ".zxg"}
FORMAT_BY_SUFFIX = {".qasm3": "qasm3", ".qpy": "qpy", ".zxg": "zx", ".json": "zx"}
_QASM_VERSIONS = {None: None, "qasm2": 2, "qasm3": 3}


class Emitted(NamedTuple):
    data: bytes
    messages: list[str]  # for standard error
    report: dict[str, Any]  # for --json
    undecided: bool


@dataclass(frozen=True)
class Request:
    format: str | None = None  # None: OpenQASM 2 if it can hold the circuit, else 3
    measure: bool = False
    target: str | None = None
    account: str | None = None
    verify: bool = False

    def emit(self, compiled: Compiled) -> Emitted:
        verdict = _verified(compiled) if self.verify else None
        report: dict[str, Any] = {
            "file": compiled.name,
            "type": compiled.type,
            "inputs": compiled.inputs,
            "outputs": compiled.outputs,
            "postselected": compiled.postselected,
            "chance": compiled.chance,
            "parameters": list(compiled.parameters),
        }
        messages = []
        if self.target is None:
            circuit = compiled._measured(self.measure)
            header = compiled._header(circuit)
            size = Size.of(circuit if compiled._reuse else compiled.circuit)
        else:
            from zetac.run.routing.choice import route

            routed = route(compiled, self.target, measure=self.measure, account=self.account)
            circuit = routed.circuit
            size = Size.of(circuit)._replace(qubits=len(routed.qubits))
            starts, ends = routed.initial[: compiled.inputs], routed.final[: compiled.outputs]
            header = [*compiled._header(circuit, starts, ends), f"device: {routed.backend}"]
            report |= {"target": routed.backend, "input_qubits": starts, "output_qubits": ends}
            messages.append(f"on {routed.backend}: {'; '.join(header[1:3])}")
        messages.insert(0, compiled._summary(size))
        if verdict is not None:
            report["verified"] = str(verdict)
            opening = "verified" if verdict else "warning: the circuit could not be verified"
            messages.append(f"{opening}: {verdict.reason}")
        data = self._encode(compiled, circuit, header)
        return Emitted(data, messages, report | size._asdict(), verdict == "unknown")

    def _encode(self, compiled: Compiled, circuit: QuantumCircuit, header: list[str]) -> bytes:
        if self.format == "zx":
            from zetac_passes.zx.files import to_json

            return (to_json(compiled._simplified) + "\n").encode()
        if self.format == "qpy":
            from zetac.formats.qpy import write_qpy

            return write_qpy(circuit)
        from zetac.formats.qasm.writer import write_qasm

        return write_qasm(circuit, _QASM_VERSIONS[self.format], header).encode()


def _verified(compiled: Compiled) -> Verdict:
    verdict = compiled.verify()
    if verdict == "no":
        raise fault(
            f"the circuit is not equal to {compiled.name}: {verdict.reason}",
            "this is a fault in zetac, and nothing was written; please report it with the input",
        )
    return verdict
