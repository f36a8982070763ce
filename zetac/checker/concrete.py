"""The wires that a type has in one copy of a generic definition."""

from __future__ import annotations

from typing import TypeAlias

from zetac.checker import typed
from zetac.core.types import Type, Var, resolved, word_of

# A word with no variables: each entry is so many outputs, or so many inputs if it is negative.
Runs: TypeAlias = tuple[int, ...]


class Widths:
    """Gives a word to each generic variable. A whole program has none."""

    __slots__ = ("types",)

    def __init__(self, types: dict[Var, Runs] | None = None) -> None:
        self.types = types or {}

    def runs(self, type: Type) -> Runs:
        type = resolved(type)
        word = type.word = word_of(type)
        if len(word) == 1 and word[0][0] is None:
            return (-word[0][2],) if word[0][1] else (word[0][2],)
        runs: list[int] = []
        for variable, flipped, count in word:
            inner = self.types[variable] if variable else (1,)
            for size in (inner[0] * count,) if len(inner) == 1 else inner * count:
                size = -size if flipped else size
                runs.append(size + runs.pop() if runs and runs[-1] * size > 0 else size)
        return tuple(runs)

    def width(self, type: Type) -> int:
        return sum(map(abs, self.runs(type)))

    def within(self, instance: typed.Instance) -> Widths:
        """Those inside a definition that is used here."""
        variables = instance.definition.scheme.template.variables
        return Widths(dict(zip(variables, map(self.runs, instance.arguments), strict=True)))


def input_flags(runs: Runs) -> list[bool]:
    """For each wire, whether it is an input."""
    return [size < 0 for size in runs for _ in range(abs(size))]
