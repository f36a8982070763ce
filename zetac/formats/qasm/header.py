"""The comment at the top of a file that zetac wrote, which says which qubit is which."""

from __future__ import annotations

import re
from collections.abc import Sequence

from zetac.source import Source

_LONGEST = 2000  # characters


def header(
    type: str, inputs: Sequence[int], outputs: Sequence[int], postselected: Sequence[int]
) -> list[str]:
    advice = " (keep a shot only if post is 0)" if postselected else ""
    return [
        f"type: {type}".replace("→", "->").replace("⊗", "&").replace("⊤", "0"),
        f"input qubits: {_qubits(inputs)}",
        f"output qubits: {_qubits(outputs)}",
        f"post-selected qubits: {_qubits(postselected)}{advice}",
    ]


def declared_shape(source: Source) -> tuple[int, ...]:
    """How many inputs and outputs the header lists, less a side that is not the first qubits."""
    pattern = r"^// (?:in|out)put qubits: (none|0|0, 1|0, 1, 2|0 to \d{1,9})$"
    lists = re.findall(pattern, source.text[:_LONGEST], re.MULTILINE)
    return tuple(0 if text == "none" else int(text.split()[-1]) + 1 for text in lists)


def _qubits(indices: Sequence[int]) -> str:
    listed = list(indices)
    if len(listed) > 3 and listed == list(range(listed[0], listed[0] + len(listed))):
        return f"{listed[0]} to {listed[-1]}"
    return ", ".join(map(str, listed)) or "none"
