"""The answer to each of an editor's questions, from the front end's analysis."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lsprotocol import types
from pygments.token import Comment, Keyword, Name, Number, Operator, String

from zetac.diagnostics import Diagnostic
from zetac.editor.documents import Documents
from zetac.editor.lexer import ZetaLexer
from zetac.editor.positions import Positions
from zetac.editor.symbols import symbols_for
from zetac.frontend import Analysis
from zetac.source import Source, Span
from zetac.syntax import terms as t
from zetac.syntax.lexer import KEYWORDS

_COLOURS = {
    Keyword: "keyword",
    Keyword.Declaration: "keyword",
    Keyword.Type: "typeParameter",
    Name.Function: "function",
    Name.Builtin: "function",
    Name.Constant: "number",
    Number: "number",
    Operator: "operator",
    String: "string",
    Comment.Single: "comment",
}
LEGEND = types.SemanticTokensLegend(list(dict.fromkeys(_COLOURS.values())), [])

_COMPLETION_KINDS = {
    "variable": types.CompletionItemKind.Variable,
    "number": types.CompletionItemKind.Constant,
    "parameter": types.CompletionItemKind.Constant,
    "keyword": types.CompletionItemKind.Keyword,
}


@dataclass(frozen=True)
class View:
    """One open document."""

    documents: Documents
    uri: str
    positions: Positions

    @property
    def source(self) -> Source:
        return self.documents.open[self.uri].source

    @property
    def analysis(self) -> Analysis:
        return self.documents.analysis(self.uri)

    def offset(self, position: types.Position) -> int:
        return self.positions.offset(self.source, position)

    def location(self, span: Span | None) -> types.Location | None:
        uri = span and self.documents.uri_of(span.source)
        return types.Location(uri, self.positions.range(span)) if span and uri else None


def diagnostics(view: View) -> list[types.Diagnostic]:
    _, faults = view.documents.open[view.uri].parsed
    return [_diagnostic(view, found) for found in (*faults, *view.analysis.diagnostics)]


def _diagnostic(view: View, found: Diagnostic) -> types.Diagnostic:
    lines, related = [found.message], []
    for note in found.notes:
        if location := view.location(note.span):
            related.append(types.DiagnosticRelatedInformation(location, note.text or "see here"))
        # Some editors never show related places.
        if note.text:
            lines.append(f"note: {note.span}: {note.text}" if note.span else f"note: {note.text}")
    lines += [f"help: {found.hint}"] * bool(found.hint)
    return types.Diagnostic(
        range=view.positions.range(found.span or Span(view.source, 0, 0)),
        message="\n".join(lines),
        severity=types.DiagnosticSeverity[found.severity.capitalize()],
        source="zetac",
        related_information=related,
    )


def hover(view: View, params: types.HoverParams) -> types.Hover | None:
    found = view.analysis.hover(view.offset(params.position))
    if found is None:
        return None
    span, text = found
    # Fenced, since a type's `*` and `_` would otherwise be read as emphasis.
    fenced = f"```zeta\n{text.replace('`', chr(39))}\n```"
    contents = types.MarkupContent(types.MarkupKind.Markdown, fenced)
    return types.Hover(contents, view.positions.range(span))


def definition(view: View, params: types.DefinitionParams) -> types.Location | None:
    return view.location(view.analysis.definition(view.offset(params.position)))


def completion(view: View, params: types.CompletionParams) -> types.CompletionList:
    offset = view.offset(params.position)
    line, column = view.source.position(offset)
    before = view.source.line_text(line)[: column - 1]
    length, symbols = symbols_for(before)
    if length:
        typed = view.positions.range(Span(view.source, offset - length, offset))
        return types.CompletionList(True, [_symbol(*item, typed) for item in symbols.items()])
    if "#" in before or before.count('"') % 2:
        return types.CompletionList(False, [])
    names = [*view.analysis.names(offset), *((word, "keyword", "") for word in KEYWORDS)]
    items = [
        types.CompletionItem(
            label=name,
            kind=_COMPLETION_KINDS.get(kind, types.CompletionItemKind.Function),
            detail=detail or None,
            sort_text=f"{rank:06}",
        )
        for rank, (name, kind, detail) in enumerate(names)
    ]
    return types.CompletionList(False, items)


def _symbol(name: str, symbol: str, typed: types.Range) -> types.CompletionItem:
    return types.CompletionItem(f"\\{name}", detail=symbol, text_edit=types.TextEdit(typed, symbol))


def outline(view: View, _: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    described = {found.span.start: found for found in view.analysis.definitions}
    symbols = []
    for item in view.documents.open[view.uri].parsed[0].items:
        if isinstance(item, t.Definition | t.Parameter):
            found = described.get(item.name.span.start)
            is_number = isinstance(item, t.Parameter) or bool(found and found.value)
            symbol = types.DocumentSymbol(
                name=item.name.name,
                detail=str(found or "").removeprefix(item.name.name).lstrip(" :"),
                kind=types.SymbolKind.Constant if is_number else types.SymbolKind.Function,
                range=view.positions.range(item.span),
                selection_range=view.positions.range(item.name.span),
            )
            symbols.append(symbol)
    return symbols


def colours(view: View, _: types.SemanticTokensParams) -> types.SemanticTokens:
    """Five numbers a token, with its place given from the token before."""
    data: list[int] = []
    line = column = 0
    for here, start, length, colour in _coloured(view):
        step = start - column if here == line else start
        data += here - line, step, length, LEGEND.token_types.index(colour), 0
        line, column = here, start
    return types.SemanticTokens(data)


def _coloured(view: View) -> Iterator[tuple[int, int, int, str]]:
    line = column = 0
    for _, kind, text in ZetaLexer().get_tokens_unprocessed(view.source.text):
        if "\n" in text:
            line, column, text = line + text.count("\n"), 0, text.rpartition("\n")[2]
        length = view.positions.units(text)
        if kind in _COLOURS:
            yield line, column, length, _COLOURS[kind]
        column += length
