"""pygls's client, talking to `zetac lsp` over standard input and output."""

import asyncio
import sys
from pathlib import Path

from lsprotocol import types
from pygls.lsp.client import LanguageClient

_PATIENCE = 60


class Editor:
    """A blocking face on the client. A text may mark the cursor with ‸."""

    def __init__(self, encoding="utf-16"):
        self.encoding = encoding
        self.loop = asyncio.new_event_loop()
        self.client = LanguageClient("test", "1")
        self.published = {}
        self.versions = {}

        @self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def record(params):
            self.published[params.uri] = params

        self._wait(self.client.start_io(sys.executable, "-m", "zetac", "lsp"))
        self.process = self.client._server
        general = types.GeneralClientCapabilities(position_encodings=[encoding])
        start = types.InitializeParams(types.ClientCapabilities(general=general))
        self.capabilities = self.ask("initialize", start).capabilities
        self.client.initialized(types.InitializedParams())

    def stop(self):
        self.ask("shutdown", None)
        self.client.exit(None)
        self._wait(self.client.stop())
        self.loop.close()
        return self.process.returncode

    def ask(self, method, params):
        async def request():
            return await self.client.protocol.send_request_async(method, params)

        return self._wait(request())

    def write(self, file, marked):
        """Opens or changes a document, and returns the cursor's position."""
        uri, text = _uri(file), marked.replace("‸", "")
        version = self.versions[uri] = self.versions.get(uri, 0) + 1
        if version == 1:
            item = types.TextDocumentItem(uri, "zeta", version, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        else:
            document = types.VersionedTextDocumentIdentifier(version=version, uri=uri)
            change = types.TextDocumentContentChangeWholeDocument(text)
            params = types.DidChangeTextDocumentParams(document, [change])
            self.client.text_document_did_change(params)
        before = marked.partition("‸")[0].split("\n")
        codec, size = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2)}.get(
            self.encoding, ("utf-32-le", 4)
        )
        return types.Position(len(before) - 1, len(before[-1].encode(codec)) // size)

    def close(self, file):
        del self.versions[_uri(file)]
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(_document(file)))

    def diagnostics(self, file, until=lambda found: True):
        """Those of the document's latest version, once they satisfy `until`."""
        uri = _uri(file)

        async def latest():
            while True:
                found = self.published.get(uri)
                if found and found.version == self.versions.get(uri) and until(found.diagnostics):
                    return list(found.diagnostics)
                await asyncio.sleep(0.001)

        return self._wait(latest())

    def hover(self, file, position):
        return self.ask("textDocument/hover", types.HoverParams(_document(file), position))

    def definition(self, file, position):
        params = types.DefinitionParams(_document(file), position)
        return self.ask("textDocument/definition", params)

    def completions(self, file, position):
        params = types.CompletionParams(_document(file), position)
        return {item.label: item for item in self.ask("textDocument/completion", params).items}

    def outline(self, file):
        return self.ask("textDocument/documentSymbol", types.DocumentSymbolParams(_document(file)))

    def colours(self, file):
        params = types.SemanticTokensParams(_document(file))
        return self.ask("textDocument/semanticTokens/full", params).data

    def _wait(self, coroutine):
        return self.loop.run_until_complete(asyncio.wait_for(coroutine, _PATIENCE))


def _uri(file):
    return file.as_uri() if isinstance(file, Path) else file


def _document(file):
    return types.TextDocumentIdentifier(_uri(file))
