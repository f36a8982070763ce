"""Generic types: closed off at the end of a definition, and copied afresh at each use."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from zetac.checker.shapes import is_unknown, leading
from zetac.checker.solver import Solver
from zetac.checker.store import Reason, Width
from zetac.core.types import (
    Arrow,
    Copies,
    Dual,
    Tensor,
    Type,
    Var,
    Word,
    has_inputs,
    is_closed,
    narrowest,
    resolved,
    tensor,
    type_of,
    variables_in,
    word_of,
)
from zetac.source import Span
from zetac.trampoline import Steps, run

# A part with more copies than this forgets its tree, or a recursive template's type would grow.
_MOST_COPIES_KEPT = 8
# Likewise, a template with more generic variables than this keeps only those at the ends.
_MOST_VARIABLES, _KEPT_AT_EACH_END = 32, 4


class Template:
    """A type compiled to a list of steps, so that copying it needs no recursion."""

    def __init__(self, type: Type) -> None:
        self.variables: list[Var] = []
        self.steps: list[tuple[Type, Sequence[int] | None]] = []
        self._places: dict[Type, int] = {}
        run(self._compile(type, 0))
        del self._places

    def copy(self, substitute: Callable[[Var], Var]) -> Type:
        made: list[Type] = []
        for type, children in self.steps:
            if children is None:
                made.append(substitute(type) if isinstance(type, Var) else type)
            elif isinstance(type, Arrow):
                made.append(Arrow(made[children[0]], made[children[1]]))
            elif isinstance(type, Tensor):
                made.append(Tensor([made[child] for child in children], type.written))
            elif isinstance(type, Copies):
                base = made[children[0]]
                assert isinstance(base, Var)
                made.append(Copies(type.count, base))
            else:
                made.append(Dual(made[children[0]]))
        return made[-1]

    def _compile(self, type: Type, depth: int) -> Steps[int]:
        """Returns the index of the step that makes this type."""
        type = resolved(type)
        if type in self._places:
            return self._places[type]
        shape = _compact(type, depth)
        if shape in self._places:
            return self._places[shape]
        children = []
        for child in _children(shape):
            children.append((yield self._compile(child, depth + isinstance(shape, Tensor))))
        if isinstance(shape, Var):
            self.variables.append(shape)
        steps = self.steps
        is_open = any(steps[c][1] is not None or isinstance(steps[c][0], Var) for c in children)
        steps.append((shape, children if is_open else None))
        if shape.word is None and not is_open:
            _remember_if_short(shape, [steps[child][0] for child in children])
        self._places[type] = self._places[shape] = len(steps) - 1
        return len(steps) - 1


def _remember_if_short(type: Type, children: list[Type]) -> None:
    """A closed part is shared by every copy, so its word spares them all from reading it again."""
    if all(child.word is not None and len(child.word) <= _MOST_COPIES_KEPT for child in children):
        type.word = word_of(type)


def _compact(type: Type, depth: int) -> Type:
    if isinstance(type, Copies) and type.base and not isinstance(resolved(type.base), Var):
        word = word_of(type)
        return Copies(word[0][2], word[0][0]) if _is_run(word) else Tensor([type.base] * type.count)
    if isinstance(type, Tensor) and depth == _MOST_VARIABLES and not has_inputs(word_of(type)):
        return type_of(word_of(type))
    if isinstance(type, Tensor) and depth == 1:
        word = word_of(type)
        if _is_run(word) and word[0][2] > _MOST_COPIES_KEPT:
            return Copies(word[0][2], word[0][0])
    return type


def _is_run(word: Word) -> bool:
    return len(word) == 1 and not word[0][1]


def _children(type: Type) -> Sequence[Type]:
    if isinstance(type, Arrow):
        return type.parameter, type.result
    if type.word is not None and is_closed(type.word):
        return ()
    if isinstance(type, Tensor):
        return type.parts
    if isinstance(type, Copies) and type.base:
        return (type.base,)
    return (type.inner,) if isinstance(type, Dual) else ()


@dataclass(eq=False, repr=False)
class Scheme:
    """The variables of `type` stay open for good. `widths` are lower bounds on sums of them."""

    type: Type
    template: Template
    widths: list[tuple[Word, int, Span | None]]

    @cached_property
    def is_uniform(self) -> bool:
        """Whether this is just `'a → 'a`, as the type of a one-qubit gate is."""
        if not isinstance(self.type, Arrow):
            return False
        wires = resolved(self.type.parameter)
        return wires is resolved(self.type.result) and is_unknown(wires)

    @cached_property
    def sides(self) -> tuple[Type, Type] | None:
        """What a stage of this type takes and leaves, if it has no variables."""
        if self.template.variables:
            return None
        parameters, rest = leading(self.type)
        return tensor(parameters), rest

    def instantiate(self, solver: Solver, reason: Reason) -> tuple[Type, list[Var]]:
        """A fresh copy, and what stands for each variable in it."""
        fresh = {}
        for variable in self.template.variables:
            fresh[variable] = copy = solver.fresh(qubits=variable.qubits, run=variable.run)
            copy.least, copy.index = variable.least, variable.index
        if len(self.template.steps) > 8:
            solver.budget.spend(len(self.template.steps) // 2, reason.span)
        for word, least, index in self.widths:
            copied = tuple((v and fresh[v], sign, count) for v, sign, count in word)
            solver.widen(copied, least, index, reason)
            solver.propagate()
        return self.template.copy(fresh.__getitem__), list(fresh.values())


def close(solver: Solver, type: Type, span: Span, generic: bool, may_recurse: bool) -> Scheme:
    """Gives its default to every open variable; but if `generic`, not to those of `type`."""
    solver.settle()
    variables = variables_in(word_of(type)) if generic else []
    if may_recurse and len(variables) > _MOST_VARIABLES:
        del variables[_KEPT_AT_EACH_END:-_KEPT_AT_EACH_END]
    kept = set(variables)
    for width in list(solver.widths):
        if not width.done and not kept.issuperset(variables_in(word_of(width.type))):
            _share_out(width)
    for variable in solver.variables:
        if variable.value is None and variable not in kept:
            solver.set(variable, "value", Copies(max(variable.least, 1)))
            solver.agenda += variable.watchers
    solver.propagate()
    bounds: dict[Word, tuple[Word, int, Span | None]] = {}
    for width in sorted((w for w in solver.widths if not w.done), key=lambda w: w.least):
        word = word_of(width.type)
        bounds[word] = word, width.least, width.index
    for variable in kept:
        variable.watchers.clear()
    template = Template(type)
    # Each step of a large type costs more, since the parts under it are read as words.
    steps = len(template.steps)
    solver.budget.spend(steps * min(1 + steps // 100, 12), span)
    solver.word(type, span)
    return Scheme(resolved(type), template, list(bounds.values()))


def _share_out(width: Width) -> None:
    """Each part of the register takes one qubit, and the last takes what the index still needs."""
    word = word_of(width.type)
    if (missing := width.least - narrowest(word)) > 0:
        last = variables_in(word)[-1]
        copies = sum(count for variable, _, count in word if variable is last)
        last.least, last.index = max(last.least, 1) - (-missing // copies), width.index
