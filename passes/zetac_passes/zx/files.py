"""Diagrams as PyZX's JSON, and back. Each way keeps the scalar and the parameters' names."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import pyzx
from pyzx.symbolic import Poly

from zetac_passes.diagram import Diagram
from zetac_passes.errors import DiagramError
from zetac_passes.phase import Phase
from zetac_passes.zx.convert import from_pyzx, to_pyzx

_NAMES = "parameter_names"  # our own key in the JSON: the names that PyZX could not read back
_READABLE = re.compile(r"(?!.*pi)[A-Za-z][A-Za-z0-9_]*(\[(0|[1-9][0-9]*)\])?")


def to_json(diagram: Diagram) -> str:
    """The text of a `.zxg` file, which PyZX and ZXLive open."""
    aliases = _aliases(diagram.parameters)
    graph = to_pyzx(diagram.bound({name: Phase.symbol(alias) for name, alias in aliases.items()}))
    data = graph.to_dict()
    for vertex in data["vertices"]:
        if isinstance(phase := graph.phase(vertex["id"]), Poly):
            vertex["phase"] = _exact_text(phase)
    if isinstance(graph.scalar.phase, Poly):
        data["scalar"]["phase"] = _exact_text(graph.scalar.phase)
    if graph.scalar.floatfactor != 1:
        data["scalar"]["floatfactor"] = repr(graph.scalar.floatfactor)
    if aliases:
        data[_NAMES] = {alias: name for name, alias in aliases.items()}
    return json.dumps(data) + "\n"


def _exact_text(phase: Any) -> str:
    """PyZX would write a small coefficient with an exponent, which it cannot read."""
    parts = (f"({Fraction(c)})" + (f"*{term}" if term.vars else "") for c, term in phase.terms)
    return " + ".join(parts)


def _aliases(names: Iterable[str]) -> dict[str, str]:
    """A new name, unlike any other, for each that PyZX's parser would refuse or misread."""
    names = sorted(names)
    stem = "v"
    while any(name.startswith(stem) for name in names):
        stem += "v"
    unreadable = [name for name in names if not _READABLE.fullmatch(name)]
    return {name: f"{stem}{k}" for k, name in enumerate(unreadable)}


def from_json(text: str) -> Diagram:
    """Reads a file that PyZX, ZXLive or `to_json` wrote."""
    try:
        data = json.loads(text)
    except RecursionError:
        raise DiagramError("the JSON is nested far more deeply than any PyZX graph") from None
    except ValueError as error:
        raise DiagramError(f"the file is not valid JSON: {error}") from None
    if not isinstance(data, dict) or not {"version", "vertices", "edges"} <= data.keys():
        raise DiagramError(
            "the JSON is not a PyZX graph in the current format, "
            'which has "version", "vertices" and "edges"'
        )
    try:
        graph, names = _loaded(data)
        diagram = from_pyzx(graph)
    except DiagramError:
        raise
    except Exception as error:  # PyZX's loader checks nothing, so a damaged file can raise anything
        reason = f"{type(error).__name__}: {error}".splitlines()[0][:200]
        raise DiagramError(f"the PyZX graph is damaged ({reason})") from None
    return diagram.bound({alias: Phase.symbol(name) for alias, name in names.items()})


def _loaded(data: dict[str, Any]) -> tuple[Any, dict[str, str]]:
    """The graph with every edge as it is in the file, and the true name of each alias in it."""
    aliases = _aliases(data.get("variable_types", {}))
    rename = _renamer(aliases)
    for vertex in data["vertices"]:
        if str(vertex.get("phase")).lower().lstrip("+-") in ("inf", "nan"):
            raise DiagramError(f"the phase of vertex {vertex['id']} is not a finite number")
        if "phase" in vertex:
            vertex["phase"] = rename(vertex["phase"])
    if scalar := data.get("scalar"):
        scalar["phase"] = rename(scalar["phase"])
        scalar["phasenodes"] = [rename(node) for node in scalar.get("phasenodes", [])]
    graph = pyzx.Graph.from_json(
        data | {"backend": "multigraph", "auto_simplify": False, "edata": {}}
    )
    names = {alias: name for name, alias in aliases.items()} | data.get(_NAMES, {})
    return graph, {alias: str(name) for alias, name in names.items()}


def _renamer(aliases: dict[str, str]) -> Callable[[str], str]:
    if not aliases:
        return str
    names = "|".join(map(re.escape, sorted(aliases, key=len, reverse=True)))
    pattern = re.compile(rf"(?<![\w'])({names})(?![\w'\[])")
    return lambda text: pattern.sub(lambda match: aliases[match[0]], str(text))
