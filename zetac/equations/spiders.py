"""Rules beyond the paper's table, each an identity of one or two spiders.

With them a circuit on basis states comes to a basis state. The conventions are those of `axioms`.
"""

from __future__ import annotations

from zetac.equations import words
from zetac.equations.axioms import exact_binder, rename, used_once
from zetac.equations.gates import adjoint_gate
from zetac.equations.tree import (
    Adjoint,
    Apply,
    Bind,
    Gate,
    Generator,
    Hadamard,
    Placed,
    Term,
    Unit,
    Use,
    Variable,
    applied,
    composed,
    generator,
    is_copied_by,
    is_one_wire_effect,
    is_qubit_state,
    is_rotation,
    other,
    parts_of,
    rotation,
    stages_of,
    substitute,
    tuple_of,
)
from zetac_passes.phase import ZERO, Phase

# A scalar nearer to zero than this stays: it may be a zero that a decimal stands for.
_VISIBLE = 1e-6


def rotate(node: Bind, keep_phase: bool) -> Term | None:
    """β^α x. M ≡ λx. M[x := β̂^α x], if each wire of the register x is used once."""
    variable = node.variable
    if not node.phase or is_rotation(node) or not words.is_register(variable.word):
        return None
    if not used_once(variable):
        return None
    substitute(variable, lambda use: Apply(rotation(node.basis, node.phase, use.word), use))
    return Bind(None, ZERO, variable, node.body)


def share(node: Apply, keep_phase: bool) -> Term | None:
    """β^θ x. … (β^α y. M) x … ≡ β^(θ+α) x. … M[y := x] …: a share of a share is a share."""
    inner, use = exact_binder(node), node.argument
    if inner is None or inner.basis is None or not isinstance(use, Use):
        return None
    outer = use.variable.binder
    if outer.basis is not inner.basis or (inner.phase and not use.is_whole):
        return None
    outer.phase += inner.phase
    rename(inner.variable, use)
    return inner.body


def plug(node: Apply, keep_phase: bool) -> Term | None:
    """A state on one leg of an effect leaves an effect on the others, in three cases.

    β^α_-n β^θ ≡ β^(α+θ)_(1-n);  β^α_-n γ^(aπ) is γ^(aπ)_-1 on each;  β^(aπ)_-2 γ^θ ≡ γ^±θ_-1.
    """
    effect = node.function
    if not isinstance(effect, Generator) or effect.legs > -2:
        return None
    basis, phase, rest = effect.basis, effect.phase, []
    parts = list(parts_of(node.argument))
    for part in parts:
        if is_qubit_state(part) and part.basis is basis:
            phase += part.phase
        else:
            rest.append(part)
    if fused := len(parts) - len(rest):
        return applied(generator(basis, phase, effect.legs + fused), tuple_of(rest))
    for state in filter(is_qubit_state, parts):
        if keep_phase and phase and state.phase:
            continue
        if is_copied_by(basis, state) or (effect.legs == -2 and phase.is_pauli):
            turn = -state.phase if phase else state.phase
            left = Bind(other(basis), turn, Variable("x", (effect.width - 1,)), Unit())
            return applied(left, tuple_of([part for part in parts if part is not state]))
    return None


def scalar(node: Generator | Apply, keep_phase: bool) -> Term | None:
    """β^α_0 ≡ ⟨⟩, and likewise an effect on a state, if the number is known not to be zero."""
    if keep_phase or node.width:
        return None
    if isinstance(node, Generator):
        return _dropped(node.phase, None)
    effect, state = exact_binder(node), node.argument
    if effect is None or not (is_one_wire_effect(effect) and is_qubit_state(state)):
        return None
    if effect.basis is state.basis:
        return _dropped(effect.phase + state.phase, None)
    return _dropped(effect.phase, state.phase)


def adjoint(node: Adjoint, keep_phase: bool) -> Term | None:
    """`adj` negates a spider's phase, turns its legs round, and reverses a pipeline."""
    body = node.body
    if not body.normal:
        return None
    if isinstance(body, Generator):
        return generator(body.basis, -body.phase, -body.legs)
    if isinstance(body, Hadamard | Unit):
        return body
    if isinstance(body, Adjoint):
        return body.body
    if isinstance(body, Gate):
        return adjoint_gate(body)
    if isinstance(body, Placed):
        return Placed(Adjoint(body.body), body.wires, body.word[1])
    if not isinstance(body, Bind):
        return None
    if body.basis and is_one_wire_effect(body):
        return Generator(body.basis, -body.phase, 1)
    if body.returns_its_variable and words.is_register(body.variable.word):
        return rotation(body.basis, -body.phase, body.variable.word)
    if body.body.width and (stages := stages_of(body)):
        return composed([Adjoint(stage) for stage in reversed(stages)], body.body.word)
    return None


def _dropped(first: Phase, second: Phase | None) -> Term | None:
    """The unit, for a spider with no legs or for two of unlike bases that are joined once."""
    if second is not None and (first.is_pauli or second.is_pauli):
        return Unit()
    if first.terms or (second is not None and second.terms):
        return None
    a = first.exp()
    value = 1 + a if second is None else 1 + a + (1 - a) * second.exp()
    return Unit() if abs(value) > _VISIBLE else None
