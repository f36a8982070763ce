"""The public functions."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any

from zetac import limits
from zetac.bindings import Values
from zetac.compiled import Compiled
from zetac.diagnostics import ZetaError, fault
from zetac.driver import compile_input
from zetac.formats.text import read_source
from zetac.inputs import CircuitInput, Input, from_object, from_source
from zetac.source import Source
from zetac_passes.errors import TooLargeError
from zetac_passes.options import Options

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import numpy as np
    from numpy.typing import NDArray
    from qiskit import QuantumCircuit

    from zetac_passes.verdict import Verdict


def compile(
    source: Any,
    entry: str = "main",
    values: Values | None = None,
    optimize: int = 2,
    objective: str = "twoq",
    *,
    gadgets: bool = False,
    reuse: bool = False,
    executor: Executor | None = None,
) -> Compiled:
    """Compile ζ or OpenQASM text, a QuantumCircuit or a PyZX graph.

    `values` binds parameters and overrides numeric definitions. `optimize` is 0 to 3, and
    `objective` is "twoq", "t", "depth" or "success". `gadgets` keeps each phase gadget as one
    instruction. `reuse` resets post-selected qubits for later use, in `to_qasm` and `run`. The
    search at level 3 runs on `executor`, or else in this process, with the same result.
    """
    options = _options(optimize, objective, gadgets, executor)
    origin = _input(source, entry, values)
    return compile_input(origin, options, reuse)


def compile_file(
    path: str | PathLike[str],
    entry: str = "main",
    values: Values | None = None,
    optimize: int = 2,
    objective: str = "twoq",
    *,
    gadgets: bool = False,
    reuse: bool = False,
    executor: Executor | None = None,
) -> Compiled:
    """Compile a .zeta or .qasm file, or a PyZX graph (.zxg, .json). Options are as in `compile`."""
    source = read_source(fspath(path))
    return compile(
        source, entry, values, optimize, objective, gadgets=gadgets, reuse=reuse, executor=executor
    )


def compile_files(
    paths: Iterable[str | PathLike[str]], *, executor: Executor | None = None, **options: Any
) -> list[Compiled | ZetaError]:
    """`compile_file` on each path, spread over `executor`. A bad file gives its error in place."""
    each = partial(_compiled_or_error, options)
    return list(map(each, paths) if executor is None else executor.map(each, paths))


def optimize(
    circuit: QuantumCircuit,
    optimize: int = 2,
    objective: str = "twoq",
    *,
    gadgets: bool = False,
    executor: Executor | None = None,
) -> QuantumCircuit:
    """A smaller circuit that does the same, global phase included. `circuit` is left as it is."""
    origin = from_object(circuit)
    if not isinstance(origin, CircuitInput):
        raise fault("`optimize` takes a QuantumCircuit", "`compile` takes programs and graphs")
    return compile_input(origin, _options(optimize, objective, gadgets, executor)).circuit


def matrix(
    source: Any, values: Values | None = None, entry: str = "main"
) -> NDArray[np.complex128]:
    """The matrix of the unsimplified diagram. Rows are outputs, and wire k is bit k of an index.

    A matrix matters up to a positive factor, so it is scaled to make its longest column a unit
    vector: a unitary comes out unitary, and a state normalised.
    """
    from zetac_passes.contraction import contract

    origin = _input(source, entry, values)
    diagram = origin.diagram()
    for name in diagram.parameters:
        advice = f'give it one with `values={{"{name}": 0.5}}`'
        raise fault(f"the parameter `{name}` has no value", advice, origin.parameters.get(name))
    width = limits.MATRIX_WIDTH.value
    try:
        return contract(diagram, width, most_work=2.0 ** (width + 7)).normalise()
    except TooLargeError:
        raise limits.MATRIX_WIDTH.exceeded() from None


def equivalent(a: Any, b: Any) -> Verdict:
    """Whether two maps are equal up to a non-zero scalar, at every value of their parameters.

    Each may be ζ or OpenQASM text, a path, a QuantumCircuit, a PyZX graph or a `Compiled`.
    """
    from zetac.checks import compare_inputs

    return compare_inputs(_input(a), _input(b))


def _input(thing: Any, entry: str = "main", values: Values | None = None) -> Input:
    if not isinstance(entry, str):
        raise fault(f"`entry` must be the name of a definition, not `{entry}`")
    if isinstance(thing, Source):
        return from_source(thing, entry, values)
    if isinstance(thing, Compiled):
        from zetac.checks import block_of

        return block_of(thing, values)
    return from_object(thing, entry, values)


def _options(level: int, objective: str, gadgets: bool, executor: Executor | None) -> Options:
    try:
        return Options.checked(level, objective, gadgets, executor)
    except ValueError as error:
        raise fault(str(error)) from None


def _compiled_or_error(options: dict[str, Any], path: str | PathLike[str]) -> Compiled | ZetaError:
    try:
        return compile_file(path, **options)
    except ZetaError as error:
        return error
