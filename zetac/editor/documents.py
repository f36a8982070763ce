"""The files that an editor has open, each analysed when it is first asked about."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

from pygls.uris import from_fs_path, to_fs_path, uri_scheme

from zetac.frontend import Analysis, analyse
from zetac.source import Source


@dataclass(frozen=True)
class Document:
    source: Source
    version: int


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
        self.open[uri] = Document(source, version)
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
            self._analyses[uri] = analyse(self.open[uri].source, unsaved)
        return self._analyses[uri]

    def uri_of(self, source: Source) -> str | None:
        """As the editor spells it, if the file is open."""
        for uri, document in self.open.items():
            if document.source is source:
                return uri
        return from_fs_path(str(source.path.resolve())) if source.path else None
