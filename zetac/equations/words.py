"""Words of wires with every width known, as runs: (-2, 3) is two inputs, then three outputs."""

from __future__ import annotations

from typing import TypeAlias

Word: TypeAlias = tuple[int, ...]


def qubits(count: int) -> Word:
    """So many outputs, or inputs if the count is negative."""
    return (count,) if count else ()


def is_register(word: Word) -> bool:
    return len(word) == 1 and word[0] > 0


def width(word: Word) -> int:
    return sum(map(abs, word))


def dual(word: Word) -> Word:
    return tuple(-run for run in word)


def joined(left: Word, right: Word) -> Word:
    if left and right and (left[-1] > 0) == (right[0] > 0):
        return (*left[:-1], left[-1] + right[0], *right[1:])
    return left + right


def part(word: Word, start: int, count: int) -> Word:
    """`count` wires from `start` on."""
    rest = after(word, start)
    return after(rest[::-1], width(rest) - count)[::-1]


def after(word: Word, count: int) -> Word:
    """What is left without the first `count` wires."""
    for at, run in enumerate(word):
        if count < abs(run):
            return (run - count if run > 0 else run + count, *word[at + 1 :])
        count -= abs(run)
    return ()
