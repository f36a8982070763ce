"""Random well-typed ζ programs, each with its matrix.

The matrix comes from the definitions of the calculus and from Qiskit's gates, by plain tensor
contraction. It shares no code with the front end. A type is a string of signs: "--+" is 2 → 1.
"""

import math
import random
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st
from qiskit.circuit import library

from support.judges import VALUES

HADAMARD = np.array([[1, 1], [1, -1]]) / math.sqrt(2)
EIGHTHS = [(f"{k}π/4", k * math.pi / 4) for k in (1, 2, 3, 4, 4, 6, 7)]
ODD = [("π/3", math.pi / 3), ("-π/8", -math.pi / 8), ("0.3", 0.3), ("-0.3", -0.3), ("2", 2.0)]
ODD += [("1e-7", 1e-7), ("π/2 + 1e-4", math.pi / 2 + 1e-4), ("123456.789", 123456.789)]
A, B = VALUES["a"], VALUES["b"]
SYMBOLIC = [("a", A), ("-a", -A), ("2*b + π/4", 2 * B + math.pi / 4), ("a - b/2", A - B / 2)]

STATES = {"zero": [1, 0], "one": [0, 1], "plus": [1, 1], "minus": [1, -1]}
ANY_WIDTH = {name: name for name in ("H", "X", "Y", "Z", "S", "Sdg", "T", "Tdg")} | {"id": "I"}
ANY_WIDTH |= {"P": "Phase", "RX": "RX", "RY": "RY", "RZ": "RZ"}
FIXED = {
    2: {"CNOT": "CX", "CZ": "CZ", "SWAP": "Swap", "CP": "CPhase"},
    3: {"CCZ": "CCZ", "CCX": "CCX"},
}
WITH_ANGLE = ("P", "RX", "RY", "RZ", "CP")
ARGUMENTS = ["+", "+", "+", "++", "-+", "-+", "-+", "-++", "--+", "-", ""]


class Case(NamedTuple):
    """`matrix` is right up to a positive factor, with the parameters at `judges.VALUES`."""

    source: str
    matrix: np.ndarray


def random_case(
    rng, most_inputs=3, most_outputs=3, *, depth=4, odd=True, symbolic=False, zero=False
):
    """`odd` allows angles beyond the multiples of π/4, and `zero` a matrix that is zero."""
    while True:
        signs = ["-"] * rng.randint(0, most_inputs) + ["+"] * rng.randint(0, most_outputs)
        if rng.random() < 0.2:
            rng.shuffle(signs)
        maker = _Maker(rng, EIGHTHS + ODD * odd + SYMBOLIC * symbolic * 2)
        text, wires = maker.term("".join(signs), [], [], depth)
        matrix = maker.network.matrix(wires, signs)
        if matrix is not None and (zero or matrix.any()):
            lines = ["param a, b"] * symbolic + maker.definitions
            return Case("\n".join([*lines, f"def main = {text}"]) if lines else text, matrix)


def random_program(rng, most_inputs=3, most_outputs=3, **options):
    return random_case(rng, most_inputs, most_outputs, **options).source


def cases(most_inputs=3, most_outputs=3, **options):
    def make(seed, depth):
        chosen = {"depth": depth} | options
        return random_case(random.Random(seed), most_inputs, most_outputs, **chosen)

    return st.builds(make, st.integers(0, 2**32), st.integers(2, 5))


def programs(most_inputs=3, most_outputs=3, **options):
    return cases(most_inputs, most_outputs, **options).map(lambda case: case.source)


def dual(signs):
    return signs.translate(str.maketrans("+-", "-+"))


def type_text(signs):
    inputs = len(signs) - len(signs.lstrip("-"))
    if inputs:
        return f"({inputs} → {type_text(signs[inputs:])})"
    outputs = len(signs) - len(signs.lstrip("+"))
    return f"({outputs} ⊗ {type_text(signs[outputs:])})" if signs[outputs:] else str(outputs)


@cache
def gate_matrix(name, *angles):
    return getattr(library, name + "Gate")(*angles).to_matrix()


