"""The pipeline, top to bottom: an input goes in, and a `Compiled` comes out."""

from __future__ import annotations

from typing import TYPE_CHECKING

from zetac.compiled import Compiled
from zetac.diagnostics import Caution, Diagnostic, Note, fault
from zetac.inputs import CircuitInput, Input, blaming
from zetac.source import Span
from zetac_passes.errors import ZeroMapError

if TYPE_CHECKING:
    from zetac_passes.pipeline import Result

    from zetac_passes.options import Options

_MOST_CAUSES = 5


def compile_input(origin: Input, options: Options, reuse: bool = False) -> Compiled:
    if isinstance(origin, CircuitInput):
        return _compile_circuit(origin, options)
    diagram = origin.diagram()

    from zetac_passes.pipeline import compile_diagram

    from zetac_passes.interop.export import to_qiskit

    with blaming(origin.source):
        try:
            result = compile_diagram(diagram, options)
        except ZeroMapError:
            raise fault(
                f"the matrix of {origin.source.name} is zero, so no circuit could ever succeed",
                "look for an effect that meets a state orthogonal to it, as in `ξ_-1 one`, "
                "or a scalar such as `ζ_0^π`",
            ) from None
    circuit = to_qiskit(result.circuit, gadgets=options.gadgets)
    circuit.name = "zetac"
    return Compiled(
        circuit=circuit,
        inputs=result.circuit.inputs,
        outputs=result.circuit.outputs,
        type=origin.type,
        chance=result.chance,
        parameters=origin.parameters,
        warnings=origin.warnings + _postselection_warnings(result),
        _origin=origin,
        _reuse=reuse,
        _reduced=result.diagram,
        _others=result.alternatives,
    )


def _compile_circuit(origin: CircuitInput, options: Options) -> Compiled:
    from zetac_passes.interop.stretches import optimise

    with blaming(origin.source):
        circuit = optimise(origin.circuit, options)
    if origin.given is None:
        circuit.name = "zetac"
    width = circuit.num_qubits
    return Compiled(circuit, width, width, origin.type, 1.0, origin.parameters, [], origin)


def _postselection_warnings(result: Result) -> list[Diagnostic]:
    places = list(dict.fromkeys(cause for cause in result.causes if isinstance(cause, Span)))
    if not places or result.circuit.width == result.circuit.outputs:
        return []
    notes = [Note(place, "so does this") for place in places[1:_MOST_CAUSES]]
    if len(places) > _MOST_CAUSES:
        notes.append(Note(None, f"and so do {len(places) - _MOST_CAUSES} more"))
    advice = "shots in which a post-selected qubit is not 0 are dropped"
    return [Caution(places[0], "this makes the circuit post-select", advice, notes=tuple(notes))]
