"""Types, and the words of wires that they stand for.

Two types are equal if their words are. The tree is kept only as a hint of what the author meant:
where a tuple's parts lie, and what a function's parameters are.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from zetac import limits

if TYPE_CHECKING:
    from zetac.source import Span

# A variable or, for None, a qubit; whether its signs are flipped; and how many copies.
Atom: TypeAlias = "tuple[Var | None, bool, int]"
Word: TypeAlias = tuple[Atom, ...]


class Type:
    """`word`, if set, is this type's word, though some of its variables may be solved by now."""

    __slots__ = ("word",)
    word: Word | None


class Var(Type):
    """An unknown word."""

    __slots__ = ("index", "least", "qubits", "result", "run", "value", "watchers", "weight")

    def __init__(self, *, qubits: bool = False, result: bool = False, run: bool = False) -> None:
        self.word = ((self, False, 1),)
        self.value: Type | None = None
        self.qubits = qubits  # it is a register: every wire is an output
        self.least = 0  # the fewest wires that fit its indices
        self.index: Span | None = None  # the index that set `least`
        self.result = result  # it stands for what an application leaves, which may be nothing
        self.run = run  # it stands for a function's whole leading run of parameters
        self.watchers: list[Any] = []
        self.weight = 1


class Copies(Type):
    """So many qubits, or so many copies of `base`."""

    __slots__ = ("base", "count")

    def __init__(self, count: int, base: Var | None = None) -> None:
        self.count, self.base = count, base
        self.word = ((base, False, count),) if count else ()


class Tensor(Type):
    """`written`: a tuple or a pattern in the source, whose empty parts count as parts."""

    __slots__ = ("parts", "written")

    def __init__(self, parts: Sequence[Type], written: bool = False) -> None:
        self.parts, self.written, self.word = parts, written, None


class Arrow(Type):
    __slots__ = ("parameter", "result")

    def __init__(self, parameter: Type, result: Type) -> None:
        self.parameter, self.result, self.word = parameter, result, None


class Dual(Type):
    __slots__ = ("inner",)

    def __init__(self, inner: Type) -> None:
        self.inner, self.word = inner, None


UNIT = Copies(0)
QUBIT = Copies(1)


def tensor(parts: Sequence[Type]) -> Type:
    return parts[0] if len(parts) == 1 else Tensor(parts) if parts else UNIT


def resolved(type: Type) -> Type:
    while isinstance(type, Var) and type.value is not None:
        type = type.value
    return type


def word_of(type: Type) -> Word:
    """With no solved variable in it, and equal neighbours merged."""
    type = resolved(type)
    word = type.word
    if word is None:
        return _flattened(type, 1)
    for variable, _, _ in word:
        if variable is not None and variable.value is not None:
            return _flattened(type, 1)
    return word


def variables_in(word: Word) -> list[Var]:
    return list(dict.fromkeys(variable for variable, _, _ in word if variable is not None))


def is_closed(word: Word) -> bool:
    return all(variable is None for variable, _, _ in word)


def has_inputs(word: Word) -> bool:
    return any(flipped for _, flipped, _ in word)


def narrowest(word: Word) -> int:
    """The number of wires once each variable takes its default."""
    return sum(count * (max(v.least, 1) if v else 1) for v, _, count in word)


def type_of(word: Word) -> Type:
    """A tree for a word: a function, if it starts with inputs."""
    leading = next((k for k, (_, flipped, _) in enumerate(word) if not flipped), len(word))
    parts = [v if v and count == 1 else Copies(count, v) for v, _, count in word]
    rest = [Dual(p) if atom[1] else p for p, atom in zip(parts, word, strict=True)][leading:]
    return Arrow(tensor(parts[:leading]), tensor(rest)) if leading else tensor(rest)


def _flattened(type: Type, scale: int) -> Word:
    atoms: list[Atom] = []
    stack: list[tuple[Type | None, bool, int]] = [(type, False, 1)]
    wires, visits = [0, 0], 0
    while stack:
        part, flipped, count = stack.pop()
        if not (visits := visits + 1) & 0xFFFF:
            limits.WIRES.check(visits // 16)
        while isinstance(part, Var) and part.value is not None:
            part = part.value
        if part is None or isinstance(part, Var):
            wires[flipped] += count
            if atoms and atoms[-1][0] is part and atoms[-1][1] == flipped:
                count += atoms.pop()[2]
            atoms.append((part, flipped, count))
        elif count > 1:
            limits.WIRES.check(scale * count)
            inner = [(v, f ^ flipped, n) for v, f, n in reversed(_flattened(part, scale * count))]
            limits.WIRES.check(len(inner) * count // 2)
            stack += [(v, f, n * count) for v, f, n in inner] if len(inner) == 1 else inner * count
        elif part.word is not None:
            stack += [(v, f ^ flipped, n) for v, f, n in reversed(part.word)]
        elif isinstance(part, Arrow):
            stack += ((part.result, flipped, 1), (part.parameter, not flipped, 1))
        elif isinstance(part, Tensor):
            stack += [(inner_part, flipped, 1) for inner_part in reversed(part.parts)]
        elif isinstance(part, Dual):
            stack.append((part.inner, not flipped, 1))
    if max(wires) > 256:  # spares small types a look at the environment
        limits.WIRES.check(max(wires))
    return tuple(atoms)
