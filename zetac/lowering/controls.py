"""`ctrl`: the body is drawn apart, and the passes put it under its controls."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING

from zetac.checker import typed
from zetac.checker.concrete import Runs, Widths
from zetac.core.budget import Budget
from zetac.diagnostics import ZetaError
from zetac.lowering.errors import NotUnitary
from zetac.lowering.fragments import Fragment
from zetac.trampoline import Steps
from zetac_passes.diagram import Diagram
from zetac_passes.errors import DiagramError

if TYPE_CHECKING:
    from zetac_passes.control import Nest


class Controls:
    """While `nest` is open, a control comes out as a stand-in, which may be used only once."""

    def __init__(
        self, draw_apart: Callable[[typed.Term, Runs, Widths], Steps[Diagram]], budget: Budget
    ) -> None:
        self.nest: Nest | None = None
        self._draw_apart = draw_apart
        self._budget = budget
        self._may_nest = True
        self._known: dict[Hashable, Fragment] = {}

    def fragment(self, term: typed.Control, widths: Widths) -> Steps[Fragment]:
        term, widths, controls = _innermost(term, widths)
        # Under n controls there are some n angles of n bits each.
        self._budget.spend(controls**2, term.span)
        width = widths.width(term.wires)

        def body() -> Steps[Diagram]:
            return self._draw_apart(term.body, (-width, width) if width else (), widths)

        if self.nest:
            return Fragment.of(self.nest.stand_in((yield body()), controls))
        fragment: Fragment | None = (yield self._nested(body, controls)) if self._may_nest else None
        if fragment:
            return fragment
        # A stand-in may hide that the whole is unitary, and an inner fault needs its own place.
        may_nest, self._may_nest = self._may_nest, False
        try:
            return self._controlled((yield body()), controls, None)
        except DiagramError:
            raise ZetaError(NotUnitary(term.span)) from None
        finally:
            self._may_nest = may_nest

    def _nested(self, body: Callable[[], Steps[Diagram]], controls: int) -> Steps[Fragment | None]:
        from zetac_passes.control import Nest

        self.nest = nest = Nest()
        try:
            return self._controlled((yield body()), controls, nest if nest.used else None)
        except DiagramError:
            return None
        finally:
            self.nest = None

    def _controlled(self, body: Diagram, controls: int, nest: Nest | None) -> Fragment:
        from zetac_passes.control import controlled

        if nest:
            return Fragment.of(nest.controlled(body, controls))
        boundary = tuple(body.inputs + body.outputs)
        key = controls, body.scalar, boundary, *body.kinds, *body.phases, *body.edges
        if key not in self._known:
            self._known[key] = Fragment.of(controlled(body, controls))
        return self._known[key]


def _innermost(term: typed.Control, widths: Widths) -> tuple[typed.Control, Widths, int]:
    """`ctrl[ctrl[F]]`, through any definitions, is F under two controls."""
    controls = 1
    while True:
        body, inner = term.body, widths
        while isinstance(body, typed.Instance) and body.definition.has_control:
            inner = inner.within(body)
            body = body.definition.body
        if not isinstance(body, typed.Control):
            return term, widths, controls
        term, widths, controls = body, inner, controls + 1
