"""Bounds that turn a runaway input into a quick refusal. An environment variable raises each."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass

from zetac.diagnostics import Diagnostic, ZetaError, fault
from zetac.source import Span


@dataclass(frozen=True)
class OverLimit(Diagnostic):
    title = "over the limit on {subject}, which is {most:,} {unit}"
    help = "if that is intended, raise it with the environment variable {variable}"
    subject: str
    most: int
    unit: str
    variable: str


@dataclass(frozen=True)
class Limit:
    variable: str
    default: int
    subject: str
    unit: str

    @property
    def value(self) -> int:
        """Reads the environment, so keep it out of inner loops."""
        text = os.environ.get(self.variable)
        if not text:
            return self.default
        if not re.fullmatch(r"\s*[0-9]{1,3}([,_]?[0-9]{3}){0,5}\s*", text):
            raise fault(f"{self.variable} must be a whole number from 0 up, not `{text}`")
        return int(text.replace(",", ""))

    def exceeded(self, span: Span | None = None) -> ZetaError:
        return ZetaError(OverLimit(span, self.subject, self.value, self.unit, self.variable))

    def check(self, amount: int, span: Span | None = None) -> None:
        if amount > self.value:
            raise self.exceeded(span)


FILE_SIZE = Limit("ZETAC_MAX_FILE_SIZE", 32_000_000, "file size", "bytes")
NESTING = Limit("ZETAC_MAX_NESTING", 20_000, "nesting", "levels")
TEMPLATE_DEPTH = Limit("ZETAC_MAX_TEMPLATE_DEPTH", 20_000, "template depth", "nested uses")
EXPANSION = Limit("ZETAC_MAX_EXPANSION", 5_000_000, "expansion work", "steps")
WIRES = Limit("ZETAC_MAX_WIRES", 100_000, "width", "wires")
NUMBER_SIZE = Limit("ZETAC_MAX_NUMBER_SIZE", 10_000, "number size", "bits")
FORMULA_SIZE = Limit("ZETAC_MAX_FORMULA_SIZE", 50_000, "a symbolic angle", "characters")
MATRIX_WIDTH = Limit("ZETAC_MAX_MATRIX_WIDTH", 26, "matrix width", "wires")
SIMULATION_WIDTH = Limit("ZETAC_MAX_SIMULATION_WIDTH", 27, "state-vector simulation", "qubits")
SIMULATED_QUBITS = Limit("ZETAC_MAX_SIMULATED_QUBITS", 10_000, "any simulation", "qubits")
SHOTS = Limit("ZETAC_MAX_SHOTS", 100_000_000, "a run", "shots")
DRAWING_SIZE = Limit("ZETAC_MAX_DRAWING_SIZE", 4_000, "drawing size", "spiders, edges or gates")
BOND_DIMENSION = Limit(
    "ZETAC_MAX_BOND_DIMENSION", 64, "entanglement in a wide simulation", "Schmidt values"
)
REDUCTION_SIZE = Limit("ZETAC_MAX_REDUCTION_SIZE", 1_000_000, "a term to rewrite", "nodes")
