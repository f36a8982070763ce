"""Words each kind of type conflict. These run only once there is one."""

from __future__ import annotations

from zetac.checker import errors
from zetac.checker.shapes import is_function, is_unknown, leading
from zetac.checker.show import TypeNames
from zetac.checker.solver import Undecided
from zetac.checker.store import Conflict, Site
from zetac.core.blame import in_prelude, used_at
from zetac.core.types import Type, has_inputs, narrowest, resolved, tensor, variables_in, word_of
from zetac.diagnostics import Diagnostic, Note
from zetac.phrases import counted
from zetac.source import Span


def explain(conflict: Conflict, within: Span, names: list[tuple[str, Span, Type]]) -> Diagnostic:
    """`within` is the definition being typed, and `names` are its variables."""
    reason = conflict.reason
    if isinstance(conflict, Undecided):
        found = _undecided(reason.span, reason.facts, names)
    elif conflict.index is not None:
        found = _past_the_end(conflict, conflict.index, within)
    else:
        found = reason.explain(reason.span, *reason.facts)
    return at_site(found, reason.site)


def at_site(diagnostic: Diagnostic, site: Site | None) -> Diagnostic:
    while site is not None:
        diagnostic, site = used_at(diagnostic, site.use, site.label, copied=True), site.outer
    return diagnostic


def application(span: Span, head: Span, function: Type, arguments: list[Type]) -> Diagnostic:
    argument, show = tensor(arguments), TypeNames()
    shown = show.noted(function), show.noted(argument)
    if is_unknown(function) or resolved(function) in variables_in(word_of(argument)):
        advice = "its type would have to contain itself, and no number of wires does that"
        return errors.WrongArgument(span, advice, *shown, notes=(Note(head),))
    if not is_function(function):
        advice = "it takes no inputs; to put two terms side by side, write `⟨M, N⟩`"
        return errors.NotAFunction(head, advice, *shown, notes=(Note(span),))
    taken, given = word_of(tensor(leading(function)[0])), word_of(argument)
    advice = ""
    if has_inputs(given) and not has_inputs(taken):
        advice = "the argument is a function; to compose two functions, write `F >> G` or `G ∘ F`"
    elif not has_inputs(taken) and narrowest(given) > narrowest(taken):
        advice = "to act on some of the wires, write `F @ (i, j)` or `F ⊗ id`"
    return errors.WrongArgument(span, advice, *shown, notes=(Note(head),))


def signature(span: Span, declared: Type, found: Type, written_at: Span) -> Diagnostic:
    show = TypeNames()
    shown = show.noted(declared), show.noted(found)
    return errors.WrongSignature(span, "", *shown, notes=(Note(written_at),))


def pattern(span: Span, wanted: Type, value: Type, written_at: Span) -> Diagnostic:
    show = TypeNames()
    shown = show.noted(wanted), show.noted(value)
    return errors.WrongPattern(span, "", *shown, notes=(Note(written_at),))


def stage(span: Span, taken: Type, given: Type, before: Span) -> Diagnostic:
    show = TypeNames()
    shown = show.noted(taken), show.noted(given)
    a, b = word_of(taken), word_of(given)
    if not a:
        advice = "a state can only come first; to add it beside the wires, write `id ⊗ M`"
    elif has_inputs(a + b):
        advice = ""
    elif narrowest(a) < narrowest(b):
        advice = "to act on some of the wires, write `F @ (i, j)` or `F ⊗ id`"
    else:
        advice = "widen the earlier stage, with `F ⊗ id`, `F ⊗ zero` or `F @ (i, j)`"
    return errors.WrongStage(span, advice, *shown, notes=(Note(before),))


def placement(span: Span, function: Type, width: int, index: Span) -> Diagnostic:
    advice = "several wires are written `F @ (i, j)` or `F @ a..b`" if width == 1 else ""
    shown = TypeNames().noted(function)
    return errors.WrongWires(
        span, advice, counted(width, "wire"), width, shown, notes=(Note(index),)
    )


def operand(span: Span, operator: str, wanted: str, found: Type) -> Diagnostic:
    return errors.WrongOperand(span, "", operator, wanted, TypeNames().noted(found))


def _past_the_end(conflict: Conflict, index: Span, within: Span) -> Diagnostic:
    """The index is at fault if it lies in this definition, and otherwise the use is."""
    span = conflict.reason.span
    facts = conflict.needed - 1, counted(conflict.width, "wire")
    if in_prelude(index):
        return errors.PastTheEnd(span, *facts)
    if not (index.source is within.source and within.start <= index.start < within.end):
        return errors.PastTheEnd(span, *facts, notes=(Note(index, "it is named here"),))
    return errors.PastTheEnd(index, *facts)


def _undecided(
    span: Span, facts: tuple[object, ...], names: list[tuple[str, Span, Type]]
) -> Diagnostic:
    types = [fact for fact in facts if isinstance(fact, Type)]
    types += [part for fact in facts if isinstance(fact, list) for part in fact]
    unknown = set(variables_in(word_of(tensor(types))))
    culprits = [(n, at) for n, at, t in names if n and unknown & set(variables_in(word_of(t)))][:3]
    if not culprits:
        return errors.NeedsAnnotation(span, "a function here with its type", "(F : 2 → 2)")
    subject = " or ".join(f"`{name}`" for name, _ in culprits) + " with its type"
    notes = tuple(Note(at) for _, at in culprits)
    return errors.NeedsAnnotation(span, subject, f"{culprits[0][0]}:2", notes=notes)
