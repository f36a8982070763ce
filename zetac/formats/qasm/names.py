"""Gives registers, gates and parameters names that every OpenQASM reader accepts."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter

# Each version's words, its built-in functions, and the gates that some reader of it predefines.
_IN_BOTH = """
    OPENQASM U CX barrier creg gate if include measure opaque qreg reset delay pi cos exp sin sqrt
    tan ccx ch cp crx cry crz cswap cu cx cy cz h id p rx ry rz s sdg swap sx t tdg u1 u2 u3 x y z
"""
_ONLY = {
    2: "acos asin atan ln c3sqrtx c3x c4x csx cu1 cu3 rc3x rccx rxx rzz sxdg u u0",
    3: """
    π tau τ euler ℇ angle array bit bool box break cal case complex const continue ctrl def default
    defcal defcalgrammar duration durationof else end extern false float for gphase im in input int
    inv let mutable negctrl nop output pow pragma qubit readonly return sizeof stretch switch true
    uint void while arccos arcsin arctan ceiling floor log mod popcount rotl rotr cphase phase
    """,
}


class Names:
    """Hands out distinct identifiers. A name in `wanted` that is already fit keeps its spelling."""

    def __init__(self, version: int, wanted: list[str]) -> None:
        self._version = version
        self._reserved = {*_IN_BOTH.split(), *_ONLY[version].split()}
        self._wanted = set(wanted)
        self._used = set(self._reserved)
        self._tries: Counter[str] = Counter()

    def is_reserved(self, name: str) -> bool:
        return name in self._reserved

    def claim(self, name: str) -> str:
        """The name itself if it can be, and otherwise one like it."""
        spelled = self._spelled(name)
        if spelled != name or name in self._used:
            return self.fresh(spelled)
        self._used.add(name)
        return name

    def fresh(self, stem: str) -> str:
        name = stem
        while name in self._used or name in self._wanted:
            name = f"{stem}_{self._tries[stem]}"
            self._tries[stem] += 1
        self._used.add(name)
        return name

    def _spelled(self, name: str) -> str:
        name = re.sub(r"\[(\d+)\]$", r"_\1", name)
        text = "".join(c if self._is_letter(c) else "_" for c in name)
        if self._version == 2:
            return text if re.match("[a-z]", text) else f"r_{text}"
        return text if text and not text[0].isdigit() else f"_{text}"

    def _is_letter(self, character: str) -> bool:
        if character.isascii():
            return character.isalnum() or character == "_"
        # Parsers carry older tables of letters than Python's.
        return self._version == 3 and unicodedata.ucd_3_2_0.category(character)[0] == "L"
