"""Draws typed terms. The checker has ensured that wires match, and that linear ones are used once.

A term is drawn with the ends that are already known to join its first wires, and returns its other
ends. So a function is drawn after its argument, and vertices are numbered as the data flows.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from zetac import limits
from zetac.checker import typed
from zetac.checker.concrete import Runs, Widths, input_flags
from zetac.checker.linearity import post_selection, unused_wires
from zetac.core import terms as core
from zetac.core.blame import in_prelude, used_at
from zetac.core.budget import Budget
from zetac.diagnostics import Diagnostic, ZetaError
from zetac.lowering.canvas import Canvas, End
from zetac.lowering.circuits import imported_diagram
from zetac.lowering.controls import Controls
from zetac.lowering.fragments import Fragment, as_gate
from zetac.source import Span
from zetac.syntax.terms import Basis
from zetac.trampoline import Steps, run
from zetac_passes.diagram import Diagram, Kind, Mark

Ends: TypeAlias = list[End]

_KIND = {Basis.Z: Kind.Z, Basis.X: Kind.X}


@dataclass(eq=False, repr=False, slots=True)
class _Scope:
    """One copy of a definition: where it is drawn, its generic types, and its variables' ends."""

    canvas: Canvas
    drawn: set[Hashable]  # the definitions that this canvas already has a copy of
    widths: Widths
    ends: dict[typed.Slot, Ends] = field(default_factory=dict)


