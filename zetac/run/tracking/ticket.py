"""What it takes to turn a sampler's raw bits into a program's counts.

A ticket travels with the job, in its circuit's metadata, so any machine can read the result. Jobs
outlive releases: a field of version 1 may never be dropped or change its meaning.
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from zetac.run.result import Readout, Result

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

VERSION = 1
_KEY = "zetac"


class NewerVersionError(ValueError):
    """Written by a later zetac."""


@dataclass(frozen=True)
class Ticket:
    backend: str
    shots: int
    registers: list[str]  # in the order of the circuit's classical bits, which they partition
    shown: list[int]
    postselected: list[int]
    values: list[dict[str, float]] | None  # one for each result of a sweep

    def attached_to(self, circuit: QuantumCircuit) -> QuantumCircuit:
        result = circuit.copy()
        result.metadata = {_KEY: json.dumps({"version": VERSION, **asdict(self)})}
        return result

    @staticmethod
    def carried_by(raw: Any) -> Ticket:
        """From a sampler's result. Raises ValueError or LookupError if it carries none."""
        fields = json.loads(raw[0].metadata["circuit_metadata"][_KEY])
        check_version(fields)
        names = Ticket.__dataclass_fields__
        return Ticket(**{name: fields[name] for name in names})

    def results(self, raw: Iterable[Any]) -> list[Result]:
        readout = Readout(tuple(self.shown), tuple(self.postselected))
        return [
            readout.result(outcomes, self.backend)
            for published in raw
            for outcomes in self._outcomes(published.data)
        ]

    def _outcomes(self, data: Any) -> Iterator[Counter[int]]:
        import numpy as np

        parts = [data[name].to_bool_array(order="little") for name in self.registers]
        packed = np.packbits(np.concatenate(parts, axis=-1), axis=-1, bitorder="little")
        for point in packed.reshape(-1, *packed.shape[-2:]):
            # Twirling rounds the shots up to fill its last variant.
            rows, counts = np.unique(point[: self.shots], axis=0, return_counts=True)
            numbers = (int.from_bytes(row.tobytes(), "little") for row in rows)
            yield Counter(dict(zip(numbers, counts.tolist(), strict=True)))


def check_version(fields: Any) -> None:
    version = fields["version"]
    if type(version) is not int or version < 1:
        raise ValueError(version)
    if version > VERSION:
        raise NewerVersionError(version)
