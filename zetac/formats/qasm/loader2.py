"""OpenQASM 2 through `qiskit.qasm2`, after a survey that holds the file to the limits."""

from __future__ import annotations

import re
from bisect import bisect_right
from typing import Any

from qiskit import qasm2

from zetac.diagnostics import ZetaError, fault
from zetac.formats.qasm.code import Code
from zetac.formats.qasm.loaded import Loaded, too_deep
from zetac.limits import EXPANSION, TEMPLATE_DEPTH, WIRES
from zetac.phrases import did_you_mean
from zetac.source import Span

_STATEMENT = re.compile(r"(?:if\s*\([^;{})]*\)\s*)?(\w+)([^;{}]*)(?:\{([^}]*)\}?)?")
_CONDITION = re.compile(r"if\s*\(\s*(\w+)")
_REGISTER = re.compile(r"\s*(\w+)\s*\[\s*(\d+)\s*\]")
_WHOLE_REGISTER = re.compile(r"\b(\w+)\s*(?:,|->|$)")
_ARCS = {"asin", "acos", "atan"}
_NO_INSTRUCTION = ("OPENQASM", "include")


def load(code: Code) -> Loaded:
    survey = _Survey(code)
    # Qiskit writes these gates without defining them. A file's own definition must win.
    undefined = [
        custom
        for custom in qasm2.LEGACY_CUSTOM_INSTRUCTIONS
        if custom.name in survey.called - survey.declared and custom.builtin
    ]
    try:
        circuit = qasm2.loads(
            code.text,
            include_path=(),
            custom_instructions=undefined,
            custom_classical=() if survey.declared & _ARCS else qasm2.LEGACY_CUSTOM_CLASSICAL,
        )
    except qasm2.QASM2Error as error:
        known = [c.name for c in qasm2.LEGACY_CUSTOM_INSTRUCTIONS] + sorted(survey.declared)
        raise _worded(error, code, known) from None
    except RecursionError:
        raise too_deep(code.longest_statement()) from None
    return Loaded(circuit, survey.statement)


def _worded(error: Any, code: Code, known: list[str]) -> ZetaError:
    place = re.match(r"<input>:(\d+),(\d+): (.*)", error.message, re.DOTALL)
    if not place:
        return fault(error.message, span=code.span(0))
    span = code.span_at(int(place[1]), int(place[2]))
    text = re.sub(r"'([^' ]+)'", r"`\1`", place[3])
    advice = ""
    if "not defined" in text or "cannot use non-builtin" in text:
        missing_library = span.text in known and "qelib1.inc" not in code.text
        advice = 'add `include "qelib1.inc";`' if missing_library else ""
        advice = advice or did_you_mean(span.text, [name for name in known if name != span.text])
    return fault(text, advice, span)


class _Survey:
    """Counts what a file would expand to. It passes over whatever is malformed: Qiskit says why."""

    def __init__(self, code: Code) -> None:
        self.called: set[str] = set()
        self.declared: set[str] = set()
        self._code = code
        self._take_angles = {
            "U",
            *(c.name for c in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if c.num_params),
        }
        self._sizes: dict[str, int] = {}
        self._bits = {"qreg": 0, "creg": 0}
        self._gates: dict[str, tuple[int, int]] = {}  # instructions when expanded, and depth
        self._starts: list[int] = []
        self._instructions = [0]  # before each statement in `_starts`
        work, self._most_work = 0, EXPANSION.value
        for match in _STATEMENT.finditer(code.text):
            work += self._statement(match)
            if work > self._most_work:
                raise EXPANSION.exceeded(self._span(match))
        if index := re.search(r"\[\s*0*([1-9]\d{15,})", code.text):
            raise WIRES.exceeded(code.span(index.start(1), len(index[1])))

    def statement(self, instruction: int) -> Span:
        start = self._starts[bisect_right(self._instructions, instruction) - 1]
        return self._code.span(start, self._code.text.find(";", start) - start)

    def _span(self, match: re.Match[str]) -> Span:
        return self._code.span(match.start(), len(match[0]))

    def _statement(self, match: re.Match[str]) -> int:
        word, rest = match[1], match[2]
        if word in self._bits:
            self._register(match)
        elif word in ("gate", "opaque"):
            self._definition(match)
            # Qiskit copies its table of gates for each definition.
            return len(self._gates) // 20
        elif word not in _NO_INSTRUCTION:
            whole = [self._sizes.get(name, 1) for name in _WHOLE_REGISTER.findall(rest)]
            times = max(whole, default=1)
            self._starts.append(match.start())
            self._instructions.append(self._instructions[-1] + (1 if word == "barrier" else times))
            if word == "barrier":
                return sum(whole) if rest.strip() else self._bits["qreg"]
            # Qiskit makes a block for each gate under a condition, on all of the register's bits.
            tested = _CONDITION.match(match[0])
            bits = self._sizes.get(tested[1], 0) if tested else 0
            return times * self._call(match)[0] * (1 + bits // 8)
        return 0

    def _register(self, match: re.Match[str]) -> None:
        if register := _REGISTER.match(match[2]):
            self.declared.add(register[1])
            self._sizes[register[1]] = int(register[2])
            self._bits[match[1]] += int(register[2])
            WIRES.check(self._bits[match[1]], self._span(match))

    def _definition(self, match: re.Match[str]) -> None:
        name = re.split(r"\W", match[2].strip())[0]
        calls = _STATEMENT.finditer(self._code.text, *match.span(3)) if match[3] else ()
        inner = list(map(self._call, calls))
        size = min(1 + sum(size for size, _ in inner), self._most_work + 1)
        depth = 1 + max((depth for _, depth in inner), default=0)
        TEMPLATE_DEPTH.check(depth, self._span(match))
        self._gates[name] = size, depth
        self.declared.add(name)
        self._take_angles.discard(name)
        if re.match(r"\s*\w+\s*\(\s*\w", match[2]):
            self._take_angles.add(name)

    def _call(self, match: re.Match[str]) -> tuple[int, int]:
        name = match[1]
        self.called.add(name)
        # Qiskit counts a gate's angles only if there are brackets.
        if name in self._take_angles and not match[2].lstrip().startswith("("):
            span = self._code.span(match.start(1), len(name))
            raise fault(f"`{name}` needs its angles, in brackets", span=span)
        return self._gates.get(name, (1, 0))
