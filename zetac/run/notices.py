"""What a run says as it goes. A job's id must be seen even if the caller never gets it back."""

from __future__ import annotations

import sys

from zetac.diagnostics import Caution
from zetac.phrases import printable


def tell(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def caution(text: str, advice: str = "") -> None:
    print(Caution(None, text, advice).render(), file=sys.stderr, flush=True)
