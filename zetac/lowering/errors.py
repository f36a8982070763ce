"""What can go wrong only once a term is a diagram."""

from __future__ import annotations

from dataclasses import dataclass

from zetac.diagnostics import Diagnostic


@dataclass(frozen=True)
class NotUnitary(Diagnostic):
    title = "`ctrl` needs a unitary, and this could not be shown to be one"
    help = "a projector, an effect or an unused variable cannot be controlled"
