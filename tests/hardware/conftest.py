"""Every test here has a home of its own, and can reach no address but its stand-in's."""

import json
import os

import pytest

from support import guard, ibm


@pytest.fixture(autouse=True)
def allowed(tmp_path, monkeypatch):
    """The addresses that this process may reach: none until a test starts the stand-in."""
    for name in list(os.environ):
        if name.startswith(("QISKIT_IBM_", "XDG_")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    # Else the client inspects the whole stack for each request.
    monkeypatch.setenv("USAGE_DATA_OPT_OUT", "True")
    monkeypatch.chdir(tmp_path)
    for name, value in guard.environment_for(tmp_path / "guard", []).items():
        monkeypatch.setenv(name, value)
    addresses = set()
    guard.guard(addresses, monkeypatch.setattr)
    return addresses


@pytest.fixture
def aim(allowed, monkeypatch):
    """Points the client at a loopback port, and lets it through the guard."""

    def at(port):
        allowed.add(("127.0.0.1", port))
        monkeypatch.setenv("GUARD_PORTS", " ".join(str(port) for _, port in allowed))
        for name, value in ibm.addresses(port).items():
            monkeypatch.setenv(name, value)

    return at


@pytest.fixture
def service(aim, monkeypatch):
    """The stand-in, with an account for it in the environment."""
    stand_in = ibm.StandIn()
    aim(stand_in.port)
    monkeypatch.setenv("QISKIT_IBM_TOKEN", ibm.TOKEN)
    monkeypatch.setenv("QISKIT_IBM_INSTANCE", ibm.INSTANCE)
    yield stand_in
    stand_in.close()


@pytest.fixture
def save_account(service, tmp_path, monkeypatch):
    """Replaces the account in the environment by saved ones."""
    monkeypatch.delenv("QISKIT_IBM_TOKEN")
    path, accounts = tmp_path / "home/.qiskit/qiskit-ibm.json", {}
    path.parent.mkdir(parents=True)

    def save(name, **fields):
        usual = {"channel": "ibm_quantum_platform", "token": ibm.TOKEN}
        accounts[name] = usual | {"url": os.environ["QISKIT_IBM_URL"]} | fields
        path.write_text(json.dumps(accounts))
        return path

    return save


@pytest.fixture(autouse=True)
def programs(tmp_path):
    sources = {
        "bell": "(ζx. ⟨x, x⟩) plus",
        # On any string of bits half the shots pass post-selection, and give ⟨X y, x, 0⟩.
        "filter": "λ⟨x, y, z⟩. ⟨X y, x, ζ_-1 z, zero⟩",
        "turn": "param theta\ndef main = ⟨(ξ^theta x. x) zero, one⟩",
    }
    for name, source in sources.items():
        (tmp_path / f"{name}.zeta").write_text(source, encoding="utf-8")