class _Network:
    """Tensors whose legs are labelled. A label is open, or is shared by exactly two legs."""

    def __init__(self):
        self.tensors = []
        self._labels = count()

    def add(self, tensor):
        legs = [next(self._labels) for _ in range(np.ndim(tensor))]
        self.tensors.append((np.asarray(tensor, complex), legs.copy()))
        return legs

    def join(self, first, second):
        self.tensors += [(np.eye(2), [a, b]) for a, b in zip(first, second, strict=True)]

    def spider(self, basis, angle, legs):
        """As a chain of three-legged ones, to keep every tensor small."""
        states = np.eye(2) if basis == "ζ" else HADAMARD
        ends = self.add(states[0] + np.exp(1j * angle) * states[1])
        while len(ends) < legs:
            ends += self.copy(basis, ends.pop())
        if not legs:
            self.join(ends, self.add(states[0] + states[1]))
        return ends[:legs]

    def copy(self, basis, end):
        states = np.eye(2) if basis == "ζ" else HADAMARD
        first, *others = self.add(np.einsum("ka,kb,kc->abc", states, states, states))
        self.join([end], [first])
        return others

    def gate(self, matrix):
        """Its inputs and then its outputs, qubit 0 first."""
        outputs, inputs = (size.bit_length() - 1 for size in matrix.shape)
        legs = self.add(matrix.reshape((2,) * (inputs + outputs)))
        return legs[outputs:][::-1] + legs[:outputs][::-1]

    def matrix(self, wires, signs):
        """None if it is too costly, or so nearly zero that rounding would decide."""
        tensors = dict(enumerate(self.tensors))
        holders = {}
        for key, (_, legs) in tensors.items():
            for leg in legs:
                holders.setdefault(leg, []).append(key)
        while pairs := [tuple(keys) for keys in holders.values() if len(keys) == 2]:
            a, b = min(pairs, key=lambda p: len({*tensors[p[0]][1]} ^ {*tensors[p[1]][1]}))
            (first, left), (second, right) = tensors[a], tensors.pop(b)
            shared = [leg for leg in left if leg in right]
            legs = [leg for leg in left + right if leg not in shared]
            if len(legs) > 16:
                return None
            axes = [left.index(leg) for leg in shared], [right.index(leg) for leg in shared]
            product = np.tensordot(first, second, axes)
            if (largest := np.abs(product).max()) < 1e-4:
                shape = 2 ** signs.count("+"), 2 ** signs.count("-")
                return np.zeros(shape, complex) if largest < 1e-15 else None
            tensors[a] = product / largest, legs
            for leg in shared:
                del holders[leg]
            for leg in legs:
                holders[leg] = [a if key == b else key for key in holders[leg]]
        result, legs = np.ones(()), []
        for tensor, more in tensors.values():
            result, legs = np.multiply.outer(result, tensor), legs + more
        order = [
            w for side in "+-" for w, s in zip(wires[::-1], signs[::-1], strict=True) if s == side
        ]
        return result.transpose([legs.index(wire) for wire in order]).reshape(
            2 ** signs.count("+"), -1
        )


class _Variable(NamedTuple):
    """`ends` are the loose legs of a shared variable's spiders, or a linear one's wires."""

    name: str
    signs: str
    basis: str
    ends: list


