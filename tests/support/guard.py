"""Refuses every network address but those given, before any look-up or connection is made."""

import os
import socket


class Refused(BaseException):
    """Not an Exception, so that no client can swallow it or retry."""


def guard(allowed, patch=setattr):
    """`allowed` holds (numeric host, port) pairs. `patch` may be a monkeypatch's `setattr`."""

    def check(address):
        if not isinstance(address, tuple) or address[:2] not in allowed:
            raise Refused(address)

    def wrap(owner, name, address_of):
        real = getattr(owner, name)

        def guarded(*arguments, **keywords):
            check(address_of(*arguments, **keywords))
            return real(*arguments, **keywords)

        patch(owner, name, guarded)

    wrap(socket, "getaddrinfo", lambda host, port, *_, **__: (host, port))
    for name in ("gethostbyname", "gethostbyname_ex", "gethostbyaddr", "getnameinfo"):
        wrap(socket, name, lambda host, *_: str(host))
    for name in ("connect", "connect_ex", "sendto"):
        wrap(socket.socket, name, lambda *arguments: arguments[-1])


def guard_from_environment():
    guard({("127.0.0.1", int(port)) for port in os.environ["GUARD_PORTS"].split()})


def environment_for(folder, ports):
    """Variables under which any Python process starts guarded."""
    folder.mkdir(exist_ok=True)
    (folder / "sitecustomize.py").write_text(
        f"import runpy\nrunpy.run_path({__file__!r})['guard_from_environment']()\n"
    )
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    return {"PYTHONPATH": path, "GUARD_PORTS": " ".join(map(str, ports))}
