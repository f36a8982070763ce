"""What can go wrong while names, numbers and templates are worked out."""

from __future__ import annotations

from dataclasses import dataclass

from zetac.diagnostics import Advised, Diagnostic


@dataclass(frozen=True)
class UnknownName(Advised):
    title = "unknown name `{name}`"
    name: str


@dataclass(frozen=True)
class UnknownIfUsed(UnknownName):
    severity = "warning"
    title = "unknown name `{name}`: any use of the template that reaches it will fail"


@dataclass(frozen=True)
class UnknownValue(Advised):
    title = "a value is given for `{name}`, which is neither a `param` nor a numeric `def`"
    name: str


@dataclass(frozen=True)
class BadValue(Advised):
    title = "the value given for `{name}` {problem}"
    name: str
    problem: str


@dataclass(frozen=True)
class NoEntry(Advised):
    title = "{file} has no definition `{name}` to compile"
    file: str
    name: str


@dataclass(frozen=True)
class DefinedTwice(Diagnostic):
    title = "`{name}` is {verb} twice"
    help = "rename one of them"
    name: str
    verb: str = "defined"


@dataclass(frozen=True)
class AmbiguousName(Diagnostic):
    title = "`{name}` is defined by more than one imported file"
    help = "rename one of them, or define `{name}` in this file"
    name: str


@dataclass(frozen=True)
class Circular(Diagnostic):
    title = "`{name}` is defined in terms of itself"
    help = "only a template can recurse, with arguments that change until an `if` ends it"
    name: str


@dataclass(frozen=True)
class WrongKind(Advised):
    title = "expected {expected}, but this is {found}"
    expected: str
    found: str


@dataclass(frozen=True)
class MissingArguments(Diagnostic):
    title = "`{name}` is a template, and needs its arguments"
    help = "write `{name}[{parameters}]`, with square brackets"
    name: str
    parameters: str


@dataclass(frozen=True)
class ArgumentCount(Diagnostic):
    title = "`{name}` takes {wanted}, but is given {given}"
    help = "write `{form}`"
    name: str
    wanted: str
    given: int
    form: str


@dataclass(frozen=True)
class NotClosed(Diagnostic):
    title = "the argument of `{name}` uses the variable `{variable}`, which is bound outside it"
    help = "`{name}` takes a closed function; apply the result afterwards, as in `{name}[F] x`"
    name: str
    variable: str


@dataclass(frozen=True)
class OutOfRange(Diagnostic):
    title = "index {index} is out of range: {subject}"
    help = "indices count from 0, and `a..b` excludes b"
    index: str
    subject: str


@dataclass(frozen=True)
class RepeatedWire(Diagnostic):
    title = "wire {wire} is named twice"
    help = "`@` needs distinct wires; to use one wire twice, share it with ζ or ξ"
    wire: int


@dataclass(frozen=True)
class PatternMismatch(Advised):
    title = "this pattern has {parts} parts, but the loop gives it {found}"
    parts: int
    found: str


@dataclass(frozen=True)
class DivisionByZero(Diagnostic):
    title = "division by zero"


@dataclass(frozen=True)
class NotFinite(Diagnostic):
    title = "this number is too large for a decimal, and would be infinite"
    help = "every angle and number must be finite; decimals end near 1.8e308"


@dataclass(frozen=True)
class Undefined(Diagnostic):
    title = "`{operation}` has no real value at {argument}"
    operation: str
    argument: str


@dataclass(frozen=True)
class NotLinear(Diagnostic):
    title = "this is not linear in the parameter `{name}`"
    help = (
        "parameters can be added and scaled by constants; declare a new `param` for anything else"
    )
    name: str


@dataclass(frozen=True)
class NotConstant(Diagnostic):
    title = "this must be known while compiling, but it depends on the parameter `{name}`"
    help = "only an angle can be symbolic; use `def` in place of `param`, and set it with `-D`"
    name: str


@dataclass(frozen=True)
class BadImport(Advised):
    title = "{problem}"
    problem: str


@dataclass(frozen=True)
class ImportCycle(Diagnostic):
    title = "the imports form a cycle: {cycle}"
    help = "move what the files share into one that imports neither"
    cycle: str
