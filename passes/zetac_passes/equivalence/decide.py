"""The ways to compare two maps, in the order in which they are tried."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from zetac_passes.circuit import Circuit
from zetac_passes.diagram import Diagram
from zetac_passes.equivalence.dense import compare_dense, phase_fault
from zetac_passes.equivalence.mitre import mitre, reduced
from zetac_passes.equivalence.probes import compare_on_generic_inputs, find_difference
from zetac_passes.equivalence.samples import generic_points
from zetac_passes.equivalence.standard import Standard
from zetac_passes.errors import ZeroMapError
from zetac_passes.options import Options
from zetac_passes.pauli.rotations import Rotations
from zetac_passes.phase import ZERO
from zetac_passes.pipeline import compile_diagram
from zetac_passes.verdict import Verdict

Map = Diagram | Circuit

_CHEAP, _AFFORDABLE = 3e7, 1e9  # multiplications
_REWRITTEN = Verdict("yes", "shown by rewriting")
_UNKNOWN = Verdict("unknown", "neither rewriting nor an affordable contraction settles it")


def equal_up_to_scalar(first: Map, second: Map) -> Verdict:
    """Whether the maps are non-zero multiples of each other, at every value of the parameters."""
    a, b = _diagram(first), _diagram(second)
    standard = Standard.for_equivalence(a.phases + b.phases)
    return _first_found(_attempts(first, second, a, b, standard))


def equal_with_phase(first: Map, second: Map) -> Verdict:
    """Whether they are positive multiples of each other."""
    attempts = _attempts(
        first, second, _diagram(first), _diagram(second), Standard.for_verification()
    )
    return _first_found(attempts)


def _first_found(attempts: Iterator[Verdict | None]) -> Verdict:
    return next((verdict for verdict in attempts if verdict is not None), _UNKNOWN)


def _attempts(
    first: Map, second: Map, a: Diagram, b: Diagram, standard: Standard
) -> Iterator[Verdict | None]:
    if (len(a.inputs), len(a.outputs)) != (len(b.inputs), len(b.outputs)):
        yield Verdict("no", f"the first has {_shape(a)}, and the second {_shape(b)}")
    if standard.phase_counts:
        # Contraction shares no code with the passes, so it is the better judge of their work.
        yield compare_dense(a, b, standard, _CHEAP)
    if a == b:
        yield Verdict("yes", "their diagrams are the same")
    residue = None
    if circuits := _circuits(first, second):
        verdict, residue = _undo(*circuits, standard)
        # Circuits that post-select may differ outside their blocks.
        if verdict or all(circuit.outputs == circuit.width for circuit in circuits):
            yield verdict
        else:
            residue = None
    yield compare_dense(a, b, standard, _CHEAP)
    if residue is None:
        written = a, b
        a, b = reduced(a, standard), reduced(b, standard)
        yield compare_dense(a, b, standard, _CHEAP)
        for view in (Diagram.adjoint, _as_state):
            if circuits := _circuits(view(a), view(b)):
                yield _undo(*circuits, standard)[0] or None
        yield compare_dense(*written, standard, _AFFORDABLE)
        yield compare_dense(a, b, standard, _AFFORDABLE)
        yield find_difference(a, b)
    else:
        yield compare_dense(*residue, standard, _AFFORDABLE / 4)
        yield compare_dense(a, b, standard, _AFFORDABLE / 4)
        yield compare_on_generic_inputs(a, b, standard, _AFFORDABLE)
        yield find_difference(*residue)


def _undo(
    first: Circuit, second: Circuit, standard: Standard
) -> tuple[Verdict | None, tuple[Diagram, Diagram] | None]:
    """Whether `second` undoes `first`; failing that, two diagrams that are equal if it does."""
    both = mitre(first, second, standard)
    gap = Rotations.of(both).identity_phase()
    if gap is not None:
        for point in generic_points(gap.parameters, 2) if standard.phase_counts else ():
            if (wrong := phase_fault(float(gap.bound(point)), point)) is not None:
                return wrong, None
        return _REWRITTEN, None
    nothing = replace(both, gates=[], phase=ZERO)
    residue = reduced(both.to_diagram(), standard), nothing.to_diagram()
    verdict = compare_dense(*residue, standard, _CHEAP)
    return _REWRITTEN if verdict else verdict, residue


def _circuits(first: Map, second: Map) -> tuple[Circuit, Circuit] | None:
    try:
        return _circuit(first), _circuit(second)
    except ZeroMapError:
        return None


def _circuit(subject: Map) -> Circuit:
    if isinstance(subject, Circuit):
        return subject
    written = compile_diagram(subject, Options(level=0)).circuit
    if written.outputs == written.width:
        return written
    return compile_diagram(subject, Options(level=1, objective="success")).circuit


def _diagram(subject: Map) -> Diagram:
    return subject.to_diagram() if isinstance(subject, Circuit) else subject


def _as_state(diagram: Diagram) -> Diagram:
    """With its inputs bent into outputs, every Clifford map has a circuit that cannot fail."""
    return replace(diagram, inputs=[], outputs=diagram.outputs + diagram.inputs)


def _shape(diagram: Diagram) -> str:
    return f"{len(diagram.inputs)} wires in and {len(diagram.outputs)} out"
