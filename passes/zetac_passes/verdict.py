"""The answer to "are these two maps equal?"."""

from __future__ import annotations

from typing import Any


class Verdict(str):
    """The string "yes", "no" or "unknown". Only "yes" is true.

    `reason` says how that was shown, and for "no" it gives an input on which the two differ.
    """

    reason: str

    def __new__(cls, answer: str, reason: str) -> Verdict:
        verdict = super().__new__(cls, answer)
        verdict.reason = reason
        return verdict

    def __bool__(self) -> bool:
        return self == "yes"

    def __repr__(self) -> str:
        return f"Verdict({str(self)!r}, {self.reason!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Verdict, (str(self), self.reason)
