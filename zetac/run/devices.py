"""Finds the device that a name stands for, and lists those there are."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from zetac.diagnostics import ZetaError, fault
from zetac.libraries import is_a
from zetac.phrases import did_you_mean
from zetac.run.ibm.account import Connection, client, is_set_up
from zetac.run.ibm.faults import quietly

_KINDS = "use aer, ibm, ibm_NAME or fake_NAME; `zetac backends` lists them"


class Backend(NamedTuple):
    """A place to run. `qubits` is None for Aer, and `queue` for all that run on this machine."""

    name: str
    qubits: int | None
    status: str
    queue: int | None = None


@dataclass(frozen=True)
class Device:
    backend: Any  # BackendV2
    target: Any  # Target
    connection: Connection | None = None  # for a real IBM device

    @property
    def name(self) -> str:
        return str(self.backend.name)

    @property
    def is_fake(self) -> bool:
        return is_a(self.backend, "FakeBackendV2")

    def setting(self, name: str) -> Any:
        """A field of the configuration, which only some backends have."""
        configuration = getattr(self.backend, "configuration", None)
        return getattr(configuration(), name, None) if callable(configuration) else None


def check_name(backend: Any) -> None:
    """Refuses what cannot be a device, without loading anything."""
    if not isinstance(backend, str):
        if not is_a(backend, "BackendV2"):
            kind = type(backend).__name__
            raise fault(f"a backend is a name or a Qiskit BackendV2, not a value of type `{kind}`")
    elif backend not in ("aer", "ibm") and not backend.startswith(("ibm_", "fake_")):
        close = did_you_mean(backend, ["aer", "ibm", "fake_manila", "fake_torino"])
        raise fault(f"there is no backend named `{backend}`", f"{close} {_KINDS}".strip())


def find_device(
    backend: Any, account: str | None, width: int, needs: Collection[str] = ()
) -> Device:
    """`width`, and the instructions in `needs`, guide the choice that `ibm` leaves open."""
    check_name(backend)
    if backend == "aer":
        raise fault(
            "aer runs any circuit, so it is no target", "name a device, such as fake_torino"
        )
    if is_a(backend, "IBMBackend"):
        connection = Connection(backend.service, account)
        with connection.asking("describe the device") as service:
            # This makes the device's instance the active one, whose quota is then checked.
            service.backends(backend.name, instance=backend._instance)
            return Device(backend, backend.target, connection)
    if not isinstance(backend, str):
        return Device(backend, backend.target)
    if backend.startswith("fake_"):
        fake = _fake(backend)
        return Device(fake, fake.target)
    connection = Connection.open(account)
    with connection.asking("describe its devices") as service:
        found = _least_busy(service, width, needs) if backend == "ibm" else _named(service, backend)
        return Device(found, found.target, connection)


def backends(account: str | None = None) -> list[Backend]:
    """Aer, the fake devices, and the devices of the account if there is one."""
    return local_backends() + (ibm_backends(account) if account or is_set_up() else [])


def local_backends() -> list[Backend]:
    try:
        client()
    except ZetaError:
        fakes = {}
    else:
        fakes = _fakes()
    return [Backend("aer", None, "ideal simulator")] + [
        Backend(name, fake.configuration().n_qubits, "noisy simulator")
        for name, fake in fakes.items()
    ]


def ibm_backends(account: str | None) -> list[Backend]:
    with Connection.open(account).asking("describe its devices") as service:
        return [_described(backend) for backend in _devices(service)]


def _described(backend: Any) -> Backend:
    status = backend.status()
    state = status.status_msg if status.operational else "offline"
    return Backend(backend.name, backend.configuration().n_qubits, state, status.pending_jobs)


def _devices(service: Any) -> list[Any]:
    found = sorted(service.backends(), key=lambda backend: backend.name)
    if not found:
        # The client swallows a failure to list devices, but not a failure of this.
        service.usage()
        raise fault("the IBM Quantum account has no devices", "check its instance and plan")
    return found


def _named(service: Any, name: str) -> Any:
    for backend in service.backends(name):
        return backend
    names = [backend.name for backend in _devices(service)]
    raise fault(
        f"the IBM Quantum account has no device named `{name}`",
        f"{did_you_mean(name, names)} It has {', '.join(names)}".strip(),
    )


def _least_busy(service: Any, width: int, needs: Collection[str]) -> Any:
    from qiskit.providers import QiskitBackendNotFoundError

    def is_able(backend: Any) -> bool:
        return all(name in backend.target for name in needs)

    # The client ranks instances, free plans first, yet would pick a paid device that is idle.
    instances: list[str | None] = [None]
    if not service.active_account().get("instance"):
        instances = list(dict.fromkeys(backend._instance for backend in service.backends()))
    # If no device is able, routing says what the least busy one lacks.
    for wanted in [is_able, None] if needs else [None]:
        for instance in instances:
            with suppress(QiskitBackendNotFoundError):
                return service.least_busy(width, instance, wanted)
    devices = [_described(backend) for backend in _devices(service)]
    if wide := [device for device in devices if (device.qubits or 0) >= width]:
        states = ", ".join(f"{device.name}: {device.status}" for device in wide)
        raise fault(f"no device with enough qubits is online ({states})", "try again later")
    widest = max(devices, key=lambda device: device.qubits or 0)
    raise too_wide(width, f"the widest device, {widest.name}, has {widest.qubits}")


def too_wide(width: int, limit: str) -> ZetaError:
    return fault(
        f"the circuit is too wide: it needs {width} qubits, and {limit}",
        "choose a wider device (see `zetac backends`); if the circuit post-selects, try --reuse",
    )


def _fake(name: str) -> Any:
    client(f"the backend `{name}`")
    fakes = _fakes()
    if name not in fakes:
        raise fault(f"there is no backend named `{name}`", did_you_mean(name, fakes) or _KINDS)
    return fakes[name]


@cache
def _fakes() -> dict[str, Any]:
    from qiskit_ibm_runtime.fake_provider import FakeProviderForBackendV2

    with quietly():
        fakes = FakeProviderForBackendV2().backends()
    return {fake.name: fake for fake in sorted(fakes, key=lambda fake: fake.name)}
