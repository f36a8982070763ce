"""Types as a user would write them."""

from __future__ import annotations

from string import ascii_lowercase

from zetac.checker.shapes import Spine, without_units
from zetac.core.types import Tensor, Type, Var, Word, word_of
from zetac.trampoline import Steps, run

_ARROW, _TENSOR, _ATOM = range(3)
_MOST_PARTS = 24
_MOST_VISITS = 2000

_Text = tuple[str, int]


class TypeNames:
    """Shows types that share their variables. A register with indices shows its narrowest width."""

    def __init__(self, narrowest: bool = False) -> None:
        self.widened = False  # whether some register that was shown could also be wider
        self._narrowest = narrowest
        self._names: dict[Var, str] = {}
        self._visits = 0

    def __call__(self, type: Type) -> str:
        self._visits = 0
        return run(self._show(type))[0]

    def noted(self, type: Type) -> str:
        """For messages."""
        self.widened = False
        text = f"`{self(type)}`"
        return text + " (or wider)" * self.widened

    def _show(self, type: Type) -> Steps[_Text]:
        self._visits += 1
        if self._visits > _MOST_VISITS:
            return "…", _ATOM
        type = without_units(type)
        pieces: list[_Text | int] = []
        if isinstance(type, Tensor) and not self._is_one_function(type):
            for part in _flat(type):
                pieces += yield self._pieces(part)
            return _joined(pieces, " ⊗ ", _TENSOR)
        spine = Spine(type)
        while (parameter := spine.parameter()) is not None:
            spine.take()
            pieces.append(_single((yield self._pieces(parameter))))
        if not pieces:
            return _joined(self._atoms(word_of(type)), " ⊗ ", _TENSOR)
        result, _ = yield self._show(spine.rest())
        parameters, _ = _joined(pieces, " → ", _TENSOR, True)
        return f"{parameters} → {result}", _ARROW

    def _is_one_function(self, type: Tensor) -> bool:
        """Whether its inputs all come first, as those of ⟨ζ_-1, ζ_-1, H⟩ do."""
        signs = [flipped for _, flipped, _ in word_of(type)]
        return signs[0] and signs == sorted(signs, reverse=True)

    def _pieces(self, type: Type) -> Steps[list[_Text | int]]:
        word = word_of(type)
        if any(flipped for _, flipped, _ in word):
            return [(yield self._show(type))]
        return self._atoms(word)

    def _atoms(self, word: Word) -> list[_Text | int]:
        pieces: list[_Text | int] = []
        for variable, flipped, count in word:
            if variable is None or variable.least or self._narrowest:
                self.widened |= variable is not None
                width = count * (max(variable.least, 1) if variable else 1)
                pieces.append((f"{width}^*", _ATOM) if flipped else width)
            else:
                name = self._name(variable) + "^*" * flipped
                pieces += [(name, _ATOM)] * min(count, _MOST_PARTS + 1)
        return pieces

    def _name(self, variable: Var) -> str:
        if variable not in self._names:
            round_, letter = divmod(len(self._names), len(ascii_lowercase))
            self._names[variable] = f"'{ascii_lowercase[letter]}{round_ or ''}"
        return self._names[variable]


def _flat(type: Tensor) -> list[Type]:
    """The parts of nested tuples, as far as they hold functions; the rest is read as a word."""
    parts: list[Type] = []
    stack: list[Type] = [type]
    while stack and len(parts) < _MOST_VISITS:
        part = without_units(stack.pop())
        if isinstance(part, Tensor) and any(flipped for _, flipped, _ in word_of(part)):
            stack += reversed(part.parts)
        else:
            parts.append(part)
    return parts + stack[::-1]


def _single(pieces: list[_Text | int]) -> _Text | int:
    widths = [piece for piece in pieces if isinstance(piece, int)]
    return sum(widths) if len(widths) == len(pieces) else _joined(pieces, " ⊗ ", _TENSOR)


def _joined(pieces: list[_Text | int], between: str, level: int, wrap: bool = False) -> _Text:
    """An integer is so many qubits, and neighbours merge."""
    merged: list[_Text | int] = []
    for piece in pieces:
        if isinstance(piece, int) and merged and isinstance(merged[-1], int):
            merged[-1] += piece
        else:
            merged.append(piece)
    texts = [(str(piece), _ATOM) if isinstance(piece, int) else piece for piece in merged]
    if len(texts) <= 1 and not wrap:
        return texts[0] if texts else ("⊤", _ATOM)
    if len(texts) > _MOST_PARTS:
        texts = [*texts[:3], ("…", _ATOM), texts[-1]]
    return between.join(text if own >= level else f"({text})" for text, own in texts), level
