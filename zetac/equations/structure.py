"""Rules that rebracket a term and leave its diagram as it is, so that an equation comes to fit.

They are the equalities between words of wires, and the meanings of `@` and of a gate on many wires.
"""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate

from zetac.equations import words
from zetac.equations.axioms import exact_binder
from zetac.equations.gates import unfolds
from zetac.equations.tree import (
    Apply,
    Bind,
    Gate,
    Hadamard,
    Pair,
    Placed,
    Term,
    Unit,
    Use,
    Variable,
    composed,
    identity,
    is_copied_by,
    is_rotation,
    is_run,
    is_stage,
    parts_of,
    replace,
    rotation,
    substitute,
    tuple_of,
)
from zetac_passes.phase import ZERO


def curry(node: Apply, keep_phase: bool) -> Term | None:
    """(βx. M) ⟨N, P⟩ ≡ (βx. M) N P ≡ (βx. M P) N, if N has the type of x."""
    function, halves = node.function, None
    if isinstance(function, Apply):
        binder = exact_binder(function)
        if binder is None or is_rotation(binder):
            return None
        halves = function.argument, node.argument
    elif isinstance(function, Bind) and function.variable.width < node.argument.width:
        binder = function
        if not is_rotation(binder):
            halves = _cut(node.argument, binder.variable.width, slicing=binder.basis is None)
    if halves is None:
        return None
    assert binder
    body = Apply(binder.body, halves[1])
    return Apply(Bind(binder.basis, binder.phase, binder.variable, body), halves[0])


def uncurry(node: Apply, keep_phase: bool) -> Term | None:
    """M N P ≡ M ⟨N, P⟩, for registers N and P that `curry` cannot hand to a binder."""
    call = node.function
    if not isinstance(call, Apply) or exact_binder(call):
        return None
    if not (words.is_register(call.argument.word) and words.is_register(node.argument.word)):
        return None
    return Apply(call.function, Pair(call.argument, node.argument))


def split(node: Apply, keep_phase: bool) -> Term | None:
    """(βx. M) ⟨N, P⟩ ≡ (βy. (βz. M[x := ⟨y, z⟩]) P) N, where an equation can then take a part."""
    binder, argument = node.function, node.argument
    if not isinstance(binder, Bind) or (spare := binder.variable.width - argument.width) < 0:
        return None
    if is_rotation(binder) or not (spare or isinstance(argument, Pair)):
        return None
    parts = list(parts_of(argument))
    if (
        binder.basis is not None
        and not isinstance(binder.body, Unit)
        and not any(is_copied_by(binder.basis, part) for part in parts)
    ):
        return None
    values = [part for part in parts if part.width]
    types = [value.word for value in values]
    types += [words.after(binder.variable.word, argument.width)] * bool(spare)
    pieces = _divided(binder.variable, types)
    body = binder.body
    if spare:
        body = Bind(binder.basis, binder.phase, pieces.pop(), body)
    for piece, value in zip(reversed(pieces), reversed(values), strict=True):
        body = Apply(Bind(binder.basis, binder.phase, piece, body), value)
    return tuple_of([*(part for part in parts if not part.width), body])


def spread(node: Apply, keep_phase: bool) -> Term | None:
    """F ⟨N, P⟩ ≡ ⟨F N, F P⟩, for an H or a rotation, which acts on each wire."""
    function, argument = node.function, node.argument
    if not (isinstance(argument, Pair) and _is_wirewise(function) and is_stage(node)):
        return None

    def on(part: Term) -> Term:
        if not part.width:
            return part
        if isinstance(function, Bind):
            return Apply(rotation(function.basis, function.phase, part.word), part)
        return Apply(Hadamard(part.width), part)

    return tuple_of([on(part) for part in parts_of(argument)])


def enter(node: Apply, keep_phase: bool) -> Term | None:
    """⟨M, P⟩ N ≡ ⟨M N, P⟩: an argument meets the first wires of a tuple."""
    pair, argument = node.function, node.argument
    if not isinstance(pair, Pair):
        return None
    if not pair.left.width:
        return Pair(pair.left, Apply(pair.right, argument))
    if argument.width <= pair.left.width:
        return Pair(Apply(pair.left, argument), pair.right)
    if (halves := _cut(argument, pair.left.width)) is None:
        return None
    return Pair(Apply(pair.left, halves[0]), Apply(pair.right, halves[1]))


def hoist(node: Apply, keep_phase: bool) -> Term | None:
    """M ⟨S, N⟩ ≡ ⟨S, M N⟩, if S has no wires."""
    argument, closed = node.argument, []
    while isinstance(argument, Pair) and not (argument.left.width and argument.right.width):
        left, right = argument.left, argument.right
        closed.append(right if left.width else left)
        argument = left if left.width else right
    return Pair(tuple_of(closed), Apply(node.function, argument)) if closed else None


def unplace(node: Placed, keep_phase: bool) -> Term | None:
    """F @ 0..n ≡ F on n wires, and id @ w ≡ id."""
    body = node.body
    if isinstance(body, Bind) and body.basis is None and body.returns_its_variable:
        return identity(node.word[1:])
    return body if body.word == node.word and is_run(node.wires) else None


