"""Infers types. Expansion has ensured that every name is bound and every number is in its place."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any, TypeAlias

from zetac.checker import reasons, typed
from zetac.checker.application import result_of
from zetac.checker.errors import NoWires
from zetac.checker.linearity import check_uses, never_used
from zetac.checker.schemes import Template, close
from zetac.checker.shapes import is_unknown
from zetac.checker.solver import Solver
from zetac.checker.store import Conflict, Reason, Site
from zetac.core import terms as core
from zetac.core.blame import used_at
from zetac.core.budget import Budget
from zetac.core.numbers import to_phase
from zetac.core.types import (
    QUBIT,
    UNIT,
    Arrow,
    Copies,
    Tensor,
    Type,
    Var,
    has_inputs,
    is_closed,
    narrowest,
    resolved,
    type_of,
)
from zetac.diagnostics import Diagnostic, ZetaError, located
from zetac.source import Span
from zetac.trampoline import Steps, run

Typed: TypeAlias = tuple[typed.Term, Type]
Operand: TypeAlias = tuple[typed.Term, Type, Type]

_MOST_CONTROLS_KEPT = 8


class Checker:
    """Types each unit once. A list given as `seen` gets the type of each name in the source."""

    def __init__(self, budget: Budget, seen: list[tuple[Span, Type]] | None = None) -> None:
        self.budget, self.seen = budget, seen
        self.warnings: dict[Span | None, Diagnostic] = {}
        self.definitions: dict[core.Unit, typed.Definition] = {}

    def definition(self, unit: core.Unit) -> Steps[typed.Definition]:
        if unit not in self.definitions:
            self.definitions[unit] = yield _Inference(self, unit).definition(generic=True)
        return self.definitions[unit]

    def program(self, term: core.Term) -> typed.Definition:
        """With nothing left generic."""
        return run(_Inference(self, core.Unit(term)).definition(generic=False))


class _Inference:
    def __init__(self, checker: Checker, unit: core.Unit) -> None:
        self.checker, self.unit = checker, unit
        self.solver = Solver(checker.budget)
        self.site: Site | None = None
        self.scope: dict[core.Variable, typed.Slot] = {}
        self.slots: list[typed.Slot] = []
        self.named: dict[Var, Var] = {}
        self.placed: dict[tuple[core.Unit, int], tuple[typed.Instance, Type]] = {}
        self.has_control = False

    def definition(self, generic: bool) -> Steps[typed.Definition]:
        span = self.unit.body.span
        try:
            body, type = yield self.infer(self.unit.body)
            scheme = close(self.solver, type, span, generic, bool(self.unit.label))
            for slot in reversed(self.slots):  # innermost first, as outer types are built of those
                self.solver.word(slot.type, slot.span)
        except Conflict as conflict:
            names = [(slot.name, slot.span, slot.type) for slot in self.slots]
            raise ZetaError(reasons.explain(conflict, span, names)) from None
        except ZetaError as error:
            raise located(error, span) from None
        # In a template an empty last part is usual: it is how a recursion over wires ends.
        starved = [] if self.unit.label else self.solver.starved
        for warning in filter(None, [*map(check_uses, self.slots), *map(NoWires, starved)]):
            self.checker.warnings.setdefault(warning.span, warning)
        return typed.Definition(self.unit, body, scheme, self.has_control)

    def infer(self, term: core.Term) -> Steps[Typed] | Typed:
        result: Steps[Typed] | Typed = _RULES[type(term)](self, term)
        return result

    def reason(self, explain: Callable[..., Diagnostic], span: Span, *facts: object) -> Reason:
        return Reason(explain, span, facts, self.site)

    def _saw(self, span: Span, type: Type) -> None:
        if self.checker.seen is not None:
            self.checker.seen.append((span, type))

    def _reference(self, term: core.Reference) -> Steps[Typed] | Typed:
        definition = self.checker.definitions.get(term.unit)
        if definition is None:
            return self._first_reference(term)
        type = definition.scheme.type
        arguments: Sequence[Type] = ()
        if definition.scheme.template.variables:
            reason = self.reason(reasons.operand, term.span, "this", "more wires", type)
            type, arguments = definition.scheme.instantiate(self.solver, reason)
        return self._instance(term, definition, arguments, type), type

    def _instance(
        self, term: core.Reference, definition: typed.Definition, types: Sequence[Type], type: Type
    ) -> typed.Instance:
        self.has_control |= definition.has_control
        self._saw(term.span, type)
        return typed.Instance(definition, types, term.angle, term.span)

    def _first_reference(self, term: core.Reference) -> Steps[Typed]:
        try:
            yield self.checker.definition(term.unit)
        except ZetaError as error:
            found = error.diagnostic
            if term.unit.label:
                found = reasons.at_site(used_at(found, term.span, term.unit.label), self.site)
            raise ZetaError(found) from None
        result: Typed = yield self._reference(term)
        return result

    def _inlined(self, term: core.Inlined) -> Steps[Typed]:
        outer = self.site
        self.site = Site(term.span, term.label, outer)
        result: Typed = yield self.infer(term.body)
        self.site = outer
        return result

    def _generator(self, term: core.Generator) -> Typed:
        wires = Copies(abs(term.legs))
        type = wires if term.legs >= 0 else Arrow(wires, UNIT)
        self._saw(term.span, type)
        return typed.Generator(term.basis, to_phase(term.phase), term.legs, term.span), type

    def _hadamard(self, term: core.Hadamard) -> Typed:
        wires = self.solver.fresh()
        return typed.Hadamard(wires), Arrow(wires, wires)

    def _gadget(self, term: core.Gadget) -> Typed:
        wires = self.solver.fresh(qubits=True)
        return typed.Gadget(to_phase(term.phase), wires, term.span), Arrow(wires, UNIT)

    def _circuit(self, term: core.Circuit) -> Typed:
        return term, Arrow(Copies(term.qubits), Copies(term.qubits))

    def _use(self, term: core.Use) -> Typed:
        slot = self.scope[term.variable]
        slot.uses.append(use := typed.Use(slot, term.wires, term.span, self.site))
        type = slot.type if term.wires is None else self._slice(slot.type, term.wires, term.span)
        self._saw(term.span, type)
        return use, type

    def _slice(self, whole: Type, wires: range, span: Span) -> Type:
        word = self.solver.word(whole, span)
        reason = self.reason(reasons.operand, span, "an index", "a register of qubits", whole)
        if not (is_closed(word) and has_inputs(word)):
            self.solver.only_qubits(word, reason)
            self.solver.widen(word, wires.stop, span, reason)
            self.solver.propagate()
            return Copies(len(wires))
        if wires.stop > narrowest(word):
            raise Conflict(reason, span, narrowest(word), wires.stop)
        signs = [flipped for _, flipped, count in word for _ in range(count)]
        return type_of(tuple((None, signs[wire], 1) for wire in wires))

    def _binder(self, term: core.Binder, value: tuple[Type, Span] | None = None) -> Steps[Typed]:
        """A `let` gives the type of its value, and gets the type of its body."""
        slots: list[typed.Slot] = []
        parameter = yield self._pattern(term, term.pattern, slots, value is not None)
        if value is not None:
            reason = self.reason(reasons.pattern, value[1], parameter, value[0], term.pattern.span)
            self.solver.equal(value[0], parameter, reason)
        body, result = yield self.infer(term.body)
        if term.basis is None:
            for slot in slots:
                self._fit_to_indices(slot)
        binder = typed.Binder(to_phase(term.phase), slots, body)
        return binder, result if value else Arrow(parameter, result)

    def _pattern(
        self, binder: core.Binder, pattern: core.Pattern, slots: list[typed.Slot], in_let: bool
    ) -> Steps[Type]:
        declared = self._annotation(pattern.type) if pattern.type else None
        if isinstance(pattern, core.Variable):
            type = declared or self.solver.fresh()
            slot = typed.Slot(pattern.name, pattern.span, type, binder.basis, self.site, in_let)
            self.scope[pattern] = slot
            slots.append(slot)
            self.slots.append(slot)
            if pattern.name:
                self._saw(pattern.span, type)
            return type
        parts = []
        for part in pattern.parts:
            parts.append((yield self._pattern(binder, part, slots, in_let)))
        whole = Tensor(parts, written=True)
        if declared:
            reason = self.reason(reasons.signature, pattern.span, declared, whole, pattern.span)
            self.solver.equal(declared, whole, reason)
        return whole

    def _annotation(self, type: Type) -> Type:
        """`'a` means one type throughout a definition."""
        if isinstance(type, Copies):
            return type
        template = Template(type)
        for variable in template.variables:
            if variable not in self.named:
                self.named[variable] = self.solver.fresh()
        return template.copy(self.named.__getitem__)

    def _fit_to_indices(self, slot: typed.Slot) -> None:
        """A linear variable that is used only by index has no wire beyond the last of them."""
        stops = [use.wires.stop for use in slot.uses if use.wires is not None]
        if stops and len(stops) == len(slot.uses):
            width = max(stops)
            reason = self.reason(lambda _: never_used(slot, [width]), slot.span)
            if not is_closed(self.solver.word(slot.type, slot.span)):
                self.solver.equal(slot.type, Copies(width), reason)

    def _let(self, term: core.Let) -> Steps[Typed]:
        value, value_type = yield self._argument(term.value)
        binder, type = yield self._binder(term.binder, (value_type, term.value.span))
        return typed.Apply(binder, [value]), type

    def _argument(self, term: core.Term) -> Steps[Typed] | Typed:
        return self._tuple(term, True) if isinstance(term, core.Tuple) else self.infer(term)

    def _tuple(self, term: core.Tuple, written: bool = False) -> Steps[Typed]:
        parts, types = [], []
        for part in term.parts:
            node, type = yield (self._argument(part) if written else self.infer(part))
            parts.append(node)
            types.append(type)
        return typed.Tuple(parts), Tensor(types, written) if types else UNIT

    def _apply(self, term: core.Apply) -> Steps[Typed]:
        function, type = yield self.infer(term.function)
        arguments, types = [], []
        for argument in term.arguments:
            node, argument_type = yield self._argument(argument)
            arguments.append(node)
            types.append(argument_type)
        result = result_of(term, type, types, self.solver, self.site)
        return typed.Apply(function, arguments), result

    def _operand(self, term: core.Term, given: Type | None = None) -> Steps[Operand] | Operand:
        """A function or a state, with what it takes and leaves. `given` flows into it."""
        if isinstance(term, core.Reference) and (known := self.checker.definitions.get(term.unit)):
            # Nearly every stage of a long pipeline is one of these two, which need no solving.
            if known.scheme.is_uniform:
                wires = given or self.solver.fresh()
                return self._instance(term, known, [wires], Arrow(wires, wires)), wires, wires
            if sides := known.scheme.sides:
                return self._instance(term, known, [], known.scheme.type), *sides
        return self._any_operand(term)

    def _any_operand(self, term: core.Term) -> Steps[Operand]:
        node, type = yield self.infer(term)
        state = resolved(type)
        if isinstance(term, core.Apply) and isinstance(state, Var) and not state.result:
            return node, UNIT, type  # as in `H x >> T`
        reason = self.reason(reasons.operand, term.span, "this place", "a different type", type)
        return node, *self.solver.split(type, reason)

    def _pipe(self, term: core.Pipe) -> Steps[Typed]:
        stages: list[typed.Term | typed.Placed] = []
        inputs = outputs = None
        before = term.span
        for are_placed, group in groupby(term.stages, lambda stage: type(stage) is core.Placed):
            for block in [list(group)] if are_placed else ([stage] for stage in group):
                if are_placed:
                    taken = given = yield self._on_one_register(block, stages)
                else:
                    node, taken, given = yield self._operand(block[0], outputs)
                    stages.append(node)
                if outputs is None:
                    inputs = taken
                elif outputs is not taken:
                    reason = self.reason(reasons.stage, block[0].span, taken, outputs, before)
                    self.solver.equal(outputs, taken, reason)
                outputs, before = given, block[-1].span
        if inputs is None or outputs is None:
            inputs = outputs = self.solver.fresh()
        return typed.Pipe(inputs, stages, term.span), Arrow(inputs, outputs)

    def _on_one_register(self, terms: list[Any], stages: list[Any]) -> Steps[Type]:
        """Types neighbouring stages of the form `F @ wires`, and adds them to `stages`."""
        register = self.solver.fresh(qubits=True)
        for term in terms:
            stages.append((yield self._placed(term)))
            if (needed := max(term.wires, default=-1) + 1) > register.least:
                register.least, register.index = needed, term.index
        return register

    def _lone_placed(self, term: core.Placed) -> Steps[Typed]:
        return self._pipe(core.Pipe(term.span, [term]))

    def _placed(self, term: core.Placed) -> Steps[typed.Placed] | typed.Placed:
        function = term.function
        if not isinstance(function, core.Reference):
            return self._first_placed(term)
        # Its type is fixed by the number of wires alone, so all such uses can share one.
        if (known := self.placed.get((function.unit, len(term.wires)))) is None:
            return self._first_placed(term)
        (definition, arguments, _, _), type = known
        return typed.Placed(self._instance(function, definition, arguments, type), term.wires)

    def _first_placed(self, term: core.Placed) -> Steps[typed.Placed]:
        function, width = term.function, len(term.wires)
        node, type = yield self.infer(function)
        reason = self.reason(reasons.placement, function.span, type, width, term.index)
        wires = Copies(width)
        if is_unknown(type):
            self.solver.equal(type, Arrow(wires, wires), reason)
        for side in self.solver.split(type, reason):
            self.solver.equal(side, wires, reason)
        if isinstance(function, core.Reference):
            self.placed[function.unit, width] = node, type
        return typed.Placed(node, term.wires)

    def _parallel(self, term: core.Parallel) -> Steps[Typed]:
        parts, inputs, outputs = [], [], []
        for part in term.parts:
            node, taken, given = yield self._operand(part)
            parts.append(node)
            inputs.append(taken)
            outputs.append(given)
        return typed.Parallel(inputs, parts), Arrow(Tensor(inputs), Tensor(outputs))

    def _annotated(self, term: core.Annotated) -> Steps[Typed]:
        declared = self._annotation(term.type)
        node, found = yield self.infer(term.term)
        reason = self.reason(reasons.signature, term.term.span, declared, found, term.written_at)
        self.solver.equal(found, declared, reason)
        return node, declared

    def _on_qubits(self, body: core.Term, name: str, wanted: str) -> Steps[Any]:
        node, type = yield self.infer(body)
        reason = self.reason(reasons.operand, body.span, f"`{name}`", wanted, type)
        sides = self.solver.split(type, reason)
        for side in sides:
            self.solver.only_qubits(self.solver.word(side, body.span), reason)
        self.solver.propagate()
        return node, *sides, reason

    def _adjoint(self, term: core.Adjoint) -> Steps[Typed]:
        wanted = "a state or a function of type `m → n`"
        body, inputs, outputs, _ = yield self._on_qubits(term.body, "adj", wanted)
        return typed.Adjoint(body, inputs, outputs), Arrow(outputs, inputs)

    def _control(self, term: core.Control) -> Steps[Typed]:
        wanted = "a unitary, of type `n → n`"
        body, inputs, outputs, reason = yield self._on_qubits(term.body, "ctrl", wanted)
        self.solver.equal(inputs, outputs, reason)
        self.has_control = True
        # Controls nested by a recursion would make the tree as deep as the register is wide.
        if narrowest(word := self.solver.word(inputs, term.span)) > _MOST_CONTROLS_KEPT:
            inputs = outputs = type_of(word)
        type = Arrow(Tensor([QUBIT, inputs]), Tensor([QUBIT, outputs]))
        return typed.Control(body, inputs, term.body.span), type


_RULES: dict[type, Callable[[_Inference, Any], Any]] = {
    core.Reference: _Inference._reference,
    core.Inlined: _Inference._inlined,
    core.Generator: _Inference._generator,
    core.Hadamard: _Inference._hadamard,
    core.Gadget: _Inference._gadget,
    core.Circuit: _Inference._circuit,
    core.Use: _Inference._use,
    core.Binder: _Inference._binder,
    core.Let: _Inference._let,
    core.Apply: _Inference._apply,
    core.Tuple: _Inference._tuple,
    core.Pipe: _Inference._pipe,
    core.Parallel: _Inference._parallel,
    core.Placed: _Inference._lone_placed,
    core.Annotated: _Inference._annotated,
    core.Adjoint: _Inference._adjoint,
    core.Control: _Inference._control,
}
