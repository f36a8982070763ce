"""Terms back to syntax: variables get names, pairs become tuples, and nested calls pipelines."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from zetac.core.numbers import Number, from_float, real
from zetac.equations import tree, words
from zetac.equations.gates import FOLDED, FOLDED_IN_CONTROL
from zetac.equations.words import Word
from zetac.source import NOWHERE, Source
from zetac.syntax import terms as t
from zetac.syntax.lexer import KEYWORDS
from zetac.syntax.parser import parse_term
from zetac.syntax.printer import show
from zetac.trampoline import Steps, run
from zetac_passes.phase import Phase, Rational

_BUILT_IN = ("H", "G", "adj", "ctrl")
_COLUMNS = 100
_SHORT_DENOMINATOR = 10**6


class Writer:
    """With `explicit`, every width is annotated, and inference has nothing left to choose.

    Otherwise only a variable that is not one qubit is. No variable takes one of the `reserved`
    names. A term is cut short with `…` after `budget` nodes.
    """

    def __init__(
        self, reserved: Iterable[str] = (), explicit: bool = False, budget: float = float("inf")
    ) -> None:
        self.budget = budget
        self._explicit = explicit
        self._taken = {*reserved, *_BUILT_IN, *FOLDED, *FOLDED_IN_CONTROL}
        self._names: dict[tree.Variable, str] = {}
        self._nested: Counter[str] = Counter()

    def text(self, term: tree.Term) -> str:
        return show(run(self._term(term)))

    def _term(self, term: tree.Term) -> Steps[t.Term] | t.Term:
        self.budget -= 1
        if self.budget < 0:
            return _name("…")
        match term:
            case tree.Use():
                return self._use(term)
            case tree.Unit():
                return t.Tuple(NOWHERE, [])
            case tree.Generator():
                legs = None if term.legs == 1 else _number(term.legs)
                return t.Generator(NOWHERE, term.basis, _phase(term.phase), legs)
            case tree.Hadamard():
                return self._typed(_name("H"), term.word)
            case tree.Gate():
                if term.argument is None:
                    return self._typed(_name(term.name), term.word)
                return self._typed(_index(term.name, _number(term.argument)), term.word)
            case tree.Pair():
                return self._tuple(term)
            case tree.Apply():
                return self._application(term)
            case tree.Bind():
                return self._function(term)
        assert isinstance(term, tree.Enclosing)
        return self._enclosing(term)

    def _use(self, use: tree.Use) -> t.Term:
        # A step shows part of a program, in which a variable may be free.
        name = self._names.get(use.variable) or self._declare(use.variable)
        if use.is_whole:
            return _name(name)
        return _index(name, _wires(range(use.start, use.start + use.width)))

    def _tuple(self, pair: tree.Pair) -> Steps[t.Term]:
        parts: list[t.Term] = []
        stack: list[tree.Term] = [pair]
        while stack and self.budget >= 0:
            part = stack.pop()
            if isinstance(part, tree.Pair):
                stack += (part.right, part.left)
            else:
                parts.append((yield self._term(part)))
        return t.Tuple(NOWHERE, parts + [_name("…")] * bool(stack))

    def _enclosing(self, term: tree.Enclosing) -> Steps[t.Term]:
        body = yield self._term(term.body)
        body = self._typed(body, term.body.word)
        if isinstance(term, tree.Placed):
            return self._typed(t.Binary(NOWHERE, "@", body, _wires(term.wires)), term.word)
        return _index("adj" if isinstance(term, tree.Adjoint) else "ctrl", body)

    def _application(self, call: tree.Apply) -> Steps[t.Term]:
        start, stages = tree.pipeline(call, self.budget)
        if _reads_as_pipeline(stages):
            return t.Apply(NOWHERE, (yield self._chain(stages)), [(yield self._term(start))])
        if _reads_as_let(call):
            return (yield from self._let(call))
        function = yield self._term(call.function)
        argument = yield self._term(call.argument)
        if isinstance(function, t.Apply):
            function.arguments.append(argument)
            return function
        return t.Apply(NOWHERE, function, [argument])

    def _chain(self, stages: Sequence[tree.Term]) -> Steps[t.Term]:
        operands = []
        for stage in stages:
            operands.append(self._typed((yield self._term(stage)), stage.word))
            if self.budget < 0:
                break
        return t.Chain(NOWHERE, ">>", operands)

    def _function(self, binder: tree.Bind) -> Steps[t.Term] | t.Term:
        if binder.basis and tree.is_rotation(binder):
            turn = t.Rotation(NOWHERE, binder.basis, _phase(binder.phase))
            return self._typed(turn, binder.word)
        if binder.basis and tree.is_one_wire_effect(binder):
            return t.Generator(NOWHERE, binder.basis, _phase(binder.phase), _number(-1))
        if len(stages := tree.stages_of(binder, self.budget)) > 1:
            return self._chain(stages)
        return self._binder(binder, _pattern_of(binder))

    def _let(self, call: tree.Apply) -> Steps[t.Term]:
        assert isinstance(call.function, tree.Bind)
        value = yield self._term(call.argument)
        binder = yield self._binder(call.function, _pattern_of(call.function, call.argument.width))
        return t.Let(NOWHERE, binder.basis, binder.phase, binder.pattern, value, binder.body)

    def _binder(self, first: tree.Bind, nest: list[tree.Bind]) -> Steps[t.Binder]:
        variables = [binder.variable for binder in nest]
        is_misfit = _is_misfit(first, sum(variable.width for variable in variables))
        parts: list[t.Pattern] = []
        for variable in variables:
            is_shown = self._explicit or is_misfit or variable.word != (1,)
            annotation = _parsed(show_type(variable.word)) if is_shown else None
            parts.append(t.NamePattern(NOWHERE, self._declare(variable), annotation))
        body = yield self._term(nest[-1].body)
        for variable in variables:
            self._taken.remove(self._names.pop(variable))
            self._nested[variable.hint] -= 1
        pattern = parts[0] if len(parts) == 1 else t.TuplePattern(NOWHERE, parts)
        return t.Binder(NOWHERE, first.basis, _phase(first.phase), pattern, body)

    def _declare(self, variable: tree.Variable) -> str:
        """A name that hides no other. An unused one ends in `_`, which spares a warning."""
        hint, end = variable.hint.rstrip("_"), "" if variable.uses else "_"
        name = (hint if hint[:1].isalpha() and hint not in KEYWORDS else "x") + end
        stem = name.rstrip("_")
        number = self._nested[variable.hint]
        while name in self._taken:
            name, number = f"{stem}{max(number, 1)}{end}", number + 1
        self._nested[variable.hint] += 1
        self._taken.add(name)
        self._names[variable] = name
        return name

    def _typed(self, term: t.Term, word: Word) -> t.Term:
        if not self._explicit or isinstance(term, t.Annotated):
            return term
        return t.Annotated(NOWHERE, term, _parsed(show_type(word)))


def show_type(word: Word) -> str:
    inputs = f"{-word[0]} → " if word and word[0] < 0 else ""
    rest = word[bool(inputs) :]
    return inputs + (" ⊗ ".join(str(run) if run > 0 else f"{-run}^*" for run in rest) or "⊤")


def laid_out(head: list[str], term: str) -> str:
    """The term follows on the last line, or on indented ones, broken at a stage, `let` or comma."""
    if len(head[-1]) + len(term) < _COLUMNS:
        return "\n".join(head) + " " + term
    lines = [" "]
    for piece in re.split(r" (?=>> |let )|(?<=\D,) |(?<=,) (?!\d)|(?<= in) ", term):
        if len(lines[-1]) + len(piece) >= _COLUMNS and lines[-1].strip():
            lines.append(" ")
        lines[-1] += " " + piece
    return "\n".join(head + lines)


def _reads_as_pipeline(stages: list[tree.Term]) -> bool:
    if len(stages) != 2:
        return len(stages) > 2
    return not _is_brief(stages[0]) or isinstance(stages[1], tree.Placed)


def _is_brief(stage: tree.Term) -> bool:
    """Whether it is printed with no brackets, and so reads well as `F (G x)`."""
    if isinstance(stage, tree.Bind):
        return tree.is_rotation(stage) or tree.is_one_wire_effect(stage)
    return not isinstance(stage, tree.Placed)


def _pattern_of(first: tree.Bind, width: int | None = None) -> list[tree.Bind]:
    """The binders that one tuple pattern stands for, on `width` wires if that is given.

    There a λ may follow a ζ or ξ, since sharing a variable that is used once changes nothing.
    """
    nest, covered = [first], first.variable.width
    while (
        (width is None or covered < width)
        and isinstance(inner := nest[-1].body, tree.Bind)
        and inner.phase == first.phase
        and (inner.basis is first.basis or (width and inner.basis is None))
        and (width or all(words.is_register(b.variable.word) for b in (first, inner)))
    ):
        nest.append(inner)
        covered += inner.variable.width
    return nest


def _is_misfit(binder: tree.Bind, width: int) -> bool:
    """Whether inference would take another width for its pattern, that of its argument."""
    call = binder.parent
    return isinstance(call, tree.Apply) and call.function is binder and call.argument.width != width


def _reads_as_let(call: tree.Apply) -> bool:
    """A lone sharing binder is applied, as in the paper. In a nest, or with λ, `let` is clearer."""
    binder = call.function
    if not isinstance(binder, tree.Bind) or _is_brief(binder):
        return False
    if len(tree.stages_of(binder)) > 1:
        return False
    nest = _pattern_of(binder, call.argument.width)
    if sum(inner.variable.width for inner in nest) != call.argument.width:
        return False
    if len(nest) > 1:
        return True
    body, outer = binder.body, call.parent
    if isinstance(body, tree.Apply) and isinstance(body.function, tree.Bind):
        return not _is_brief(body.function) or binder.basis is None
    in_let = isinstance(outer, tree.Bind) and isinstance(outer.parent, tree.Apply)
    return in_let or binder.basis is None


def _name(text: str) -> t.Term:
    return t.Name(NOWHERE, text)


def _index(name: str, argument: t.Term) -> t.Term:
    return t.Index(NOWHERE, _name(name), [argument])


def _wires(wires: Sequence[int]) -> t.Term:
    if len(wires) == 1:
        return _number(wires[0])
    if isinstance(wires, range) or (len(wires) > 2 and tree.is_run(wires)):
        return t.Binary(NOWHERE, "..", _number(wires[0]), _number(wires[-1] + 1))
    # The printer would give a tuple angle brackets, which suit terms and not numbers.
    return t.Numeral(NOWHERE, str(tuple(wires)))


@lru_cache(maxsize=4096)
def _phase(phase: Phase) -> t.Term | None:
    return _number(tree.as_number(phase)) if phase else None


def _number(number: Number) -> t.Term:
    """Text that reads back as exactly this number."""
    if isinstance(number, int) and number >= 0:
        return t.Numeral(NOWHERE, _digits(number))
    value = real(number)
    parts = [_multiple(coefficient, name, "*") for name, coefficient in value.terms]
    parts += [_multiple(value.pi, "π", "")] * bool(value.pi)
    if value.ratio or not parts:
        parts.append(_ratio(value.ratio))
    return _parsed(" + ".join(parts).replace("+ -", "- "))


def _multiple(coefficient: Rational, name: str, times: str) -> str:
    top, bottom = coefficient.numerator, coefficient.denominator
    if abs(top) > _SHORT_DENOMINATOR or (times and bottom % 10 == 0):
        return f"({_ratio(coefficient)})*{name}"
    lead = {1: "", -1: "-"}.get(top, f"{top}{times}")
    return lead + name + f"/{_digits(bottom)}" * (bottom > 1)


def _ratio(ratio: Rational) -> str:
    """A decimal if one spells it, with a second for the digits that a float cannot hold."""
    if ratio.denominator > 1 and -(2**53) < ratio < 2**53:
        head = float(ratio)
        rest = Fraction(ratio) - from_float(head).ratio
        if not rest:
            return repr(head)
        if ratio.denominator > _SHORT_DENOMINATOR and from_float(float(rest)).ratio == rest:
            return f"{head!r} + {float(rest)!r}"
    return _digits(ratio.numerator) + f"/{_digits(ratio.denominator)}" * (ratio.denominator > 1)


def _digits(integer: int) -> str:
    return str(Decimal(integer))  # `str` refuses a long integer


@lru_cache(maxsize=4096)
def _parsed(text: str) -> t.Term:
    return parse_term(Source(text))
