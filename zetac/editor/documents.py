"""The files that an editor has open, each analysed when it is first asked about."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pygls.uris import from_fs_path, to_fs_path, uri_scheme

from zetac.diagnostics import Diagnostic
from zetac.editor.reparsing import Reparser
from zetac.frontend import Analysis, analyse
from zetac.source import Source
from zetac.syntax.terms import File


@dataclass(frozen=True)
class Document:
    source: Source
    version: int
    reparser: Reparser

    @cached_property
    def parsed(self) -> tuple[File, list[Diagnostic]]:
        return self.reparser.parse(self.source)


class Documents:
    """An import reads an open file's unsaved text, so any change drops every analysis."""

    def __init__(self) -> None:
        self.open: dict[str, Document] = {}
        self._analyses: dict[str, Analysis] = {}

    def put(self, uri: str, text: str, version: int) -> None:
        place = to_fs_path(uri) if uri_scheme(uri) == "file" else None
        path = Path(place) if place else None
        # Every line and column stays where the editor has it.
        source = Source(re.sub("\r\n?", "\n", text), path.name if path else uri, path)
        reparser = self.open[uri].reparser if uri in self.open else Reparser()
        self.open[uri] = Document(source, version, reparser)
        self.refresh()

    def close(self, uri: str) -> None:
        self.open.pop(uri, None)
        self.refresh()

    def refresh(self) -> None:
        self._analyses.clear()

    def analysis(self, uri: str) -> Analysis:
        if uri not in self._analyses:
            sources = (document.source for document in self.open.values())
            unsaved = {source.path.resolve(): source.text for source in sources if source.path}
            self._analyses[uri] = analyse(self.open[uri].parsed[0], unsaved)
        return self._analyses[uri]

    def uri_of(self, source: Source) -> str | None:
        """As the editor spells it, if the file is open."""
        for uri, document in self.open.items():
            if document.source is source:
                return uri
        return from_fs_path(str(source.path.resolve())) if source.path else None
