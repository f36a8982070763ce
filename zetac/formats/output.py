"""Writes a file whole or not at all, and never over an input."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from zetac.diagnostics import fault

_DESCRIPTOR_NAMES = {"/dev/stdout": 1, "/dev/stderr": 2}


def write_whole(path: str | Path, data: bytes) -> None:
    """After a failure or a kill, `path` is as it was. Symbolic links and permissions are kept."""
    try:
        _write(os.fspath(path), data)
    except BrokenPipeError:
        raise
    except FileNotFoundError:
        raise fault(f"cannot write {path}: its folder does not exist") from None
    except IsADirectoryError:
        raise fault(f"cannot write {path}: it is a folder", "name a file inside it") from None
    except OSError as error:
        raise fault(f"cannot write {path}: {error.strerror}") from None
    except ValueError:
        raise fault(f"cannot write {path}: no file can have that name") from None


def refuse_to_overwrite(output: Path, sources: Iterable[Path]) -> None:
    if ".zeta" in (output.suffix.lower(), Path(os.path.realpath(output)).suffix.lower()):
        raise fault(f"the output {output} has the suffix of a program", "name another file with -o")
    if output.is_file() and any(source.is_file() and output.samefile(source) for source in sources):
        raise fault(f"the output {output} is also an input", "name another file with -o")


def _write(path: str, data: bytes) -> None:
    if (descriptor := _descriptor_named(path)) is not None:
        # Opening it anew would empty a file that the shell has opened with >>.
        with open(descriptor, "wb", closefd=False) as stream:
            stream.write(data)
        return
    if path.endswith(os.sep):
        raise IsADirectoryError
    try:
        old = os.stat(path)
    except FileNotFoundError:
        old = None
    if old and not stat.S_ISREG(old.st_mode):
        with open(path, "wb") as stream:
            stream.write(data)
    elif old and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    else:
        _replace(Path(os.path.realpath(path)), data, old)


def _descriptor_named(path: str) -> int | None:
    folder, name = os.path.split(path)
    if folder in ("/dev/fd", "/proc/self/fd") and name.isdecimal():
        return int(name)
    return _DESCRIPTOR_NAMES.get(path)


def _replace(target: Path, data: bytes, old: os.stat_result | None) -> None:
    draft = target.with_name(f".zetac-{os.urandom(6).hex()}.tmp")
    mode = stat.S_IMODE(old.st_mode) if old else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if old:
            _copy_ownership(draft, old)
        os.replace(draft, target)
    except BaseException:
        with suppress(OSError):
            draft.unlink()
        raise


def _copy_ownership(draft: Path, old: os.stat_result) -> None:
    # Only root may give a file away, and some file systems have no modes.
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, old.st_uid, old.st_gid)
    with suppress(OSError):
        os.chmod(draft, stat.S_IMODE(old.st_mode))
