import errno
import io
import os
import signal
import stat
import subprocess
import sys

import pytest

from zetac.diagnostics import ZetaError
from zetac.formats.output import write_whole
from zetac.formats.text import read_source, source_of

TEXT = "# größe\ndef main = ζx. ⟨x, x⟩\n"


def saved(folder, data, name="my file.zeta"):
    (folder / name).write_bytes(data)
    return read_source(folder / name)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n", "\u2028", "\v", "\x85"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_any_unicode_and_any_line_ending(tmp_path, encoding, ending):
    assert saved(tmp_path, TEXT.replace("\n", ending).encode(encoding)).text == TEXT


def test_text_from_a_caller_is_tidied_too():
    assert source_of("\ufeffa\r\n\ufeffb\r").text == "a\nb\n"


def test_a_legacy_code_page_is_harmless_in_a_comment(tmp_path):
    assert saved(tmp_path, b"H # gr\xf6\xdfe\n\x1a").text == "H # gr\ufffd\ufffde\n"
    assert saved(tmp_path, b"/* \xe9\n */ // \xe9", "a.qasm").text == "/* \ufffd\n */ // \ufffd"


@pytest.mark.parametrize(
    ("data", "column"), [(b"# \xe9\ndef gr\xf6\xdfe = H", 7), (b'\nimport "#" \xe9', 12)]
)
def test_a_legacy_code_page_in_code_is_not_guessed(tmp_path, data, column):
    with pytest.raises(ZetaError, match="save the file as UTF-8") as caught:
        saved(tmp_path, data)
    assert (caught.value.line, caught.value.column) == (2, column)


@pytest.mark.parametrize(
    "data", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", bytes(999), bytes(range(256)) * 9, b"\xff\xfea"]
)
def test_a_binary_file_is_named_as_such(tmp_path, data):
    with pytest.raises(ZetaError, match="is a binary file"):
        saved(tmp_path, data)


def test_standard_input(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16")), encoding="ascii")
    monkeypatch.setattr(sys, "stdin", stream)
    source = read_source("-")
    assert (source.text, source.name, source.path) == (TEXT, "<stdin>", None)


def test_files_that_cannot_be_read(tmp_path, monkeypatch):
    saved(tmp_path, b"H >> H", "bell.zeta")
    with pytest.raises(ZetaError, match=r"no such file\nhelp: did you mean `bell\.zeta`"):
        read_source(tmp_path / "bel.zeta")
    with pytest.raises(ZetaError, match="is a folder"):
        read_source(tmp_path)
    monkeypatch.setenv("ZETAC_MAX_FILE_SIZE", "5")
    with pytest.raises(ZetaError, match=r"(?s)bell\.zeta.*ZETAC_MAX_FILE_SIZE"):
        read_source(tmp_path / "bell.zeta")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "out.qasm").write_bytes(b"old")
    return tmp_path / "out.qasm"


def test_a_link_and_its_permissions_survive(old):
    old.chmod(0o664)
    link = old.with_name("link.qasm")
    link.symlink_to(old.name)
    write_whole(link, b"new")
    assert link.is_symlink()
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (b"new", 0o664)
    assert sorted(os.listdir(old.parent)) == ["link.qasm", "out.qasm"]


def test_a_full_disk_leaves_the_old_file(old, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ZetaError, match="No space left"):
        write_whole(old, b"new")
    assert (old.read_bytes(), os.listdir(old.parent)) == (b"old", ["out.qasm"])


def test_a_read_only_file_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anything
    with pytest.raises(ZetaError, match="Permission denied"):
        write_whole(old, b"new")
    assert old.read_bytes() == b"old"


def python(script, *arguments, **options):
    script = f"import sys; from zetac.formats.output import write_whole\n{script}"
    return subprocess.run([sys.executable, "-c", script, *arguments], **options)


def test_a_kill_halfway_leaves_the_old_file(old):
    script = (
        "import resource, signal; signal.signal(signal.SIGXFSZ, signal.SIG_DFL)\n"
        "resource.setrlimit(resource.RLIMIT_CORE, (0, 0))\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))\n"
        "write_whole(sys.argv[1], bytes(1000))"
    )
    assert python(script, old).returncode == -signal.SIGXFSZ
    assert old.read_bytes() == b"old"


def test_standard_output_is_appended_to_not_replaced(old):
    with old.open("ab") as log:
        python("write_whole('/dev/stdout', b'+new')", stdout=log, check=True)
    assert old.read_bytes() == b"old+new"


def test_a_named_pipe_is_written_through(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole(pipe, b"new")
        assert reader.read() == b"new"
    assert pipe.is_fifo()


@pytest.mark.parametrize(
    ("name", "words"), [("no/out", "folder does not exist"), (".", "is a folder"), ("a\0", "name")]
)
def test_paths_that_cannot_be_written(tmp_path, name, words):
    with pytest.raises(ZetaError, match=words):
        write_whole(tmp_path / name, b"new")


def test_a_generous_limit_costs_no_memory(tmp_path, monkeypatch):
    monkeypatch.setenv("ZETAC_MAX_FILE_SIZE", str(10**17))
    assert saved(tmp_path, TEXT.encode()).text == TEXT
