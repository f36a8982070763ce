"""Turns whatever the IBM client raises into a plain message that holds no token."""

from __future__ import annotations

import json
import logging
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from zetac.diagnostics import ZetaError, fault

_SAVE_ACCOUNT = (
    'python -c "from qiskit_ibm_runtime import QiskitRuntimeService as S; '
    "S.save_account(token='YOUR_API_KEY', {}, overwrite=True)\""
)
_LOGGERS = ("qiskit_ibm_runtime", "ibm-cloud-sdk-core")
_LONGEST_QUOTE = 400


def how_to_save(account: str | None) -> str:
    which = "set_as_default=True" if account is None else f"name={account!r}"
    command = _SAVE_ACCOUNT.format(which)
    return f"create an API key at https://quantum.cloud.ibm.com, and run\n  {command}"


@contextmanager
def quietly() -> Iterator[None]:
    """The client logs and warns at every step. Its own variable brings the log back."""
    wanted = "QISKIT_IBM_RUNTIME_LOG_LEVEL" in os.environ
    levels = {} if wanted else {name: logging.getLogger(name).level for name in _LOGGERS}
    for name in levels:
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        for name, level in levels.items():
            logging.getLogger(name).setLevel(level)


def explained(error: Exception, action: str, token: str, account: str | None) -> ZetaError:
    """`action` completes "refused to"."""
    from requests import exceptions as network

    causes = list(_causes(error))
    response = next((r for r in map(_response, causes) if r is not None), None)
    if response is not None and _is_about_the_key(response):
        source = "QISKIT_IBM_TOKEN" if account is None and os.getenv("QISKIT_IBM_TOKEN") else ""
        return fault(
            "IBM Quantum rejected the API token: it is invalid, expired or revoked",
            f"set {source} to a valid API key" if source else how_to_save(account),
        )
    if response is not None and 400 <= response.status_code < 500:
        return fault(f"IBM Quantum refused to {action}: {quoted(_reason(response), token)}")
    if any(isinstance(cause, network.SSLError) for cause in causes):
        return fault(
            "cannot reach IBM Quantum securely: the TLS connection failed",
            "if a proxy signs your traffic, name its certificate in REQUESTS_CA_BUNDLE",
        )
    broken = network.ConnectionError | network.Timeout | network.ChunkedEncodingError
    if any(isinstance(cause, broken) for cause in causes):
        return fault(
            f"cannot reach IBM Quantum to {action}: the network connection failed",
            "check your network and proxy settings",
        )
    if response is not None or any(isinstance(cause, network.RetryError) for cause in causes):
        return fault(
            f"IBM Quantum failed to {action}: its server reports an error", "try again later"
        )
    text = quoted(getattr(error, "message", None) or f"{type(error).__name__}: {error}", token)
    return fault(f"the IBM client could not {action}: {text}")


def quoted(text: str, token: str) -> str:
    """Words of the service or its client, on one line, less the token that they might echo."""
    text = text.replace(token, "***") if token else text
    text = " ".join(re.sub(r"(?i)\b(bearer|apikey)[ =]+\S{16,}", r"\1 ***", text).split())
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    """The client gives a bad token and a dead network the same words; only the causes differ."""
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__


def _response(error: BaseException) -> Any:
    response = getattr(error, "http_response", None)
    return getattr(error, "response", None) if response is None else response


def _is_about_the_key(response: Any) -> bool:
    signing_in = str(response.url).endswith("/identity/token")
    return response.status_code in ((400, 401, 403, 404) if signing_in else (401,))


def _reason(response: Any) -> str:
    try:
        body = json.loads(response.text)
        errors = body.get("errors") or [body["error"]]
        words = [
            str(error[key]) for error in errors for key in ("message", "solution") if key in error
        ]
    except (ValueError, LookupError, TypeError, AttributeError):
        words = []
    return f"{' '.join(words) or response.text or response.reason} (HTTP {response.status_code})"