def place(node: Apply, keep_phase: bool) -> Term | None:
    """(F @ i) ⟨…, N, …⟩ ≡ ⟨…, F N, …⟩. A gate on several wires goes in only to be unfolded."""
    placed, register = node.function, node.argument
    if not (isinstance(placed, Placed) and isinstance(register, Pair) and is_stage(node)):
        return None
    function, wires = placed.body, placed.wires
    if is_run(wires) and (len(wires) == 1 or _is_open(function)):
        if (thirds := _around(register, wires[0], len(wires))) is None:
            return None
        before, middle, behind = thirds
        return tuple_of([*before, Apply(function, middle), *behind])
    parts = [_part_at(register, wire) for wire in wires]
    if any(part.width > 1 for part in parts):
        return None
    if not (unfolds(function, parts) if isinstance(function, Gate) else _is_wirewise(function)):
        return None
    results = [Variable("q", (1,)) for _ in parts]
    for part, result in zip(parts, results, strict=True):
        replace(part, lambda result=result: Use(result))  # type: ignore[misc]
    body: Term = register
    for result in reversed(results):
        body = Bind(None, ZERO, result, body)
    return Apply(body, Apply(function, tuple_of(parts)))


def gather(node: Apply, keep_phase: bool) -> Term | None:
    """F @ w >> … >> G @ w ≡ (F >> G) @ w >> …, if nothing between them touches w.

    It takes a whole run of `@` stages at once, from the last, so that a long run is read once.
    """
    if _placed_stage(node) is None or _placed_stage(node.parent):
        return None
    run: list[Placed] = []
    start: Term = node
    while stage := _placed_stage(start):
        run.append(stage[0])
        start = stage[1]
    groups: list[list[Placed]] = []
    latest: dict[int, list[Placed]] = {}
    for placed in reversed(run):
        group = latest.get(placed.wires[0])
        if (
            group is None
            or group[0].wires != placed.wires
            or not (_is_open(group[0].body) and _is_open(placed.body))
            or any(latest[wire] is not group for wire in placed.wires)
        ):
            groups.append(group := [])
            latest.update(dict.fromkeys(placed.wires, group))
        group.append(placed)
    if len(groups) == len(run):
        return None
    for first, *rest in groups:
        if rest:
            body = composed([placed.body for placed in (first, *rest)], (len(first.wires),))
            first = Placed(body, first.wires, node.width)
        start = Apply(first, start)
    return start


def _placed_stage(term: Term) -> tuple[Placed, Term] | None:
    if is_stage(term) and isinstance(term.function, Placed):
        return term.function, term.argument
    return None


def _is_wirewise(function: Term) -> bool:
    return isinstance(function, Hadamard) or is_rotation(function)


def _is_open(function: Term) -> bool:
    """Whether the equations can see into it, as they cannot into a gate's name or a `ctrl`."""
    return isinstance(function, Hadamard | Bind | Pair)


def _divided(variable: Variable, types: list[words.Word]) -> list[Variable]:
    """Replaces the variable by a tuple of new ones."""
    pieces = [Variable(f"{variable.hint}{k}", word) for k, word in enumerate(types)]
    starts = [0, *accumulate(piece.width for piece in pieces)]

    def of_pieces(use: Use) -> Term:
        found, at, stop = [], use.start, use.start + use.width
        k = bisect_right(starts, at) - 1
        while at < stop:
            width = min(stop, starts[k + 1]) - at
            found.append(Use(pieces[k], at - starts[k], width))
            at, k = at + width, k + 1
        return tuple_of(found)

    substitute(variable, of_pieces)
    return pieces


def _part_at(term: Term, wire: int) -> Term:
    while isinstance(term, Pair):
        skipped = term.left.width
        term, wire = (term.left, wire) if wire < skipped else (term.right, wire - skipped)
    return term


def _sides(term: Term, count: int) -> tuple[list[Term], list[Term], int]:
    """The parts before wire `count`, those from there on, and how far into the next it falls."""
    before, behind = [], []
    while isinstance(term, Pair) and 0 < count < term.width:
        if count <= term.left.width:
            behind.append(term.right)
            term = term.left
        else:
            before.append(term.left)
            count -= term.left.width
            term = term.right
    if count == term.width:
        return [*before, term], behind[::-1], 0
    return before, [term, *behind[::-1]], count


def _cut(term: Term, count: int, slicing: bool = False) -> tuple[Term, Term] | None:
    """The first `count` wires and the rest. Only a variable is cut in two, if `slicing`."""
    before, behind, inside = _sides(term, count)
    if inside:
        part = behind[0]
        if not (slicing and isinstance(part, Use) and words.is_register(part.word)):
            return None
        part.forget()
        before.append(part.part(0, inside))
        behind[0] = part.part(inside, part.width - inside)
    return tuple_of(before), tuple_of(behind)


def _around(term: Term, start: int, width: int) -> tuple[list[Term], Term, list[Term]] | None:
    """The parts before some wires, those wires as one term, and the parts behind them."""
    if _sides(term, start)[2] or _sides(term, start + width)[2]:
        return None
    before, rest, _ = _sides(term, start)
    middle, behind, _ = _sides(tuple_of(rest), width)
    return before, tuple_of(middle), behind
