"""What each name means in each file: its own items first, then its imports, then the prelude."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import TypeAlias

from zetac.core.blame import prelude_source
from zetac.diagnostics import Diagnostic, Note, ZetaError
from zetac.expansion.arithmetic import FUNCTIONS
from zetac.expansion.errors import BadImport, DefinedTwice, ImportCycle
from zetac.formats.kinds import FileKind, kind_of
from zetac.formats.text import as_on_disk, read_source, source_of
from zetac.source import Source, Span
from zetac.syntax import terms as t
from zetac.syntax.parser import parse, parse_leniently
from zetac.trampoline import Steps, run


@dataclass(eq=False, repr=False)
class Declared:
    item: t.Definition | t.Parameter
    module: Module


@dataclass(eq=False)
class ImportedCircuit:
    item: t.Import
    source: Source


@dataclass(eq=False)
class Builtin:
    """A template if it has parameters."""

    name: str
    parameters: tuple[str, ...] = ()


@dataclass(eq=False)
class Clash:
    """A name that two imports define. Only its use is an error."""

    first: Entry
    second: Entry


Entry: TypeAlias = Declared | ImportedCircuit | Builtin | Clash

BUILTINS = {
    builtin.name: builtin
    for builtin in (
        Builtin("H"),
        Builtin("G", ("α",)),
        Builtin("adj", ("F",)),
        Builtin("ctrl", ("F",)),
        *map(Builtin, (*FUNCTIONS, "len")),
    )
}


@dataclass(eq=False, repr=False)
class Module:
    file: t.File
    outer: Mapping[str, Entry]
    own: dict[str, Entry] = field(default_factory=dict)
    imported: dict[str, Entry] = field(default_factory=dict)
    targets: dict[t.Import, Source] = field(default_factory=dict)
    # Whether an import failed, so that a name which seems unknown may not be.
    incomplete: bool = False

    def find(self, name: str) -> Entry | None:
        return self.own.get(name) or self.imported.get(name) or self.outer.get(name)

    def visible(self) -> dict[str, Entry]:
        return {**self.outer, **self.imported, **self.own}


def span_of(entry: Entry) -> Span | None:
    """Where its name is declared."""
    while isinstance(entry, Clash):
        entry = entry.first
    if isinstance(entry, Builtin):
        return None
    return entry.item.name.span if entry.item.name else None


@cache
def prelude() -> Mapping[str, Entry]:
    module = Module(parse(prelude_source()), BUILTINS)
    Loader().fill(module)
    return {name: entry for name, entry in module.visible().items() if not name.endswith("_")}


class Loader:
    """Reads each imported file once. Given a list of `faults`, it adds to that and carries on."""

    def __init__(
        self, faults: list[Diagnostic] | None = None, open_files: Mapping[Path, str] | None = None
    ) -> None:
        self.files: list[Path] = []
        self.circuits: list[Source] = []
        self.modules: list[Module] = []
        self._faults = faults
        self._open_files = {_identity(path): text for path, text in (open_files or {}).items()}
        self._loaded: dict[Path, Module] = {}
        self._loading: dict[Path, str] = {}

    def load(self, source: Source | t.File) -> Module:
        if isinstance(source, t.File):
            file = source
        elif self._faults is None:
            file = parse(source)
        else:
            file, faults = parse_leniently(source)
            self._faults += faults
        if file.source.path:
            self._loading[_identity(file.source.path)] = file.source.name
        return self.fill(Module(file, prelude()))

    def fill(self, module: Module) -> Module:
        run(self._fill(module))
        return module

    def _fill(self, module: Module) -> Steps[None]:
        for item in module.file.items:
            try:
                if isinstance(item, t.Import):
                    yield self._import(module, item)
                elif not isinstance(item, t.Assertion):
                    _declare(module, item.name, Declared(item, module))
                    _refuse_repeats(item.parameters if isinstance(item, t.Definition) else [])
            except ZetaError as error:
                if self._faults is None:
                    raise
                self._faults.append(error.diagnostic)
                module.incomplete |= isinstance(item, t.Import)
        self.modules.append(module)

    def _import(self, module: Module, item: t.Import) -> Steps[None]:
        importer = item.span.source.path
        path = as_on_disk((importer.parent if importer else Path()) / item.path)
        source = module.targets[item] = self._read(path, item)
        if kind_of(source) is FileKind.CIRCUIT:
            if item.name is None:
                advice = f"write `import {item.span.text} as circuit`"
                raise ZetaError(BadImport(item.span, advice, "an imported circuit needs a name"))
            self.circuits.append(source)
            _declare(module, item.name, ImportedCircuit(item, source))
            return
        other = self._loaded.get(_identity(path)) or (yield self._module(source, item))
        if item.name and "main" not in other.own:
            problem = f"{source.name} has no `main` to call `{item.name.name}`"
            raise ZetaError(BadImport(item.span, "leave out `as` and the name", problem))
        if item.name:
            _declare(module, item.name, other.own["main"])
        for name, entry in _exports(other):
            known = module.imported.setdefault(name, entry)
            if known is not entry and not (_is_parameter(known) and _is_parameter(entry)):
                module.imported[name] = Clash(known, entry)

    def _read(self, path: Path, item: t.Import) -> Source:
        try:
            identity = _identity(path)
            if identity in self._loading:
                names = list(self._loading.values())[list(self._loading).index(identity) :]
                raise ZetaError(ImportCycle(item.span, " → ".join([*names, names[0]])))
            self.files.append(path)
            if identity in self._loaded:
                return self._loaded[identity].file.source
            if identity in self._open_files:
                return replace(source_of(self._open_files[identity], str(path)), path=path)
            if os.path.exists(path) and not (path.is_file() or path.is_dir()):
                raise ZetaError(BadImport(item.span, "", f"{path} is not an ordinary file"))
            return read_source(path)
        except ValueError:
            raise ZetaError(BadImport(item.span, "", "no file can have that name")) from None
        except ZetaError as error:
            fault = error.diagnostic
            if fault.span is None:
                raise ZetaError(BadImport(item.span, fault.hint, fault.message)) from None
            raise

    def _module(self, source: Source, item: t.Import) -> Steps[Module]:
        assert source.path
        identity, faults = _identity(source.path), self._faults
        self._loading[identity], self._faults = source.name, None
        try:
            module = Module(parse(source), prelude())
            yield self._fill(module)
        except ZetaError as error:
            notes = (*error.diagnostic.notes[:4], Note(item.span, "imported here"))
            raise ZetaError(replace(error.diagnostic, notes=notes)) from None
        finally:
            del self._loading[identity]
            self._faults = faults
        self._loaded[identity] = module
        return module


def _identity(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _is_parameter(entry: Entry) -> bool:
    return isinstance(entry, Declared) and isinstance(entry.item, t.Parameter)


def _exports(module: Module) -> Iterator[tuple[str, Entry]]:
    return (pair for pair in {**module.imported, **module.own}.items() if pair[0] != "main")


def _declare(module: Module, name: t.Name, entry: Entry) -> None:
    first = module.own.setdefault(name.name, entry)
    if first is not entry:
        raise ZetaError(DefinedTwice(name.span, name.name, notes=(Note(span_of(first)),)))


def _refuse_repeats(names: list[t.Name]) -> None:
    seen: dict[str, t.Name] = {}
    for name in names:
        if (first := seen.setdefault(name.name, name)) is not name:
            raise ZetaError(DefinedTwice(name.span, name.name, "bound", notes=(Note(first.span),)))
