"""The equations of the paper, each as a rewrite in the direction that simplifies.

A rule returns the term that replaces its node, or None, with nothing changed, if a side condition
fails. The matrix is kept up to a non-zero scalar. With `keep_phase`, as inside `ctrl`, a rule also
declines unless that scalar is positive. β is either basis, and γ is the other one.

The twelfth equation, that equal bodies make equal binders, is the walk in `rewriting`.
"""

from __future__ import annotations

from zetac.equations import words
from zetac.equations.tree import (
    Apply,
    Bind,
    Generator,
    Hadamard,
    Pair,
    Term,
    Unit,
    Use,
    Variable,
    identity,
    is_copied_by,
    is_rotation,
    other,
    parts_of,
    replace,
    rotation,
    substitute,
)
from zetac.syntax.terms import Basis
from zetac_passes.phase import PI, ZERO


def linear(node: Bind, keep_phase: bool) -> Term | None:
    """βx. M ≡ λx. M, if each wire of x is used once."""
    if node.basis is None or node.phase or not used_once(node.variable):
        return None
    return Bind(None, ZERO, node.variable, node.body)


def beta(node: Apply, keep_phase: bool) -> Term | None:
    """(λx. M) N ≡ M[x := N]. Only a variable can stand in for an x that is used in parts."""
    binder, argument = exact_binder(node), node.argument
    if binder is None or binder.basis is not None:
        return None
    if isinstance(argument, Use):
        rename(binder.variable, argument)
    elif len(binder.variable.uses) == 1:
        substitute(binder.variable, lambda _: argument)
    else:
        return None
    return binder.body


def eta(node: Bind, keep_phase: bool) -> Term | None:
    """λx. M x ≡ M, and likewise for a tuple of variables. Linearity keeps x out of M."""
    if node.basis is not None:
        return None
    argument: Term = next(iter(node.variable.uses))
    while isinstance(argument.parent, Pair) and argument.parent.left is argument:
        argument = argument.parent
    call = argument.parent
    is_bare = isinstance(call, Bind) and isinstance(argument, Pair)
    if not is_bare and not (isinstance(call, Apply) and call.argument is argument):
        return None
    inner: Term = node
    for part in parts_of(argument):
        if not (isinstance(inner, Bind) and inner.basis is None and isinstance(part, Use)):
            return None
        if part.variable is not inner.variable or not part.is_whole:
            return None
        inner = inner.body
    if inner is argument:
        return identity(argument.word)
    return call.function if inner is call and isinstance(call, Apply) else None


def copy(node: Apply, keep_phase: bool) -> Term | None:
    """(β^α x. M) γ^(aπ) ≡ M[x := γ^(aπ)]. It drops the phase aα."""
    binder, state = exact_binder(node), node.argument
    if binder is None or binder.basis is None or not isinstance(state, Generator):
        return None
    if not is_copied_by(binder.basis, state):
        return None
    basis, phase = state.basis, state.phase
    if keep_phase and binder.phase and phase:
        return None
    substitute(binder.variable, lambda _: Generator(basis, phase, 1))
    return binder.body


def absorb(node: Apply, keep_phase: bool) -> Term | None:
    """(β^α x. M) β^θ ≡ (βx. M) β^(θ+α). A state on n wires takes α from each."""
    binder, state = exact_binder(node), node.argument
    if binder is None or not binder.phase or not isinstance(state, Generator):
        return None
    if state.basis is not binder.basis:
        return None
    turned = Generator(state.basis, state.phase + binder.phase * state.width, state.legs)
    return Apply(Bind(binder.basis, ZERO, binder.variable, binder.body), turned)


def fuse(node: Apply, keep_phase: bool) -> Term | None:
    """(β^α x. M) ∘ β̂^θ ≡ β^(α+θ) x. M"""
    if (found := _after_rotation(node)) is None:
        return None
    binder, turn, argument = found
    if turn.basis is not binder.basis:
        return None
    phase = binder.phase + turn.phase
    return Apply(Bind(binder.basis, phase, binder.variable, binder.body), argument)


