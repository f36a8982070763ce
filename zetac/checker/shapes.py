"""Views of a type as a function or as a tuple, and sums over words."""

from __future__ import annotations

from zetac.core.types import (
    UNIT,
    Arrow,
    Copies,
    Dual,
    Tensor,
    Type,
    Var,
    Word,
    has_inputs,
    resolved,
    tensor,
    type_of,
    word_of,
)


class Spine:
    """Reads a type as a function, one parameter at a time. ⟨F, M⟩ takes what F takes."""

    __slots__ = ("_stack",)

    def __init__(self, type: Type) -> None:
        self._stack = [type]

    def parameter(self) -> Type | None:
        """The next one that has any wires, or None if the type does not start with one."""
        stack, depth = self._stack, len(self._stack)
        opened: list[Type] = []
        while opened or depth:
            if not opened:
                depth -= 1
            part = resolved(opened.pop() if opened else stack[depth])
            if part.word == ():
                continue
            if isinstance(part, Dual):
                part = Arrow(part.inner, UNIT)
            if isinstance(part, Tensor):
                opened += reversed(part.parts)
            elif isinstance(part, Arrow) and word_of(part.parameter):
                stack[depth:] = [*opened, part]
                return part.parameter
            elif isinstance(part, Arrow):
                opened.append(part.result)
            elif isinstance(part, Copies) and part.base and part.base.value:
                opened += [part.base] * part.count
            else:
                return None
        return None

    def take(self, leaving: Word = ()) -> None:
        """Drops the parameter just seen, or all of it but `leaving`."""
        function = self._stack[-1]
        assert isinstance(function, Arrow)
        self._stack[-1] = Arrow(type_of(leaving), function.result) if leaving else function.result

    def rest(self) -> Type:
        return tensor(self._stack[::-1])


def leading(type: Type, most: int = -1) -> tuple[list[Type], Type]:
    """A function's run of qubit parameters, or else its first parameter; and what is left."""
    spine = Spine(type)
    parameters: list[Type] = []
    while len(parameters) != most and (parameter := spine.parameter()) is not None:
        is_function = has_inputs(word_of(parameter))
        if is_function and parameters:
            break
        parameters.append(parameter)
        spine.take()
        if is_function:
            break
    return parameters, spine.rest() if parameters else type


def uncurried(type: Type) -> tuple[list[Type], Type]:
    """Every parameter, and the final result."""
    spine, parameters = Spine(type), []
    while (parameter := spine.parameter()) is not None:
        spine.take()
        parameters.append(parameter)
    return parameters, spine.rest()


def is_function(type: Type) -> bool:
    return Spine(type).parameter() is not None


def is_unknown(type: Type) -> bool:
    """Whether nothing at all is known of it, so that it may yet be a function."""
    type = resolved(type)
    return isinstance(type, Var) and not type.qubits


def without_units(type: Type) -> Type:
    """Drops a tuple's empty parts, and a tuple around a single part."""
    while True:
        type = resolved(type)
        if isinstance(type, Arrow) and not word_of(type.parameter):
            type = type.result
        elif not isinstance(type, Tensor):
            return type
        elif len(type.parts) <= 1:
            type = tensor(type.parts)
        elif len(parts := [part for part in type.parts if _has_wires(part)]) == len(type.parts):
            return type
        else:
            type = tensor(parts)


def _has_wires(type: Type) -> bool:
    """Stops at the first wire, where flattening would read the whole type."""
    stack = [type]
    while stack:
        part = resolved(stack.pop())
        if isinstance(part, Tensor) and part.word is None:
            stack += part.parts
        elif word_of(part):
            return True
    return False


def stripped(a: Word, b: Word) -> tuple[Word, Word]:
    """Without what the two start with, and what they end with."""
    a, b = without_prefix(a, b)
    a, b = without_prefix(a[::-1], b[::-1])
    return a[::-1], b[::-1]


def without_prefix(a: Word, b: Word) -> tuple[Word, Word]:
    for k, (first, second) in enumerate(zip(a, b, strict=False)):
        if first == second:
            continue
        variable, flipped, count = first
        if (variable, flipped) != second[:2]:
            return a[k:], b[k:]
        if count > second[2]:
            return ((variable, flipped, count - second[2]), *a[k + 1 :]), b[k + 1 :]
        return a[k + 1 :], ((variable, flipped, second[2] - count), *b[k + 1 :])
    return a[len(b) :], b[len(a) :]


def lone_variable(word: Word) -> Var | None:
    return word[0][0] if len(word) == 1 and word[0][2] == 1 else None


def flipped(word: Word) -> Word:
    return tuple((variable, not sign, count) for variable, sign, count in word)
