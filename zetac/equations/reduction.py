"""`zetac reduce`: a program in, and out a simpler one with the same matrix up to a scalar."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from zetac import limits
from zetac.checker import typed
from zetac.collector import collector_paused
from zetac.diagnostics import Caution, Diagnostic, ZetaError, fault
from zetac.equations.reading import read
from zetac.equations.rewriting import rewrites
from zetac.equations.tree import Enclosing, Term
from zetac.equations.writing import Writer, laid_out
from zetac.frontend import load
from zetac.source import Source, Span
from zetac.syntax import terms as t

# A step shows the whole term if it has no more nodes than this, and otherwise what changed.
_WHOLE_NODES, _PART_NODES = 80, 24


class Step(NamedTuple):
    """A rule's name and the term after it. It prints as a comment."""

    rule: str
    term: str

    def __str__(self) -> str:
        return f"# {self.rule:<11}{self.term}"


@dataclass(frozen=True)
class Reduced:
    """`text` is a whole program, which imports nothing."""

    text: str
    warnings: list[Diagnostic]
    _program: typed.Definition = field(repr=False)
    _names: Mapping[str, int | None] = field(repr=False)

    @cached_property
    def steps(self) -> list[Step]:
        """The first, `expand`, shows the term with its definitions and loops written out."""
        root = read(self._program, self._names)
        steps = [Step("expand", self._shown(root, root.body))]
        for rule, result in rewrites(root):
            steps.append(Step(rule.__name__, self._shown(root, result)))
        return steps

    def _shown(self, root: Enclosing, changed: Term) -> str:
        whole = Writer(self._names, budget=_WHOLE_NODES)
        text = whole.text(root.body)
        if whole.budget >= 0 or changed is root.body:
            return text
        return f"… {Writer(self._names, budget=_PART_NODES).text(changed)} …"


@collector_paused()
def reduce_program(
    source: Source | t.File, entry: str = "main", values: Mapping[str, object] | None = None
) -> Reduced:
    program = load(source, values)
    term = program.term(entry)
    limits.REDUCTION_SIZE.check(term.size, term.span)
    # Lowering finds the faults that types do not show, such as `ctrl` of what is not unitary.
    lowered = program.lower(entry)
    checked, names = program.checker.program(term), _declared(lowered.parameters)
    root = read(checked, names)
    for _ in rewrites(root):
        pass
    explicit = Writer(names, explicit=True).text(root.body)
    _refuse_hidden(explicit, lowered.parameters)
    head = [_parameter_line(names)] * bool(names) + [f"def main : {lowered.type} ="]
    text, warnings = laid_out(head, Writer(names).text(root.body)), list(lowered.warnings)
    try:
        is_clear = _annotated(text, names) == explicit
    except ZetaError as error:
        is_clear = False
        if isinstance(refusal := error.diagnostic, limits.OverLimit):
            warnings.append(Caution(None, f"the result is {refusal.message}", refusal.hint))
    return Reduced(text if is_clear else laid_out(head, explicit), warnings, checked, names)


def _annotated(text: str, names: Collection[str]) -> str:
    """The program's term with every width written out, as inference chooses them."""
    program = load(Source(text))
    root = read(program.checker.program(program.term()), names)
    return Writer(names, explicit=True).text(root.body)


def _declared(parameters: Iterable[str]) -> dict[str, int | None]:
    """Each parameter's name, with its length if it is a vector."""
    names: dict[str, int | None] = {}
    for parameter in parameters:
        name, _, index = parameter.partition("[")
        names[name] = max(names.get(name) or 0, int(index[:-1]) + 1) if index else None
    return names


def _parameter_line(names: Mapping[str, int | None]) -> str:
    return "param " + ", ".join(name + f"[{size}]" * bool(size) for name, size in names.items())


def _refuse_hidden(text: str, parameters: Mapping[str, Span]) -> None:
    """Any other name of the prelude that a parameter hides can be spelled out."""
    for parameter, span in parameters.items():
        name = parameter.partition("[")[0]
        if name == "main" or (name in ("adj", "ctrl") and f"{name}[(" in text):
            problem = f"the result needs the name `{name}`, which this parameter hides"
            raise fault(problem, "rename the parameter, or bind it with -D", span)