def pi(node: Apply, keep_phase: bool) -> Term | None:
    """(β^α x. M) ∘ γ̂^π ≡ β^-α x. M[x := γ̂^π x]. It drops the phase α on each wire."""
    if (found := _after_rotation(node)) is None:
        return None
    binder, flip, argument = found
    if flip.basis is binder.basis or flip.phase != PI or (keep_phase and binder.phase):
        return None
    if is_rotation(binder):
        # Two flips would pass each other for ever, so ξ̂^π goes last.
        if binder.phase == PI and binder.basis is Basis.X:
            return None
        return Apply(flip, Apply(rotation(binder.basis, -binder.phase, node.word), argument))
    substitute(binder.variable, lambda use: Apply(rotation(flip.basis, PI, use.word), use))
    return Apply(Bind(binder.basis, -binder.phase, binder.variable, binder.body), argument)


def colour(node: Apply, keep_phase: bool) -> Term | None:
    """(β^α x. M[x := H x]) ∘ H ≡ γ^α x. M. If M is only shares of x, one H after it will do."""
    outer = _under_hadamard(node)
    call = outer or node
    binder = exact_binder(call)
    if not isinstance(call, Apply) or binder is None or binder.basis is None:
        return None
    if (argument := _under_hadamard(call.argument)) is None:
        return None
    variable = binder.variable
    if outer:
        parts = list(parts_of(binder.body))
        if sum(part in variable.uses for part in parts) != len(parts):
            return None
        if len(parts) != len(variable.uses):
            return None
    elif all(_under_hadamard(use.parent) is use for use in variable.uses):
        for use in variable.uses:
            replace(use.parent, lambda use=use: use)  # type: ignore[misc]
    else:
        return None
    return Apply(Bind(other(binder.basis), binder.phase, variable, binder.body), argument)


def hadamard(node: Apply, keep_phase: bool) -> Term | None:
    """H β^α_n ≡ γ^α_n, for n > 0."""
    state = _under_hadamard(node)
    if not isinstance(state, Generator):
        return None
    return Generator(other(state.basis), state.phase, state.legs)


def involution(node: Apply, keep_phase: bool) -> Term | None:
    """H (H M) ≡ M"""
    inner = _under_hadamard(node)
    return inner and _under_hadamard(inner)


def unit(node: Pair, keep_phase: bool) -> Term | None:
    """⟨M, ⟨⟩⟩ ≡ M ≡ ⟨⟨⟩, M⟩"""
    if isinstance(node.right, Unit):
        return node.left
    return node.right if isinstance(node.left, Unit) else None


def exact_binder(node: Term) -> Bind | None:
    """The binder in `(βx. M) N`, if N has exactly the type of x."""
    if isinstance(node, Apply) and isinstance(binder := node.function, Bind):
        return binder if binder.variable.width == node.argument.width else None
    return None


def used_once(variable: Variable) -> bool:
    if len(variable.uses) > variable.width:
        return False
    covered = 0
    for start, width in sorted((use.start, use.width) for use in variable.uses):
        if start != covered:
            return False
        covered += width
    return covered == variable.width


def rename(variable: Variable, target: Use) -> None:
    """M[x := y], wire for wire."""
    target.forget()
    substitute(variable, lambda use: target.part(use.start, use.width))


def _under_hadamard(node: Term) -> Term | None:
    """M, in `H M`."""
    if isinstance(node, Apply) and isinstance(node.function, Hadamard):
        return node.argument if node.argument.word == node.function.word[1:] else None
    return None


def _after_rotation(node: Apply) -> tuple[Bind, Bind, Term] | None:
    """The binder, the rotation and N, in `(β^α x. M) (R N)`."""
    binder, inner = exact_binder(node), node.argument
    if binder is None or binder.basis is None or not isinstance(inner, Apply):
        return None
    turn = exact_binder(inner)
    if turn is None or not is_rotation(turn) or not words.is_register(inner.word):
        return None
    return binder, turn, inner.argument
