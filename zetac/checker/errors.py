"""What can be wrong with a program's types, and with its use of variables."""

from __future__ import annotations

from dataclasses import dataclass

from zetac.diagnostics import Advised, Diagnostic


@dataclass(frozen=True)
class NotAFunction(Advised):
    title = "this has type {function}, and cannot be applied to an argument of type {argument}"
    function: str
    argument: str


@dataclass(frozen=True)
class WrongArgument(Advised):
    title = "a function of type {function} cannot take an argument of type {argument}"
    function: str
    argument: str


@dataclass(frozen=True)
class WrongSignature(Advised):
    title = "this is declared as {declared}, but its type is {found}"
    declared: str
    found: str


@dataclass(frozen=True)
class WrongPattern(Advised):
    title = "a pattern of type {pattern} cannot match a value of type {value}"
    pattern: str
    value: str


@dataclass(frozen=True)
class WrongStage(Advised):
    title = "this stage takes {taken}, but the one before it gives {given}"
    taken: str
    given: str


@dataclass(frozen=True)
class WrongWires(Advised):
    title = "`@` names {wires}, so it needs a function of type `{width} → {width}`, not {function}"
    wires: str
    width: int
    function: str


@dataclass(frozen=True)
class WrongOperand(Advised):
    title = "{operator} needs {wanted}, but this has type {found}"
    operator: str
    wanted: str
    found: str


@dataclass(frozen=True)
class PastTheEnd(Diagnostic):
    title = "there is no wire {wire}: the register has {wires}"
    help = "wires count from 0, and `a..b` excludes b"
    wire: int
    wires: str


@dataclass(frozen=True)
class NeedsAnnotation(Diagnostic):
    title = "the widths here cannot be inferred"
    help = "annotate {subject}, as in `{example}`"
    subject: str
    example: str


@dataclass(frozen=True)
class UsedTwice(Diagnostic):
    title = "{subject} is bound by {binder} but used twice"
    help = "to share it, bind it with {shared}"
    subject: str
    binder: str
    shared: str


@dataclass(frozen=True)
class NeverUsed(Diagnostic):
    title = "{subject} is bound by {binder} but never used"
    help = "a wire cannot be dropped: return it, or post-select it by binding it with {shared}"
    subject: str
    binder: str
    shared: str


@dataclass(frozen=True)
class PostSelects(Diagnostic):
    severity = "warning"
    title = "{subject} is never used, so it is post-selected on {state}, not discarded"
    help = (
        "to ignore a qubit, return it and choose the others with `zetac run --wires`; "
        "if you mean to post-select, name it `{name}_`"
    )
    subject: str
    state: str
    name: str


@dataclass(frozen=True)
class NoWires(Diagnostic):
    severity = "warning"
    title = "there are more parts than wires here, so the last part gets none"
    help = "check the widths; if you mean it, give that part the type `⊤`"
