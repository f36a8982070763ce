"""The connection to IBM Quantum. Qiskit keeps the account, and zetac keeps no token."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from zetac.diagnostics import ZetaError, fault
from zetac.libraries import from_extra
from zetac.phrases import did_you_mean
from zetac.run.ibm.faults import explained, how_to_save, quietly, quoted

# The client's default is the same file, but fixed when it is imported.
_ACCOUNTS = os.path.join("~", ".qiskit", "qiskit-ibm.json")


def client(purpose: str = "IBM Quantum") -> Any:
    """The package qiskit_ibm_runtime."""
    return from_extra("ibm", purpose)


def is_set_up() -> bool:
    """Whether there may be an account. This loads nothing and reads no token."""
    path = os.path.expanduser(_ACCOUNTS)
    saved = os.path.isfile(path) and os.path.getsize(path) > len("{}\n")
    return saved or bool(os.getenv("QISKIT_IBM_TOKEN"))


@dataclass(frozen=True)
class Connection:
    service: Any  # QiskitRuntimeService
    account: str | None = None

    @staticmethod
    def open(account: str | None) -> Connection:
        runtime = client()
        token = _token(account)
        try:
            with quietly():
                service = runtime.QiskitRuntimeService(name=account, filename=_ACCOUNTS)
        except runtime.IBMInputValueError as error:
            raise fault(
                f"the account has no such instance: {quoted(error.message, token)}",
                "check QISKIT_IBM_INSTANCE, or `instance` in the saved account; "
                "https://quantum.cloud.ibm.com/instances lists and creates them",
            ) from None
        except Exception as error:
            raise explained(error, "sign in", token, account) from None
        return Connection(service, account)

    @contextmanager
    def asking(self, action: str) -> Iterator[Any]:
        """Yields the service. Its failures become errors that say what it was asked to do."""
        try:
            with quietly():
                yield self.service
        except ZetaError:
            raise
        except Exception as error:
            raise explained(error, action, self._token, self.account) from None

    def quote(self, text: str) -> str:
        return quoted(text, self._token)

    @property
    def _token(self) -> str:
        return str(self.service.active_account()["token"])


def _token(account: str | None) -> str:
    """Finds the account as the client will, so that its faults are told from the network's."""
    from qiskit_ibm_runtime.accounts import (
        AccountManager,
        AccountNotFoundError,
        InvalidAccountError,
    )

    try:
        return str(AccountManager.get(_ACCOUNTS, account).validate().token)
    except AccountNotFoundError:
        raise _not_found(account) from None
    except InvalidAccountError as error:
        # Its message may quote the token.
        field = re.search(r"`\w+`", error.message)
        raise fault(
            f"the IBM Quantum account has a {field[0] if field else 'setting'} that is not valid",
            how_to_save(account),
        ) from None
    except OSError as error:
        raise fault(f"cannot read {_ACCOUNTS}: {error.strerror}", how_to_save(account)) from None
    except (ValueError, TypeError, AttributeError):
        raise fault(
            f"the file of saved accounts, {_ACCOUNTS}, is damaged",
            f"repair it, or else remove it, {how_to_save(account)}",
        ) from None


def _not_found(account: str | None) -> ZetaError:
    from qiskit_ibm_runtime.accounts.storage import read_config

    names = sorted(read_config(os.path.expanduser(_ACCOUNTS)))
    if account is None:
        return fault(
            "there is no IBM Quantum account",
            f"{how_to_save(None)}\nor set QISKIT_IBM_TOKEN. A fake_NAME backend needs no account",
        )
    saved = f"the saved accounts are {', '.join(names)}; to add one, " if names else ""
    return fault(
        f"there is no saved account named `{account}`",
        did_you_mean(account, names) or saved + how_to_save(account),
    )
