"""An OpenQASM file as plain code: no comments, no pasted characters, its includes spliced in."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from functools import cached_property
from pathlib import Path

from zetac.diagnostics import ZetaError, fault
from zetac.formats.kinds import QASM_COMMENT
from zetac.formats.text import as_on_disk, read_source
from zetac.limits import FILE_SIZE, NESTING, NUMBER_SIZE
from zetac.phrases import character_name
from zetac.source import Source, Span

LIBRARIES = ("qelib1.inc", "stdgates.inc")

_QUOTES = "\"'“”„‟‘’″«»＂"
_COMMENT_OR_STRING = re.compile(f"({QASM_COMMENT})|[{_QUOTES}]([^\n;]*)[{_QUOTES}]")
_INCLUDE = re.compile(r'\binclude\s*"([^\n;]*)"\s*;')
_PASTED = {
    **dict.fromkeys("−–‒‐‑﹣", "-"),
    **dict.fromkeys("×∗·⋅", "*"),
    **dict.fromkeys("∕⁄÷", "/"),
    **dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\xad", ""),
    "\f": " ",
    "→": "->",
    "\u037e": ";",
}
# An include costs at least this much of the limit on file size, so that a bomb of them ends soon.
_INCLUDE_COST = 1000


class Code:
    """`text` is what a parser reads, and `span` leads from a place in it back to a file."""

    def __init__(self, source: Source) -> None:
        self.version = _version(source)
        self._starts: list[int] = []
        self._places: list[tuple[Source, int]] = []
        self._files: dict[Path, tuple[Source, str]] = {}
        self.text = self._spliced(source)
        self._end = len(self.text.rstrip())
        self._check_sizes()

    @property
    def included(self) -> list[Path]:
        return list(self._files)

    def span(self, start: int, length: int = 1) -> Span:
        piece = bisect_right(self._starts, start) - 1
        source, offset = self._places[piece]
        start = min(offset + start - self._starts[piece], len(source.text))
        return Span(source, start, start + length)

    def offset(self, line: int, column: int) -> int:
        """Parsers count lines of `text` from 1, and columns from 0."""
        return min(self._whole.span_at(line, column + 1).start, self._end)

    def span_at(self, line: int, column: int) -> Span:
        """The word at a place that a parser names."""
        start = self.offset(line, column)
        word = re.compile(r"\w+").match(self.text, start)
        return self.span(start, len(word[0]) if word else 1)

    def longest_statement(self) -> Span:
        longest = max(re.finditer(r"[^;\s][^;]*", self.text), key=lambda match: len(match[0]))
        return self.span(longest.start())

    @cached_property
    def _whole(self) -> Source:
        return Source(self.text)

    def _spliced(self, main: Source) -> str:
        parts: list[str] = []
        length = cost = 0
        stack = [(*_plain(main, self.version), 0)]
        while stack:
            source, code, start = stack.pop()
            includes = (m for m in _INCLUDE.finditer(code, start) if m[1] not in LIBRARIES)
            include = next(includes, None)
            parts.append(code[start : include.start()] if include else code[start:] + "\n")
            self._starts.append(length)
            self._places.append((source, start))
            length += len(parts[-1])
            if include:
                span = Span(source, *include.span(1))
                stack.append((source, code, include.end()))
                included = self._included(span, [outer.path for outer, _, _ in stack])
                cost += max(len(included[1]), _INCLUDE_COST)
                FILE_SIZE.check(cost, span)
                stack.append((*included, 0))
        return "".join(parts)

    def _included(self, name: Span, open_files: list[Path | None]) -> tuple[Source, str]:
        beside = (name.source.path or Path("-")).parent / name.text
        # Like Qiskit, we fall back on the working directory.
        path = next(filter(_is_file, map(as_on_disk, (beside, Path(name.text)))), None)
        if path is None:
            raise fault(f"cannot find `{name.text}`", f"it was looked for as {beside}", name)
        if any(outer and outer.samefile(path) for outer in open_files):
            raise fault(f"`{name.text}` includes itself", span=name)
        if path not in self._files:
            self._files[path] = _plain(read_source(path), self.version)
        return self._files[path]

    def _check_sizes(self) -> None:
        depth, deepest = 0, NESTING.value
        for bracket in re.finditer(r"[(){}]|\[(?!\d+\])|(?<!\d)\]", self.text):
            depth = depth + 1 if bracket[0] in "([{" else max(depth - 1, 0)
            if depth > deepest:
                raise NESTING.exceeded(self.span(bracket.start()))
        digits = min(NUMBER_SIZE.value * 3 // 10, 10**9)
        if number := re.search(rf"(?<![\d.])\d{{{digits + 1}}}", self.text):
            raise NUMBER_SIZE.exceeded(self.span(number.start()))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _version(source: Source) -> int:
    source, code = _plain(source, 3)
    if header := re.match(r"\s*OPENQASM\s+(\d+)(\.\d+)*", code):
        if header[1] not in ("2", "3"):
            span = Span(source, header.start(1), header.end())
            raise fault(f"there is no OpenQASM {span.text}", "the versions are 2.0 and 3.0", span)
        return int(header[1])
    return 3 if re.search(r'"stdgates\.inc"|(?:^|;)\s*qubit\b|\$\d', code) else 2


def _plain(source: Source, version: int) -> tuple[Source, str]:
    """The file with pasted characters retyped, and the same text with its comments blanked."""
    shown, code = [], []
    end = 0
    for match in _COMMENT_OR_STRING.finditer(source.text):
        between = _retyped(source, end, match.start(), version)
        if match[1] and match[1].startswith("/*") and not match[1][2:].endswith("*/"):
            raise fault("this comment never ends", span=Span(source, *match.span()))
        kept = match[1] or f'"{match[2]}"'
        shown += [between, kept]
        code += [between, re.sub(".", " ", kept) if match[1] else kept]
        end = match.end()
    rest = _retyped(source, end, len(source.text), version)
    return Source("".join([*shown, rest]), source.name, source.path), "".join([*code, rest])


def _retyped(source: Source, start: int, end: int, version: int) -> str:
    def retype(match: re.Match[str]) -> str:
        plain = _plain_character(match[0])
        if plain is None:
            at = start + match.start()
            raise _foreign(Span(source, at, at + 1))
        return "pi" if plain == "π" and version == 2 else plain

    text = source.text[start:end]
    retyped = re.sub(r"[^\t\n -~]", retype, text)
    return retyped if retyped.isascii() else unicodedata.normalize("NFC", retyped)


def _plain_character(character: str) -> str | None:
    category = unicodedata.category(character)
    if character in _PASTED:
        return _PASTED[character]
    if category == "Zs":
        return " "
    if unicodedata.decomposition(character).startswith(("<font>", "<wide>")):
        return unicodedata.normalize("NFKC", character)
    return character if category[0] in "LM" else None


def _foreign(span: Span) -> ZetaError:
    character = span.text
    advice = "delete it, or move it into a comment"
    if character in _QUOTES:
        advice = 'type a straight quote, "'
    elif unicodedata.category(character) == "Pd":
        advice = "for a minus sign, type -"
    elif unicodedata.decomposition(character).startswith("<super>"):
        advice = "for a power, type ^ in OpenQASM 2 or ** in OpenQASM 3"
    elif character == "√":
        advice = "type sqrt(…)"
    return fault(
        f"the character {character_name(character)} has no meaning in OpenQASM", advice, span
    )
