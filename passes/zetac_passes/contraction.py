"""A diagram's matrix by plain tensor contraction. It applies no ZX rule, so it can judge them."""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zetac_passes.diagram import Diagram, Kind
from zetac_passes.errors import TooLargeError

Array = NDArray[np.complex128]
_Factor = tuple[tuple[int, ...], Array]  # its axes, and its entries

MOST_WIDTH = 24
_SIGNS = np.array([[1, 1], [1, -1]], dtype=np.complex128)
_SAME = np.eye(2, dtype=np.complex128)
# A sum this far below its own terms is rounding error, and not a value.
_CANCELLED = 2e-14
_TINY = 1e-6  # the square of a smaller angle comes close to that
_SLICE = 1 << 20


class Contracted(NamedTuple):
    """The map is `matrix` · 2^log2. The largest entry has size 1, unless all are 0."""

    matrix: Array
    log2: float

    def normalise(self) -> Array:
        """Scales the matrix, in place, to make its longest column a unit vector, and returns it."""
        matrix = self.matrix
        squares = sum(np.einsum("ij,ij->j", part, part) for part in (matrix.real, matrix.imag))
        matrix /= math.sqrt(np.max(squares)) or 1
        return matrix


def contract(diagram: Diagram, most_width: int = MOST_WIDTH, most_work: float = 2e10) -> Contracted:
    """Rows are outputs. Parameters must be bound.

    Raises TooLargeError, before any arithmetic, if every order tried needs a tensor of more than
    `most_width` indices or more than `most_work` multiplications.
    """
    if len(diagram.inputs) + len(diagram.outputs) > most_width:
        raise TooLargeError(f"the matrix has more than {most_width} wires")
    network = _Network.of(diagram)
    order = _plan(network, most_width, most_work)
    shape = (2 ** len(diagram.outputs), 2 ** len(diagram.inputs))
    tensor, log2 = _execute(network, order)
    log2 += diagram.scalar.log2
    if log2 == -math.inf:
        return Contracted(np.zeros(shape, np.complex128), log2)
    tensor *= diagram.scalar.phase.exp()
    return Contracted(tensor.reshape(shape), log2)


def is_zero_beyond_doubt(diagram: Diagram, found: Contracted) -> bool:
    """A tiny angle can leave a matrix that is smaller than the rounding, and yet not zero."""
    return found.log2 == -math.inf and not any(p.is_nearly_eighth(_TINY) for p in diagram.phases)


@dataclass
class _Network:
    """A sum over one bit for each spider of a product of small factors."""

    factors: list[_Factor]
    inner: list[int]  # the bits that are summed over, in the order written
    outer: list[int]  # the bits of the result, most significant first
    log2: float

    @staticmethod
    def of(diagram: Diagram) -> _Network:
        kinds = diagram.kinds
        bit = list(range(len(kinds)))

        def find(v: int) -> int:
            while bit[v] != v:
                bit[v] = bit[bit[v]]
                v = bit[v]
            return v

        # A spider's bit is in its own basis, so an edge either equates two bits or is an H.
        crossing, pinned = [], []
        for a, b, hadamard in diagram.edges:
            if hadamard ^ (kinds[a] is Kind.X) ^ (kinds[b] is Kind.X):
                crossing.append((a, b))
            elif Kind.BOUNDARY in (kinds[a], kinds[b]):
                pinned.append((a, b))
            else:
                low, high = sorted((find(a), find(b)))
                bit[high] = low
        weights: dict[int, complex] = {}
        for v, kind in enumerate(kinds):
            if kind is not Kind.BOUNDARY:
                weights[find(v)] = weights.get(find(v), 1) * diagram.phases[v].exp()
        factors: list[_Factor] = []
        for a, b in crossing:
            if find(a) == find(b):
                weights[find(a)] *= -1
            else:
                factors.append(((find(a), find(b)), _SIGNS))
        factors += [((find(a), find(b)), _SAME) for a, b in pinned]
        factors += [((v,), np.array([1, w], np.complex128)) for v, w in weights.items()]
        outer = diagram.outputs[::-1] + diagram.inputs[::-1]
        return _Network(factors, sorted(weights), outer, -len(crossing) / 2)

    def neighbours(self) -> dict[int, set[int]]:
        neighbours: dict[int, set[int]] = {v: set() for v in self.inner + self.outer}
        for bits, _ in self.factors:
            if len(bits) == 2:
                neighbours[bits[0]].add(bits[1])
                neighbours[bits[1]].add(bits[0])
        return neighbours


