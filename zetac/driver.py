"""The pipeline, top to bottom: an input goes in, and a `Compiled` comes out."""

from __future__ import annotations

from contextlib import nullcontext
from typing import TYPE_CHECKING

from zetac.collector import collector_paused
from zetac.compiled import Compiled
from zetac.diagnostics import Caution, Diagnostic, Note, fault
from zetac.inputs import CircuitInput, Input, blaming
from zetac.source import Span
from zetac_passes.errors import ZeroMapError

if TYPE_CHECKING:
    from zetac_passes.options import Options
    from zetac_passes.pipeline import Result

_MOST_CAUSES = 5
_MOST_CANDIDATES = 4


def compile_input(origin: Input, options: Options, reuse: bool = False) -> Compiled:
    with blaming(origin.source), collector_paused() if options.level < 3 else nullcontext():
        if isinstance(origin, CircuitInput):
            compiled = _compile_circuit(origin, options)
        else:
            compiled = _compile_diagram(origin, options, reuse)
    if options.interruption.happened:
        compiled.warnings.append(Caution(None, "interrupted: this is the best circuit so far"))
    return compiled


def _compile_diagram(origin: Input, options: Options, reuse: bool) -> Compiled:
    # A fault in the program should not wait for Qiskit to load.
    diagram = origin.diagram()

    from zetac_passes.interop.export import to_qiskit
    from zetac_passes.pipeline import compile_diagram

    try:
        result = compile_diagram(diagram, options)
    except ZeroMapError:
        raise fault(
            f"the matrix of {origin.source.name} is zero, so no circuit could ever succeed",
            "look for an effect that meets a state orthogonal to it, as in `ξ_-1 one`, "
            "or a scalar such as `ζ_0^π`",
        ) from None
    circuit = to_qiskit(result.circuit, options.gadgets, parameters=diagram.parameters)
    circuit.name = "zetac"
    return Compiled(
        circuit=circuit,
        inputs=result.circuit.inputs,
        outputs=result.circuit.outputs,
        type=origin.type,
        chance=result.chance,
        parameters=origin.parameters,
        warnings=origin.warnings + _postselection_warnings(result, origin.warnings),
        _origin=origin,
        _level=options.level,
        _objective=options.objective,
        _reuse=reuse,
        _reduced=result.diagram,
        _others=result.alternatives,
    )


def _compile_circuit(origin: CircuitInput, options: Options) -> Compiled:
    from zetac_passes.stretches import optimised_forms

    most = _MOST_CANDIDATES if options.level > 1 else 1
    circuit, *others = optimised_forms(origin.circuit, options, most)
    if origin.given is None:
        circuit.name = "zetac"
    return Compiled(
        circuit=circuit,
        inputs=circuit.num_qubits,
        outputs=circuit.num_qubits,
        type=origin.type,
        chance=1.0,
        parameters=origin.parameters,
        warnings=origin.warnings,
        _origin=origin,
        _level=options.level,
        _objective=options.objective,
        _others=others,
    )


def _postselection_warnings(result: Result, given: list[Diagnostic]) -> list[Diagnostic]:
    """An unused variable has its own warning, or has declined it by a name that ends in _."""
    warned = {warning.span for warning in given}
    causes = dict.fromkeys(cause for cause in result.causes if isinstance(cause, Span))
    places = [place for place in causes if place not in warned and not place.text.endswith("_")]
    if not places or result.circuit.width == result.circuit.outputs:
        return []
    notes = [Note(place, "so does this") for place in places[1:_MOST_CAUSES]]
    if len(places) > _MOST_CAUSES:
        notes.append(Note(None, f"and so do {len(places) - _MOST_CAUSES} more"))
    advice = "shots in which a post-selected qubit is not 0 are dropped"
    return [Caution(places[0], "this makes the circuit post-select", advice, notes=tuple(notes))]
