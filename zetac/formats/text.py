"""Reads text however it was saved: any byte-order mark, UTF-16, any line ending."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from zetac.diagnostics import ZetaError, fault
from zetac.formats.kinds import QASM_COMMENT, FileKind, kind_of
from zetac.limits import FILE_SIZE
from zetac.phrases import did_you_mean
from zetac.source import Source, Span

STDIN_NAME = "<stdin>"
# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_UNDECODED = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")


def read_source(path: str | Path) -> Source:
    """The text of a file, or of standard input if `path` is "-"."""
    piped = path == "-"
    name = STDIN_NAME if piped else os.fspath(path)
    data = _read_stdin() if piped else _read_file(Path(path))
    if len(data) > FILE_SIZE.value:
        raise FILE_SIZE.exceeded(Span(Source("", name), 0, 0))
    source = Source(_tidied(_decoded(data, name)), name, None if piped else Path(path))
    return _without_undecoded(source)


def source_of(text: str, name: str = "<source>") -> Source:
    """Text that a caller has already decoded."""
    FILE_SIZE.check(len(text))
    return Source(_tidied(text), name)


def lines_of(stream: io.BufferedReader) -> Iterator[str]:
    """Each line as soon as it arrives, for a reader that must answer before the next."""
    encoding = _wide_encoding(stream.peek()) or "utf-8"
    for line in io.TextIOWrapper(stream, encoding, "replace"):
        yield _tidied(line).rstrip("\n")


def as_on_disk(path: Path) -> Path:
    """A name's accents may be stored in one way in a program, and in another by the disk."""
    forms = (Path(unicodedata.normalize(form, str(path))) for form in ("NFC", "NFD"))
    return next(filter(os.path.exists, (path, *forms)), path)


def _read_stdin() -> bytes:
    if sys.stdin is None:
        raise fault("cannot read standard input: it is closed")
    try:
        return _up_to_the_limit(sys.stdin.buffer)
    except OSError as error:
        raise fault(f"cannot read standard input: {error.strerror}") from None


def _read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return _up_to_the_limit(file)
    except FileNotFoundError:
        raise fault(f"cannot read {path}: there is no such file", _neighbour(path)) from None
    except IsADirectoryError:
        raise fault(f"cannot read {path}: it is a folder", "name a file inside it") from None
    except OSError as error:
        raise fault(f"cannot read {path}: {error.strerror}") from None
    except ValueError:
        raise fault(f"cannot read {path}: no file can have that name") from None


def _up_to_the_limit(stream: BinaryIO) -> bytes:
    """Stops a block past the limit. Asking for that much at once would allocate it all."""
    data, most = bytearray(), FILE_SIZE.value
    while len(data) <= most and (block := stream.read(2**20)):
        data += block
    return bytes(data)


def _neighbour(path: Path) -> str:
    try:
        return did_you_mean(path.name, os.listdir(path.parent))
    except OSError:
        return ""


def _decoded(data: bytes, name: str) -> str:
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding) if encoding else data.decode("utf-8", "surrogateescape")
    except UnicodeDecodeError:
        raise _binary(name) from None
    # DOS editors end a file with Ctrl-Z, and some tools pad it with zeros.
    text = text.rstrip("\x1a\x00") or text
    if "\x00" in text or len(_CONTROL.findall(text[:4096])) > 8:
        raise _binary(name)
    return text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows by the zero byte beside each ASCII character.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8 and min(even, odd) * 4 <= max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _binary(name: str) -> ZetaError:
    return fault(f"{name} is a binary file, not text", "give a .zeta, .qasm or .zxg file")


def _tidied(text: str) -> str:
    text = re.sub("\r\r?\n|[\r\v\x85\u2028\u2029]", "\n", text)
    # Files that were joined end to end have a mark at the start of each.
    return re.sub("(?m)^\ufeff+", "", text) if "\ufeff" in text else text


def _without_undecoded(source: Source) -> Source:
    """Bytes that are not UTF-8 cannot matter in a comment. Elsewhere we would have to guess."""
    if not _UNDECODED.search(source.text):
        return source
    result = Source(_UNDECODED.sub("\ufffd", source.text), source.name, source.path)
    comment = QASM_COMMENT if kind_of(source) is FileKind.CIRCUIT else "#.*"
    for match in re.finditer(f'{comment}|"[^"\\n\udc80-\udcff]*"|([\udc80-\udcff])', source.text):
        if match[1]:
            raise fault(
                f"the byte 0x{ord(match[1]) & 0xFF:02X} is not UTF-8, and its code page is unknown",
                "save the file as UTF-8",
                Span(result, match.start(), match.end()),
            )
    return result
