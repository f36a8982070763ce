"""Shortest words for the Clifford gates on one wire."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from zetac_passes.circuit import Circuit, Gate, Op
from zetac_passes.phase import EIGHTHS, ZERO, Phase

_Matrix = tuple[complex, ...]  # two by two, row by row
_Letter = tuple[Op, Phase]
_Word = tuple[_Letter, ...]

_ROOT = 0.5**0.5
_LETTERS: dict[_Letter, _Matrix] = {
    **{(Op.P, EIGHTHS[k]): (1, 0, 0, EIGHTHS[k].exp()) for k in (2, 4, 6)},
    (Op.X, ZERO): (0, 1, 1, 0),
    (Op.H, ZERO): (_ROOT, _ROOT, _ROOT, -_ROOT),
}


def shorten_words(circuit: Circuit) -> Circuit:
    """The matrix is unchanged, phase included, and no run of one-qubit Cliffords is longer."""
    gates: list[Gate] = []
    runs: dict[int, list[Gate]] = {}
    phase = circuit.phase

    def flush(qubit: int) -> Phase:
        run = runs.pop(qubit)
        if len(run) > 1:
            word, shift = _shortest(tuple((gate.op, gate.phase) for gate in run))
            if len(word) < len(run):
                gates.extend(Gate(op, (qubit,), angle) for op, angle in word)
                return shift
        gates.extend(run)
        return ZERO

    for gate in circuit.gates:
        if len(gate.qubits) == 1 and gate.phase.is_clifford:
            runs.setdefault(gate.qubits[0], []).append(gate)
            continue
        for qubit in gate.qubits:
            if qubit in runs:
                phase += flush(qubit)
        gates.append(gate)
    for qubit in list(runs):
        phase += flush(qubit)
    return replace(circuit, gates=gates, phase=phase)


def _shortest(word: _Word) -> tuple[_Word, Phase]:
    best: _Word = ()
    phase = ZERO
    for letter in word:
        best, shift = _extended(best, letter)
        phase += shift
    return best, phase


@cache
def _extended(word: _Word, letter: _Letter) -> tuple[_Word, Phase]:
    return _table()[_key(_matrix((*word, letter)))]


@cache
def _table() -> dict[_Matrix, tuple[_Word, Phase]]:
    """Each of the 192 matrices as a shortest word times a phase."""
    table: dict[_Matrix, tuple[_Word, Phase]] = {}
    words: list[_Word] = [()]
    for word in words:
        matrix = _matrix(word)
        if _key(matrix) not in table:
            table |= {_key(tuple(p.exp() * x for x in matrix)): (word, p) for p in EIGHTHS}
            words += [(*word, letter) for letter in _LETTERS]
    return table


def _matrix(word: _Word) -> _Matrix:
    a, b, c, d = 1 + 0j, 0j, 0j, 1 + 0j
    for letter in word:
        e, f, g, h = _LETTERS.get(letter, (1, 0, 0, 1))  # P(0) is the one that is missing
        a, b, c, d = e * a + f * c, e * b + f * d, g * a + h * c, g * b + h * d
    return a, b, c, d


def _key(matrix: _Matrix) -> _Matrix:
    return tuple(complex(round(x.real, 3), round(x.imag, 3)) for x in matrix)