class Lowering:
    """With `fuse` off, the user's own spiders stay apart, and those of binders are labelled."""

    def __init__(self, fuse: bool) -> None:
        self.fuse = fuse
        self.warnings: dict[Span | None, Diagnostic] = {}
        self._budget = Budget()
        self._most_wires = limits.WIRES.value
        self._fragments: dict[Hashable, Fragment] = {}
        self._controls = Controls(self._apart, self._budget)

    def program(self, program: typed.Definition) -> tuple[Diagram, dict[int, str]]:
        scope = _Scope(Canvas(self.fuse), set(), Widths())
        diagram = run(self._diagram(program.body, scope.widths.runs(program.scheme.type), scope))
        return diagram, scope.canvas.labels

    def _diagram(self, term: typed.Term, runs: Runs, scope: _Scope) -> Steps[Diagram]:
        """Draws a term alone on the scope's canvas."""
        limits.WIRES.check(max(map(abs, runs), default=0))
        canvas, leading = scope.canvas, max(-runs[0], 0) if runs else 0
        ports = [canvas.vertex(Kind.BOUNDARY) for _ in range(leading)]
        for end in (yield self._draw(term, ports.copy(), scope)):
            ports.append(canvas.vertex(Kind.BOUNDARY))
            canvas.join(end, ports[-1])
        sides = list(zip(ports, input_flags(runs), strict=True))
        return canvas.finish([p for p, i in sides if i], [p for p, i in sides if not i])

    def _draw(self, term: typed.Term, given: Ends, scope: _Scope) -> Steps[Ends] | Ends:
        """`given` becomes the callee's own list, and the result becomes the caller's."""
        ends: Steps[Ends] | Ends = _DRAW[type(term)](self, term, given, scope)
        return ends

    def _use(self, term: typed.Use, given: Ends, scope: _Scope) -> Ends:
        ends, wires = scope.ends[term.slot], term.wires
        if wires is not None:
            ends = ends[wires.start : wires.stop]
        elif len(term.slot.uses) > 1:
            ends = ends.copy()
            self._budget.spend(len(ends) // 4, term.span)
        return _applied(scope.canvas, ends, given)

    def _generator(self, term: typed.Generator, given: Ends, scope: _Scope) -> Ends:
        canvas, kind, legs = scope.canvas, _KIND[term.basis], abs(term.legs)
        self._budget.spend(1 + legs // 2, term.span)
        spider = canvas.spider_on(given[0], kind) if given else canvas.vertex(kind)
        canvas.rotate(spider, term.phase)
        if legs:
            marks = canvas.states if term.legs > 0 else canvas.effects
            marks.append(Mark(spider >> 1, legs, term.span))
        return _applied(canvas, [spider] * (legs - bool(given)), given[1:])

    def _hadamard(self, term: typed.Hadamard, given: Ends, scope: _Scope) -> Ends:
        inputs, missing, extra = _taken(scope.canvas, given, scope.widths.width(term.wires))
        return _returned(scope.canvas, missing, [end ^ 1 for end in inputs], extra)

    def _gadget(self, term: typed.Gadget, given: Ends, scope: _Scope) -> Ends:
        canvas, width = scope.canvas, scope.widths.width(term.wires)
        hub, leaf = canvas.vertex(Kind.X), canvas.vertex(Kind.Z)
        canvas.rotate(leaf, term.phase)
        canvas.join(hub, leaf)
        canvas.effects.append(Mark(hub >> 1, width + 1, term.span))
        return _applied(canvas, [hub] * width, given)

    def _binder(self, term: typed.Binder, given: Ends, scope: _Scope) -> Steps[Ends]:
        widths = [scope.widths.width(slot.type) for slot in term.slots]
        inputs, missing, extra = _taken(scope.canvas, given, sum(widths))
        start = 0
        for slot, width in zip(term.slots, widths, strict=True):
            ends = inputs if len(widths) == 1 else inputs[start : start + width]
            start += width
            is_plain = scope.canvas.fuse and len(slot.uses) == 1 and not term.phase.eighths
            if slot.basis and not (is_plain and slot.uses[0].wires is None):
                ends = self._shared(term, slot, _KIND[slot.basis], ends, scope)
            scope.ends[slot] = ends
        result: Ends = yield self._draw(term.body, extra, scope)
        for slot in term.slots:
            del scope.ends[slot]
        return missing + result if missing else result

    def _shared(
        self, term: typed.Binder, slot: typed.Slot, kind: Kind, ends: Ends, scope: _Scope
    ) -> Ends:
        canvas = scope.canvas
        self._budget.spend(len(ends), slot.span)
        spiders = [canvas.spider_on(end, kind) for end in ends]
        for wire, spider in enumerate(spiders if term.phase.eighths or not canvas.fuse else ()):
            canvas.rotate(spider, term.phase)
            if slot.name and not canvas.fuse:
                canvas.labels[spider >> 1] = slot.name + f"[{wire}]" * (len(ends) > 1)
        if unused := unused_wires(slot, len(ends)):
            is_input = input_flags(scope.widths.runs(slot.type))
            for wire in unused:
                marks = canvas.states if is_input[wire] else canvas.effects
                marks.append(Mark(spiders[wire] >> 1, 1, slot.span))
            if warning := post_selection(slot, unused):
                self.warnings.setdefault(slot.span, warning)
        return spiders

    def _apply(self, term: typed.Apply, given: Ends, scope: _Scope) -> Steps[Ends]:
        ends: Ends = yield self._draw(term.arguments[0], [], scope)
        for argument in term.arguments[1:]:
            ends += yield self._draw(argument, [], scope)
        ends += given
        result: Ends = yield self._draw(term.function, ends, scope)
        return result

    def _tuple(self, term: typed.Tuple, given: Ends, scope: _Scope) -> Steps[Ends]:
        ends: Ends = []
        for part in term.parts:
            ends += yield self._draw(part, [], scope)
            if len(ends) > 2 * self._most_wires:
                raise limits.WIRES.exceeded()
        return _applied(scope.canvas, ends, given)

    def _pipe(self, term: typed.Pipe, given: Ends, scope: _Scope) -> Steps[Ends]:
        ends, missing, extra = _taken(scope.canvas, given, scope.widths.width(term.inputs))
        self._budget.spend(len(term.stages) // 2, term.span)
        for stage in term.stages:
            if isinstance(stage, typed.Placed):
                function, wires = stage
                results = yield self._draw(function, [ends[wire] for wire in wires], scope)
                for wire, end in zip(wires, results, strict=True):
                    ends[wire] = end
            else:
                ends = yield self._draw(stage, ends, scope)
        return _returned(scope.canvas, missing, ends, extra)

    def _parallel(self, term: typed.Parallel, given: Ends, scope: _Scope) -> Steps[Ends]:
        widths = [scope.widths.width(type) for type in term.inputs]
        inputs, missing, extra = _taken(scope.canvas, given, sum(widths))
        ends: Ends = []
        start = 0
        for part, width in zip(term.parts, widths, strict=True):
            ends += yield self._draw(part, inputs[start : start + width], scope)
            start += width
        return _returned(scope.canvas, missing, ends, extra)

    def _instance(self, term: typed.Instance, given: Ends, scope: _Scope) -> Steps[Ends] | Ends:
        key = term.definition, term.angle, *map(scope.widths.runs, term.arguments)
        fragment = self._fragments.get(key)
        if fragment is None or (self._controls.nest and term.definition.has_control):
            return self._new_instance(term, key, given, scope)
        return self._paste(fragment, given, scope, term)

    def _new_instance(
        self, term: typed.Instance, key: tuple[Hashable, ...], given: Ends, scope: _Scope
    ) -> Steps[Ends]:
        """The prelude's terms are pasted. So is the user's own, from its second use on."""
        definition, widths = term.definition, scope.widths.within(term)
        # A few gates on a wide register are drawn sooner than they are pasted.
        repays = key in scope.drawn and self.fuse and definition.unit.body.size >= len(given)
        has_stand_ins = self._controls.nest and definition.has_control
        generic = definition, None, *key[2:]
        try:
            if not _is_gate(definition) and (has_stand_ins or not repays):
                scope.drawn.add(key)
                self._budget.spend(1 + len(term.arguments), term.span)
                inner = _Scope(scope.canvas, scope.drawn, widths)
                ends: Ends = yield self._draw(definition.body, given, inner)
                return ends
            if generic not in self._fragments:
                self._fragments[generic] = yield self._fragment(definition, widths)
        except ZetaError as error:
            raise ZetaError(_seen_from(error.diagnostic, term)) from None
        if term.angle is not None:
            self._fragments[key] = self._fragments[generic].at_angle(term.angle)
        return self._paste(self._fragments[key], given, scope, term)

    def _fragment(self, definition: typed.Definition, widths: Widths) -> Steps[Fragment]:
        runs = widths.runs(definition.scheme.type)
        diagram = yield self._apart(definition.body, runs, widths)
        if definition.unit.from_prelude:
            diagram = as_gate(diagram)
        sides = iter(diagram.outputs), iter(diagram.inputs)
        return Fragment.of(diagram, [next(sides[is_input]) for is_input in input_flags(runs)])

    def _paste(
        self, fragment: Fragment, given: Ends, scope: _Scope, use: typed.Instance | None
    ) -> Ends:
        self._budget.spend(fragment.size, use and use.span)
        origin = use.span if use and use.definition.unit.from_prelude else None
        return fragment.paste(scope.canvas, given, origin)

    def _circuit(self, term: core.Circuit, given: Ends, scope: _Scope) -> Ends:
        if term not in self._fragments:
            self._fragments[term] = Fragment.of(imported_diagram(term))
        return self._paste(self._fragments[term], given, scope, None)

    def _apart(self, term: typed.Term, runs: Runs, widths: Widths) -> Steps[Diagram]:
        """A closed term as a diagram of its own."""
        return self._diagram(term, runs, _Scope(Canvas(fuse=True), set(), widths))

    def _adjoint(self, term: typed.Adjoint, given: Ends, scope: _Scope) -> Steps[Ends]:
        sides = -scope.widths.width(term.inputs), scope.widths.width(term.outputs)
        diagram = yield self._apart(term.body, tuple(filter(None, sides)), scope.widths)
        fragment = Fragment.of(diagram.adjoint())
        self._budget.spend(fragment.size, None)  # each enclosing `adj` turns it over again
        return self._paste(fragment, given, scope, None)

    def _control(self, term: typed.Control, given: Ends, scope: _Scope) -> Steps[Ends]:
        return self._paste((yield self._controls.fragment(term, scope.widths)), given, scope, None)


def _is_gate(definition: typed.Definition) -> bool:
    """Any of the prelude's terms but `id`, which takes no time however wide it is."""
    return definition.unit.from_prelude and definition.unit.name != "id"


def _seen_from(diagnostic: Diagnostic, use: typed.Instance) -> Diagnostic:
    label = use.definition.unit.label
    if diagnostic.span is None or (in_prelude(diagnostic.span) and not label):
        return replace(diagnostic, span=use.span)
    return used_at(diagnostic, use.span, label) if label else diagnostic


def _taken(canvas: Canvas, given: Ends, width: int) -> tuple[Ends, Ends, Ends]:
    """Ends for `width` inputs; the far ends of those that were not given; and any left over."""
    if len(given) == width:
        return given, [], []
    if width > 2 * len(given):
        limits.WIRES.check(width // 2)
    missing = [canvas.wire() for _ in range(width - len(given))]
    return given[:width] + missing, missing, given[width:]


def _applied(canvas: Canvas, ends: Ends, given: Ends) -> Ends:
    if not given:
        return ends
    for end, argument in zip(ends, given, strict=False):
        canvas.join(argument, end)
    return ends[len(given) :]


def _returned(canvas: Canvas, missing: Ends, outputs: Ends, extra: Ends) -> Ends:
    return missing + outputs if missing else _applied(canvas, outputs, extra)


_DRAW: dict[type, Callable[[Lowering, Any, Ends, _Scope], Any]] = {
    typed.Use: Lowering._use,
    typed.Generator: Lowering._generator,
    typed.Hadamard: Lowering._hadamard,
    typed.Gadget: Lowering._gadget,
    typed.Binder: Lowering._binder,
    typed.Apply: Lowering._apply,
    typed.Tuple: Lowering._tuple,
    typed.Pipe: Lowering._pipe,
    typed.Parallel: Lowering._parallel,
    typed.Instance: Lowering._instance,
    typed.Adjoint: Lowering._adjoint,
    typed.Control: Lowering._control,
    core.Circuit: Lowering._circuit,
}
