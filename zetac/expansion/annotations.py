"""Reads an expression as a type."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from zetac.core.types import UNIT, Arrow, Copies, Dual, Tensor, Type, Var
from zetac.expansion.frames import Frame
from zetac.expansion.values import as_width
from zetac.syntax import terms as t
from zetac.trampoline import Steps


def read_type(node: t.Term, frame: Frame, evaluate: Callable[[t.Term, Frame], Any]) -> Steps[Type]:
    """Whatever is not a type's own syntax is a number of qubits, which `evaluate` works out."""
    match node:
        case t.Top():
            return UNIT
        case t.TypeVariable():
            return frame.type_variables.setdefault(node.name, Var())
        case t.Dual():
            return Dual((yield read_type(node.type, frame, evaluate)))
        case t.Binary(operator="→"):
            parameter = yield read_type(node.left, frame, evaluate)
            return Arrow(parameter, (yield read_type(node.right, frame, evaluate)))
        case t.Chain(operator="⊗", operands=operands) | t.Tuple(parts=operands):
            parts = []
            for operand in operands:
                parts.append((yield read_type(operand, frame, evaluate)))
            return Tensor(parts)
    return Copies(as_width((yield evaluate(node, frame)), node.span))
