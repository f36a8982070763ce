"""The names in scope at one point of an expansion."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from zetac.core import terms as core
from zetac.core.types import Var
from zetac.diagnostics import Diagnostic, Note, ZetaError
from zetac.expansion.errors import DefinedTwice, PatternMismatch, UnknownName
from zetac.expansion.modules import Module
from zetac.expansion.values import Value, describe, entries, length
from zetac.phrases import did_you_mean
from zetac.syntax import terms as t

# What people type from habit, and what they most likely want.
_ELSEWHERE = {
    "cx": "`CNOT`",
    "identity": "`id`",
    "toffoli": "`CCX`",
    "ccnot": "`CCX`",
    "hadamard": "`H`",
    "dagger": "`adj`",
    "inverse": "`adj`",
    "control": "`ctrl`",
    "ln": "`log`",
    "lambda": "`λ` or `\\`",
}


@dataclass(eq=False)
class Failed:
    """A template's argument that had no value. Only its use is an error."""

    diagnostic: Diagnostic


Local: TypeAlias = Value | core.Variable | Failed


@dataclass(eq=False, repr=False, slots=True)
class Frame:
    """One use of a definition. A local name is set while its scope is expanded, then restored."""

    module: Module
    locals: dict[str, Local] = field(default_factory=dict)
    type_variables: dict[str, Var] = field(default_factory=dict)

    def shadow(self, pattern: t.Pattern) -> dict[str, Local | None]:
        """What the pattern's names mean now, for `restore`."""
        if isinstance(pattern, t.NamePattern):
            return {pattern.name: self.locals.get(pattern.name)}
        seen: dict[str, t.NamePattern] = {}
        for part in t.names_in(pattern):
            if (first := seen.setdefault(part.name, part)) is not part and part.name != "_":
                notes = (Note(first.span),)
                raise ZetaError(DefinedTwice(part.span, part.name, "bound", notes=notes))
        return {name: self.locals.get(name) for name in seen}

    def restore(self, shadowed: dict[str, Local | None]) -> None:
        for name, value in shadowed.items():
            if value is None:
                self.locals.pop(name, None)
            else:
                self.locals[name] = value

    def assign(self, pattern: t.Pattern, value: Value) -> None:
        """Gives a loop's pattern one of its values."""
        stack = [(pattern, value)]
        while stack:
            pattern, value = stack.pop()
            if isinstance(pattern, t.NamePattern):
                self.locals[pattern.name] = value
                continue
            parts = entries(value)
            if parts is None or length(parts) != len(pattern.parts):
                advice = "a tuple of one pair is written `((0, 1),)`" if parts is None else ""
                raise ZetaError(
                    PatternMismatch(pattern.span, advice, len(pattern.parts), describe(value))
                )
            stack += zip(pattern.parts, parts, strict=True)

    def knows(self, name: str) -> bool:
        return name in self.locals or self.module.find(name) is not None

    def unknown(self, name: t.Name) -> UnknownName:
        return unknown_name(name, [*self.locals, *self.module.visible()])


def unknown_name(name: t.Name, known: list[str]) -> UnknownName:
    text = name.name
    if text == "_":
        advice = "`_` stands only in a pattern, or before the script of a ζ or ξ"
    elif text == "I" or text.lower() in _ELSEWHERE:
        advice = f"did you mean {_ELSEWHERE.get(text.lower(), '`id`')}?"
    elif head := next((w for w in ("zeta", "xi") if text.startswith(w) and len(text) <= 6), ""):
        advice = f"put a space after `{head}`, as in `{head} x. x`"
    else:
        advice = did_you_mean(text, known)
    return UnknownName(name.span, advice, text)


def free_variables(term: core.Term) -> Iterator[core.Use]:
    """The uses of the oldest variable that is free in a term."""
    stack = [term]
    while stack:
        part = stack.pop()
        if isinstance(part, core.Use):
            yield part
        for name in type(part).__dataclass_fields__:
            inner = getattr(part, name)
            children = inner if isinstance(inner, list) else [inner]
            stack += [c for c in children if isinstance(c, core.Term) and c.oldest == term.oldest]
