"""`zetac FILE...`"""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from zetac.cli.emit import FORMAT_BY_SUFFIX, SUFFIXES, Emitted, Request
from zetac.diagnostics import ZetaError, fault
from zetac.driver import compile_input
from zetac.formats.output import refuse_to_overwrite, write_whole
from zetac.inputs import Input
from zetac.terminal.messages import explain
from zetac.terminal.options import FILE, UNDECIDED, Settings, account_option, compile_options
from zetac.terminal.workers import available_cores, pool, progress_bar

_EXAMPLES = """\b
Examples:
  zetac prog.zeta -o circuit.qasm --measure
  zetac ghz.zeta -D n=50 --emit qasm3
  zetac adder.qasm -O3 --objective t --verify -o smaller.qasm
  zetac a.zeta b.qasm c.zxg -o build -j 4
"""


@click.command("compile", epilog=_EXAMPLES)
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@click.option("-o", "--output", metavar="OUT", type=FILE, help="A file, or a folder for several.")
@compile_options
@click.option("--measure", is_flag=True, help="Measure the outputs, into the register `out`.")
@click.option(
    "--emit",
    "format",
    type=click.Choice(list(SUFFIXES)),
    help="The format. By default OUT's suffix decides, or else OpenQASM 2 where it can.",
)
@click.option("--target", metavar="BACKEND", help="Use this device's gates and couplings.")
@account_option
@click.option("--verify", is_flag=True, help="Check the circuit against the source.")
@click.option("--json", "as_json", is_flag=True, help="Print a report as JSON.")
def command(
    files: tuple[str, ...], output: str | None, settings: Settings, as_json: bool, **asked: Any
) -> int:
    """Compile .zeta programs, .qasm circuits or PyZX graphs. FILE may be - for standard input."""
    request = Request(**asked)
    if request.target and request.format == "zx":
        raise click.UsageError("--emit zx gives a diagram, which has no --target")
    output = None if output == "-" else output
    if output is not None and (len(files) > 1 or output.endswith("/") or Path(output).is_dir()):
        return _compile_many(files, Path(output), settings, request, as_json)
    if len(files) > 1:
        raise click.UsageError("several files need a folder to go to: add -o FOLDER")
    return _compile_one(files[0], output, settings, request, as_json)


def _compile_one(
    file: str, output: str | None, settings: Settings, request: Request, as_json: bool
) -> int:
    if output is None and request.format == "qpy" and (as_json or sys.stdout.isatty()):
        raise click.UsageError("QPY is binary: name a file for it with -o")
    origin = settings.read(file)
    if output is not None:
        refuse_to_overwrite(Path(output), origin.files)
        implied = FORMAT_BY_SUFFIX.get(Path(output).suffix.lower())
        request = replace(request, format=request.format or implied)
    emitted = request.emit(settings.compile(origin))
    if output is not None:
        write_whole(output, emitted.data)
        emitted.report["output"] = output
    elif as_json:
        emitted.report["zx" if request.format == "zx" else "qasm"] = emitted.data.decode()
    else:
        sys.stdout.buffer.write(emitted.data)
        sys.stdout.flush()
    if as_json:
        click.echo(json.dumps(emitted.report, ensure_ascii=False, indent=2))
    click.echo("\n".join(emitted.messages), err=True)
    return UNDECIDED if emitted.undecided else 0


def _compile_many(
    files: tuple[str, ...], folder: Path, settings: Settings, request: Request, as_json: bool
) -> int:
    outputs = _outputs(files, folder, SUFFIXES[request.format or "qasm2"])
    origins = [_read(file, settings) for file in files]
    sources = [path for origin in origins if isinstance(origin, Input) for path in origin.files]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise fault(f"cannot make the folder {folder}: {error.strerror}") from None
    jobs = min(settings.jobs or available_cores(), len(files))
    reports: list[dict[str, Any]] = []
    with pool(jobs, settings.scheduler) as executor, progress_bar("compiling") as progress:
        each = partial(_emit_or_explain, settings, request)
        results = map(each, origins) if executor is None else executor.map(each, origins)
        for file, output, result in zip(files, outputs, results, strict=True):
            reports.append(_deliver(file, output, result, sources))
            progress(len(reports), len(files))
    if as_json:
        click.echo(json.dumps(reports, ensure_ascii=False, indent=2))
    if failed := sum("error" in report for report in reports):
        click.echo(f"{failed} of {len(files)} files failed", err=True)
        return 1
    return UNDECIDED if any(report.get("verified") == "unknown" for report in reports) else 0


def _outputs(files: Iterable[str], folder: Path, suffix: str) -> list[Path]:
    taken: dict[Path, str] = {}
    for file in files:
        output = folder / (("stdin" if file == "-" else Path(file).stem) + suffix)
        if output in taken:
            raise click.UsageError(f"{taken[output]} and {file} would both be written to {output}")
        taken[output] = file
    return list(taken)


def _read(file: str, settings: Settings) -> Input | str:
    """The input with its imports found, or the message that says why not."""
    try:
        origin = settings.read(file)
        _ = origin.files
    except ZetaError as error:
        return str(error)
    return origin


def _emit_or_explain(settings: Settings, request: Request, origin: Input | str) -> Emitted | str:
    if isinstance(origin, str):
        return origin
    options = settings.options()
    try:
        compiled = compile_input(origin, options, settings.reuse)
        emitted = request.emit(compiled)
    except Exception as error:  # one file must not stop the others, even if the fault is ours
        return explain(error)
    if options.interruption.happened:
        raise KeyboardInterrupt
    emitted.messages[:0] = [warning.render() for warning in compiled.warnings]
    return emitted


def _deliver(file: str, output: Path, result: Emitted | str, sources: list[Path]) -> dict[str, Any]:
    if isinstance(result, Emitted):
        try:
            refuse_to_overwrite(output, sources)
            write_whole(output, result.data)
        except ZetaError as error:
            result = str(error)
    if isinstance(result, str):
        print(result if file in result else f"{file}: {result}", file=sys.stderr)
        return {"file": file, "error": result}
    print("\n".join(result.messages), file=sys.stderr)
    return result.report | {"output": str(output)}
