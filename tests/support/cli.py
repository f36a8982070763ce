"""The command line, in this process for speed or as the installed command."""

import io
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import pytest

from zetac.cli.main import main

ROOT = Path(__file__).parents[2]
COMMAND = str(Path(sys.executable).with_name("zetac"))


class Ran(NamedTuple):
    status: int
    out: str
    err: str


def zetac(*arguments):
    streams = [io.TextIOWrapper(io.BytesIO(), encoding="utf-8") for _ in range(2)]
    with redirect_stdout(streams[0]), redirect_stderr(streams[1]), pytest.raises(SystemExit) as end:
        main([str(argument) for argument in arguments])
    for stream in streams:
        stream.flush()
    return Ran(end.value.code, *(stream.buffer.getvalue().decode() for stream in streams))


def installed_zetac(*arguments, input=None, **environment):
    done = subprocess.run(
        [COMMAND, *map(str, arguments)],
        input=input,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | environment,
        timeout=300,
    )
    return Ran(done.returncode, done.stdout, done.stderr)