def _plan(network: _Network, most_width: int, most_work: float) -> list[int]:
    """The cheapest of three elimination orders: fewest neighbours first, and a sweep each way."""
    best = None
    for direction in (0, 1, -1):
        if found := _eliminate(network, direction, most_width, most_work):
            best, most_work = found
            if most_work < 2000 * (len(network.inner) + 1):
                break
    if best is None:
        raise TooLargeError(f"contraction needs a tensor of more than {most_width} wires")
    return best


def _eliminate(
    network: _Network, direction: int, most_width: int, most_work: float
) -> tuple[list[int], float] | None:
    """A sweep takes a bit out of turn only if that makes no tensor larger than one it has."""
    neighbours = network.neighbours()
    left = set(network.inner)

    def rank(v: int) -> tuple[int, int, int]:
        around = neighbours[v]
        if not direction:
            return len(around), v, v
        free = len(around) <= 2 or (
            len(around) <= most_width
            and sum(len(around - neighbours[u]) - 1 for u in around) <= len(around)
        )
        return not free, direction * v, v

    heap = sorted(map(rank, left))
    order, work = [], 0.0
    while heap:
        entry = heapq.heappop(heap)
        v = entry[2]
        if v not in left:
            continue
        if (current := rank(v)) > entry:
            heapq.heappush(heap, current)
            continue
        left.remove(v)
        around = neighbours.pop(v)
        if len(around) > most_width or (work := work + 2.0 ** (len(around) + 1)) > most_work:
            return None
        order.append(v)
        for u in around:
            neighbours[u] |= around
            neighbours[u] -= {u, v}
        for u in around & left:
            heapq.heappush(heap, rank(u))
    return order, work


def _execute(network: _Network, order: list[int]) -> tuple[Array, float]:
    """Bucket elimination, rescaling as it goes so that long diagrams do not underflow."""
    turn = {v: k for k, v in enumerate(order + network.outer)}
    buckets: list[list[_Factor]] = [[] for _ in range(len(order) + 1)]

    def file(turns: tuple[int, ...], tensor: Array) -> None:
        buckets[min((*turns[:1], len(order)))].append((turns, tensor))

    for bits, tensor in network.factors:
        # The two-bit factors are symmetric, so sorting their axes needs no transpose.
        file(tuple(sorted(turn[v] for v in bits)), tensor)
    log2 = network.log2
    for k in range(len(order)):
        turns, total, largest_term = _summed(buckets[k])
        buckets[k] = []
        largest = _largest(total)
        if largest <= _CANCELLED * largest_term:
            return total, -math.inf
        log2 += math.log2(largest)
        total /= largest
        file(turns, total)
    _, result = _multiply(buckets[-1])
    largest = _largest(result)
    if largest <= _CANCELLED:
        return result, -math.inf
    result /= largest
    return result, log2 + math.log2(largest)


def _summed(factors: list[_Factor]) -> tuple[tuple[int, ...], Array, float]:
    """The product summed over the first axis, which all factors share, and its largest term."""
    axes, total = _multiply([(turns[1:], tensor[0]) for turns, tensor in factors])
    _, other = _multiply([(turns[1:], tensor[1]) for turns, tensor in factors])
    largest_term = max(_largest(total), _largest(other))
    total += other
    return axes, total, largest_term


def _largest(tensor: Array) -> float:
    """A slice at a time, since the widest tensors leave no room for a copy."""
    flat = tensor.reshape(-1)
    return max(float(np.abs(flat[k : k + _SLICE]).max()) for k in range(0, len(flat), _SLICE))


def _multiply(factors: list[_Factor]) -> _Factor:
    """The elementwise product of factors whose axes are in ascending order, smallest first."""
    axes = tuple(sorted({axis for turns, _ in factors for axis in turns}))
    product = np.ones((1,) * len(axes), np.complex128)
    for turns, tensor in sorted(factors, key=lambda factor: len(factor[0])):
        spread = tensor.reshape([2 if axis in turns else 1 for axis in axes])
        is_whole = product.size == 1 << len(axes)
        product = np.multiply(product, spread, out=product if is_whole else None)
    return axes, product
