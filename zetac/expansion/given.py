"""Values from the caller: they bind parameters, or override numeric definitions."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from fractions import Fraction

from zetac import limits
from zetac.core import terms as core
from zetac.core.budget import Budget
from zetac.core.numbers import Real
from zetac.diagnostics import ZetaError
from zetac.expansion.arithmetic import finite
from zetac.expansion.errors import BadValue, UnknownValue
from zetac.expansion.evaluator import Evaluator
from zetac.expansion.frames import Frame
from zetac.expansion.modules import Declared, Module, prelude
from zetac.expansion.values import Truth, Value, describe, entries, length, tuple_of
from zetac.phrases import did_you_mean
from zetac.source import NOWHERE, Source, Span
from zetac.syntax import terms as t
from zetac.syntax.characters import typed_name
from zetac.syntax.parser import parse_term
from zetac.trampoline import Steps, run


def evaluate_constant(source: Source) -> tuple[Value, t.Term]:
    term = parse_term(source)
    frame = Frame(Module(t.File(source, []), prelude()))
    return run(Evaluator(Budget()).evaluate(term, frame)), term


def apply_values(
    values: Mapping[str, object], root: Module, modules: list[Module], evaluator: Evaluator
) -> dict[str, Span]:
    """Returns the parameters that are still unbound, in order."""
    given = {typed_name(str(name)): v for name, v in values.items()}
    definitions = evaluator.definitions
    for name in list(given):
        entry = root.own.get(name) or root.imported.get(name)
        if isinstance(entry, Declared) and _may_be_numeric(entry.item, root):
            definitions.overrides[entry] = _converted(name, given.pop(name))
    unbound: dict[str, Span] = {}
    unused = dict(given)
    for module in modules:
        for item in module.file.items:
            if isinstance(item, t.Parameter):
                names = run(definitions.parameter_names(item, Frame(module)))
                for name, value in _bindings(item, names, given).items():
                    definitions.bound[name] = _angle(name, value)
                unbound |= {n: item.span for n in names if n not in definitions.bound}
                for name in (item.name.name, *names):
                    unused.pop(name, None)
    for name in unused:
        raise _unknown(name, root, [*unbound, *definitions.bound])
    return unbound


def _may_be_numeric(item: t.Definition | t.Parameter, root: Module) -> bool:
    """Whether a definition, as written, is a number or a tuple of them."""
    entry = root.find(item.name.name)
    if not isinstance(item, t.Definition) or item.parameters or not isinstance(entry, Declared):
        return False
    try:
        return _is_numeric(run(Evaluator(Budget()).definitions.use(entry, item.name.span)))
    except ZetaError:
        # It may fail only for want of the new value; a term's fault is found again at its use.
        return True


def _is_numeric(value: Value) -> bool:
    if isinstance(value, core.Term):
        return entries(value) == [] or (isinstance(value, core.Tuple) and not value.pure)
    return isinstance(value, int | Real | range | Truth)


def _bindings(item: t.Parameter, names: list[str], given: dict[str, object]) -> dict[str, Value]:
    whole = item.name.name
    bindings: dict[str, Value] = {}
    if item.length and whole in given:
        value = _converted(whole, given[whole])
        parts = entries(value)
        if parts is None or length(parts) != len(names):
            problem = f"must be a tuple of {len(names)} angles, but is {describe(value)}"
            advice = f"give them all, or one at a time as `{whole}[0]`"
            raise ZetaError(BadValue(item.span, advice, whole, problem))
        bindings = dict(zip(names, parts, strict=True))
    return bindings | {name: _converted(name, given[name]) for name in names if name in given}


def _angle(name: str, value: Value) -> int | Real:
    if not isinstance(value, int | Real):
        raise ZetaError(BadValue(None, "", name, f"must be an angle, but is {describe(value)}"))
    return value


def _converted(name: str, given: object) -> Value:
    value = run(_convert(name, given, 0))
    if not _is_numeric(value):
        problem = f"must be a number or a tuple of numbers, but is {describe(value)}"
        raise ZetaError(BadValue(None, "", name, problem))
    return value


def _convert(name: str, given: object, depth: int) -> Steps[Value]:
    if isinstance(given, str):
        return evaluate_constant(Source(given, f"<value of {name}>"))[0]
    if isinstance(given, numbers.Rational):
        ratio = Fraction(int(given.numerator), int(given.denominator))
        limits.NUMBER_SIZE.check(max(ratio.numerator.bit_length(), ratio.denominator.bit_length()))
        return ratio.numerator if ratio.denominator == 1 else Real(ratio)
    if isinstance(given, numbers.Real):
        try:
            return finite(float(given), None)
        except ZetaError:
            raise ZetaError(BadValue(None, "", name, f"must be finite, but is {given}")) from None
    if isinstance(given, range) and given.step == 1:
        return given
    if getattr(given, "ndim", None) == 0 and hasattr(given, "item"):
        given = given.item()
        if not isinstance(given, complex):
            return (yield from _convert(name, given, depth))
    if not isinstance(given, Iterable) or isinstance(given, bytes | Mapping | set | frozenset):
        problem = f"must be a number or a list of numbers, but is a {type(given).__name__}"
        raise ZetaError(BadValue(None, "", name, problem))
    limits.NESTING.check(depth)
    parts = []
    for part in given:
        parts.append((yield _convert(name, part, depth + 1)))
        if not len(parts) % 4096:
            limits.EXPANSION.check(4 * len(parts))
    return tuple_of(parts, NOWHERE)


def _unknown(name: str, root: Module, parameters: list[str]) -> ZetaError:
    entry = root.own.get(name) or root.imported.get(name)
    if isinstance(entry, Declared):
        return ZetaError(UnknownValue(entry.item.name.span, "only numbers can be set", name))
    own = {**root.imported, **root.own}.items()
    numeric = [n for n, e in own if isinstance(e, Declared) and _may_be_numeric(e.item, root)]
    known = list(dict.fromkeys([*numeric, *(p.partition("[")[0] for p in parameters)]))
    if name.partition("[")[0] in known:
        elements = [p for p in parameters if p.startswith(name.partition("[")[0] + "[")]
        advice = f"`{name.partition('[')[0]}` has {len(elements)} elements" if elements else ""
    else:
        advice = did_you_mean(name, known)
    listed = ", ".join(f"`{n}`" for n in known[:10]) + ", …" * (len(known) > 10)
    advice = advice or (f"the program has {listed}" if known else "the program has none")
    return ZetaError(UnknownValue(None, advice, name))
