"""The language server: the protocol's messages, and when to answer them."""

from __future__ import annotations

import asyncio
import gc
import sys
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from zetac.editor import features
from zetac.editor.documents import Documents
from zetac.editor.features import View
from zetac.editor.positions import Positions
from zetac.frontend import analyse
from zetac.source import Source

# Long enough for keystrokes that are already queued to be read, so that they are checked as one.
_SETTLE_SECONDS = 0.002

_REQUESTS: tuple[tuple[str, Callable[[View, Any], Any], Any], ...] = (
    (types.TEXT_DOCUMENT_HOVER, features.hover, None),
    (types.TEXT_DOCUMENT_DEFINITION, features.definition, None),
    (types.TEXT_DOCUMENT_COMPLETION, features.completion, types.CompletionOptions(["\\"])),
    (types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, features.outline, None),
    (types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, features.colours, features.LEGEND),
)


def serve() -> int:
    """Returns the exit status that the protocol asks for."""
    service = _Service()
    # The parser's tables and the prelude are built before the editor waits on them.
    analyse(Source("")).names(0)
    gc.freeze()
    # pygls closes the stream that it is given.
    with open(sys.stdout.fileno(), "wb", closefd=False) as output:
        service.server.start_io(stdout=output)
    return 0 if service.was_shut_down else 1


class _Service:
    def __init__(self) -> None:
        # Whole texts, since pygls counts lines at characters where editors do not, such as U+2028.
        self.server = LanguageServer("zetac", version("zetac"), types.TextDocumentSyncKind.Full)
        self.documents = Documents()
        self.was_shut_down = False
        self._stale: list[str] = []
        self._timer: asyncio.TimerHandle | None = None
        self._on(types.TEXT_DOCUMENT_DID_OPEN, self._changed)
        self._on(types.TEXT_DOCUMENT_DID_CHANGE, self._changed)
        self._on(types.TEXT_DOCUMENT_DID_CLOSE, self._closed)
        self._on(types.TEXT_DOCUMENT_DID_SAVE, self._disk_changed)
        self._on(types.WORKSPACE_DID_CHANGE_WATCHED_FILES, self._disk_changed)
        self._on(types.SHUTDOWN, self._shut_down)
        for method, answer, options in _REQUESTS:
            self._on(method, self._answering(answer), options)

    def _on(self, method: str, handler: Callable[[Any], Any], options: Any = None) -> None:
        # pygls sets attributes on a handler, which a bound method does not allow.
        self.server.feature(method, options)(lambda params: handler(params))

    def _answering(self, answer: Callable[[View, Any], Any]) -> Callable[[Any], Any]:
        def handler(params: Any) -> Any:
            uri = params.text_document.uri
            return answer(self._view(uri), params) if uri in self.documents.open else None

        return handler

    def _view(self, uri: str) -> View:
        encoding = self.server.workspace.position_encoding or types.PositionEncodingKind.Utf16
        return View(self.documents, uri, Positions(encoding))

    def _changed(self, params: Any) -> None:
        uri = params.text_document.uri
        text = self.server.workspace.get_text_document(uri).source
        self.documents.put(uri, text, params.text_document.version)
        self._recheck(first=uri)

    def _closed(self, params: types.DidCloseTextDocumentParams) -> None:
        uri = params.text_document.uri
        self.documents.close(uri)
        self.server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))
        self._recheck()

    def _disk_changed(self, _: Any) -> None:
        self.documents.refresh()
        self._recheck()

    def _shut_down(self, _: None) -> None:
        self.was_shut_down = True
        self._stale = []

    def _recheck(self, first: str | None = None) -> None:
        """Any file that imports may be affected. One is checked at a time, between requests."""
        importers = [uri for uri, d in self.documents.open.items() if "import" in d.source.text]
        stale = dict.fromkeys([first, *self._stale, *importers])
        self._stale = [uri for uri in stale if uri is not None and uri in self.documents.open]
        self._schedule()

    def _schedule(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(_SETTLE_SECONDS, self._publish_next)

    def _publish_next(self) -> None:
        if not self._stale:
            return
        uri = self._stale.pop(0)
        found = features.diagnostics(self._view(uri))
        params = types.PublishDiagnosticsParams(uri, found, self.documents.open[uri].version)
        self.server.text_document_publish_diagnostics(params)
        self._schedule()
