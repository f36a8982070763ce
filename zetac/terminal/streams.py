"""Standard output and error, made safe against whatever the environment has done to them."""

from __future__ import annotations

import io
import os
import sys
from typing import TextIO


def restart_if_ascii() -> None:
    """With Python's UTF-8 mode turned off in a C locale, no argument or path could hold a ζ."""
    if sys.getfilesystemencoding() == "ascii":
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])


def prepare() -> None:
    # A write to a closed output must fail, and one to a closed standard error need not.
    sys.stdout = _prepared(sys.stdout, os.O_RDONLY)
    sys.stderr = _prepared(sys.stderr, os.O_WRONLY)


def drop_unwritable_output() -> None:
    """Python would try to flush it again on the way out, and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _prepared(stream: TextIO | None, access_if_closed: int) -> TextIO:
    if stream is None:
        stream = _opened(os.open(os.devnull, access_if_closed))
    elif isinstance(getattr(stream, "buffer", None), io.RawIOBase):
        # Under PYTHONUNBUFFERED a write may take only some of its bytes, and raise nothing.
        stream = _opened(stream.fileno())
    if isinstance(stream, io.TextIOWrapper):
        # Types are printed in Unicode, whatever the locale.
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    return stream


def _opened(descriptor: int) -> TextIO:
    return open(descriptor, "w", buffering=1, encoding="utf-8", closefd=False)