class _Maker:
    """Each method returns a term's text and its wires. A term uses each of `owed` exactly once."""

    def __init__(self, rng, angles):
        self.rng, self.angles = rng, angles
        self.network = _Network()
        self.definitions = []
        self._names = count()

    def term(self, signs, scope, owed, depth):
        rng = self.rng
        if len(owed) == 1 and owed[0].signs == signs and rng.random() < 0.7:
            return owed[0].name, owed[0].ends
        if depth <= 0 or (not owed and rng.random() < 0.1):
            return self.sharing(signs, scope, owed) if owed else self.leaf(signs, scope)
        forms = [self.redex, self.redex, self.pair, self.pair]
        forms += [self.binder] * (4 if signs.startswith("-") else len(signs) > 1)
        forms += [self.gate_applied] * 2 * (signs == "+" * len(signs) != "")
        forms += [self.call] * 5 * bool(self.callable(signs, scope))
        forms += [self.pipeline] * 2 * (signs == "".join(sorted(signs, reverse=True)) != "")
        forms += [self.defined] * (not owed)
        return rng.choice(forms)(signs, scope, owed, depth - 1)

    def leaf(self, signs, scope):
        rng, inputs = self.rng, signs.count("-")
        places = [
            (v, k) for v in scope for k in range(len(v.signs)) if v.signs[k:].startswith(signs)
        ]
        if signs and places and rng.random() < 0.85:
            return self.use(*rng.choice(places), len(signs))
        if signs == "+" and rng.random() < 0.4:
            name = rng.choice(list(STATES))
            return name, self.network.add(STATES[name])
        if signs == "-" * inputs + "+" * inputs != "":
            text, matrix = self.unitary(inputs, 2)
            return f"({text} : {type_text(signs)})", self.network.gate(matrix)
        if len(set(signs)) > 1:
            return self.pair(signs, scope, [], 0)
        if not signs and rng.random() < 0.7:
            return "*" if rng.random() < 0.5 else "⟨⟩", []
        basis, (script, angle) = rng.choice("ζξ"), self.script()
        text = f"{basis}{script}_{len(signs) - 2 * inputs}"
        return text, self.network.spider(basis, angle, len(signs))

    def use(self, variable, start, width):
        wires = []
        for k in range(start, start + width):
            variable.ends[k], wire = self.network.copy(variable.basis, variable.ends[k])
            wires.append(wire)
        index = f"[{start}]" if width == 1 else f"[{start}..{start + width}]"
        return variable.name + index * (width < len(variable.signs)), wires

    def script(self):
        text, angle = self.rng.choice(self.angles)
        return (f"^({text})", angle) if self.rng.random() < 0.6 else ("", 0)

    def divided(self, owed):
        first = [variable for variable in owed if self.rng.random() < 0.5]
        return first, [variable for variable in owed if variable not in first]

    def pair(self, signs, scope, owed, depth):
        cut = self.rng.randint(1, len(signs) - 1) if len(signs) > 1 else self.rng.randint(0, 1)
        parts = zip((signs[:cut], signs[cut:]), self.divided(owed), strict=True)
        (a, left), (b, right) = [self.term(part, scope, due, depth) for part, due in parts]
        return f"⟨{a}, {b}⟩", left + right

    def bound(self, taken, signs, scope, owed, depth, basis):
        """A binder's head, pattern and body, and all its wires."""
        script, angle = self.script() if basis else ("", 0)
        cut = self.rng.randint(0, len(taken))
        parts = [taken[:cut], taken[cut:]] if 0 < cut < len(taken) else [taken]
        variables, parameter = [], []
        for part in parts:
            legs = [self.network.spider(basis or "ζ", angle, 2) for _ in part]
            parameter += [first for first, _ in legs]
            variables.append(_Variable(f"x{next(self._names)}", part, basis, [e for _, e in legs]))
        inner = (scope + variables, owed) if basis else (scope, owed + variables)
        body, wires = self.term(signs, *inner, depth)
        for variable in variables if basis else ():
            for end in variable.ends:
                self.network.join([end], self.network.spider(basis, 0, 1))
        names = ", ".join(f"{variable.name}:{type_text(variable.signs)}" for variable in variables)
        return basis + script, f"⟨{names}⟩" if len(parts) > 1 else names, body, parameter + wires

    def binder(self, signs, scope, owed, depth):
        cut, basis = self.rng.randint(1, min(len(signs), 2)), self.rng.choice(["ζ", "ξ", ""])
        head, pattern, body, wires = self.bound(
            dual(signs[:cut]), signs[cut:], scope, owed, depth, basis
        )
        return f"({head or 'λ'} {pattern}. {body})", wires

    def applied(self, function, wires, taken, scope, owed, depth):
        argument, given = self.term(taken, scope, owed, depth)
        self.network.join(wires[: len(taken)], given)
        return function(argument), wires[len(taken) :]

    def redex(self, signs, scope, owed, depth):
        taken, basis = self.rng.choice(ARGUMENTS), self.rng.choice(["ζ", "ζ", "ξ", "ξ", ""])
        inside, outside = self.divided(owed)
        head, pattern, body, wires = self.bound(taken, signs, scope, inside, depth, basis)
        forms = [
            lambda value: f"(let {head} {pattern} = {value} in {body})",
            lambda value: f"(({head or 'λ'} {pattern}. {body}) ({value}))",
        ]
        return self.applied(self.rng.choice(forms), wires, taken, scope, outside, depth)

    def sharing(self, signs, scope, owed):
        """Pays a linear variable by sharing it."""
        variable, basis = owed[0], self.rng.choice("ζξ")
        head, pattern, body, wires = self.bound(variable.signs, signs, scope, owed[1:], 0, basis)
        self.network.join(wires[: len(variable.ends)], variable.ends)
        return f"(let {head} {pattern} = {variable.name} in {body})", wires[len(variable.ends) :]

    def callable(self, signs, scope):
        return [
            v
            for v in scope
            if v.signs.endswith(signs) and v.signs[: -len(signs) or None][:1] == "-"
        ]

    def call(self, signs, scope, owed, depth):
        variable = self.rng.choice(self.callable(signs, scope))
        name, wires = self.use(variable, 0, len(variable.signs))
        taken = dual(variable.signs[: len(variable.signs) - len(signs)])
        return self.applied(lambda value: f"({name} ({value}))", wires, taken, scope, owed, depth)

    def gate_applied(self, signs, scope, owed, depth):
        text, matrix = self.unitary(len(signs), 1)
        wires = self.network.gate(matrix)
        return self.applied(lambda value: f"({text} ({value}))", wires, signs, scope, owed, depth)

    def pipeline(self, signs, scope, owed, depth):
        """Two functions in sequence or side by side."""
        rng, inputs, outputs = self.rng, signs.count("-"), signs.count("+")
        in_sequence, m, n = rng.random() < 0.6, rng.randint(0, inputs), rng.randint(0, outputs)
        middle = rng.randint(1, 2)
        shapes = (
            [(inputs, middle), (middle, outputs)]
            if in_sequence
            else [(m, n), (inputs - m, outputs - n)]
        )
        texts, sides = [], []
        for (taken, given), due in zip(shapes, self.divided(owed), strict=True):
            text, wires = self.term("-" * taken + "+" * given, scope, due, depth)
            texts.append(f"({text} : {taken} → {given})")
            sides += [wires[:taken], wires[taken:]]
        if not in_sequence:
            return f"({texts[0]} ⊗ {texts[1]})", sides[0] + sides[2] + sides[1] + sides[3]
        self.network.join(sides[1], sides[2])
        text = f"({texts[0]} >> {texts[1]})" if rng.random() < 0.5 else f"({texts[1]} ∘ {texts[0]})"
        return text, sides[0] + sides[3]

    def defined(self, signs, scope, owed, depth):
        text, wires = self.term(signs, [], [], depth)
        name = f"d{next(self._names)}"
        self.definitions.append(f"def {name} = {text}")
        return name, wires

    def unitary(self, width, depth):
        """A closed unitary, which may be generic, and its matrix at that width."""
        rng = self.rng
        form = rng.choice(["gate"] * 4 + ["at", "repeat", "adj", "ctrl"] * depth)
        if form == "gate" or (width == 1 and form in ("at", "ctrl")):
            fixed = width in FIXED and rng.random() < 0.7
            name, gate = rng.choice(list((FIXED[width] if fixed else ANY_WIDTH).items()))
            text, *angle = rng.choice(self.angles) if name in WITH_ANGLE else ("",)
            matrix = np.ones((1, 1))
            for _ in range(1 if fixed else width):
                matrix = np.kron(matrix, gate_matrix(gate, *angle))
            return name + f"[{text}]" * bool(text), matrix
        if form == "ctrl":
            text, matrix = self.unitary(width - 1, 0)
            idle = np.kron(np.eye(len(matrix)), np.diag([1, 0]))
            return f"ctrl[{text}]", idle + np.kron(matrix, np.diag([0, 1]))
        if form == "at":
            wires = rng.sample(range(width), rng.randint(1, min(width, 2)))
            text, matrix = self.unitary(len(wires), depth - 1)
            return f"({text} @ ({', '.join(map(str, wires))}))", _placed(matrix, wires, width)
        text, matrix = self.unitary(width, depth - 1)
        if form == "adj":
            return f"adj[{text}]", matrix.conj().T
        return f"repeat[3, {text}]", matrix @ matrix @ matrix


def _placed(matrix, wires, width):
    result = np.zeros((2**width, 2**width), complex)
    others = ~sum(1 << wire for wire in wires)
    for row, column in np.ndindex(result.shape):
        if row & others == column & others:
            inner = (sum((k >> w & 1) << i for i, w in enumerate(wires)) for k in (row, column))
            result[row, column] = matrix[tuple(inner)]
    return result
