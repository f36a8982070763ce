"""The prompt: line editing, history, colours and completion."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.styles import Style

from zetac.editor.lexer import NAME, ZetaLexer
from zetac.editor.symbols import symbols_for
from zetac.formats.state import state_folder
from zetac.frontend import analyse
from zetac.repl.commands import COMMANDS, State
from zetac.repl.session import is_unfinished
from zetac.source import Source
from zetac.syntax import terms as t
from zetac.syntax.lexer import KEYWORDS

# The terminal's own palette, which suits its background.
_COLOURS = Style.from_dict(
    {
        "pygments.keyword": "ansimagenta nobold",
        "pygments.keyword.declaration": "ansigreen bold",
        "pygments.name.builtin": "ansicyan",
        "pygments.name.function": "bold",
        "pygments.name.constant": "ansiyellow",
        "pygments.literal": "ansiyellow",
        "pygments.comment": "ansibrightblack",
    }
)


def typed_entries(state: State) -> Iterator[str]:
    """Ctrl-C drops the line, and Ctrl-D ends the entries."""
    prompt: PromptSession[str] = PromptSession(
        "ζ> ",
        multiline=True,
        prompt_continuation=".. ",
        history=_history(),
        lexer=PygmentsLexer(ZetaLexer),
        style=_COLOURS,
        include_default_pygments_style=False,
        completer=Names(state),
        complete_while_typing=False,
        key_bindings=_keys(),
    )
    while True:
        try:
            yield prompt.prompt()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return


class Names(Completer):
    """Completes symbols, commands, files after `:load`, and the names in scope."""

    def __init__(self, state: State) -> None:
        self._state = state

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        before = document.text_before_cursor
        if path := re.match(r'\s*:l\w*\s+(.*)|.*import\s*"([^"]*)\Z', before):
            typed = Document(path[1] or path[2] or "")
            yield from PathCompleter(expanduser=True).get_completions(typed, event)
        elif command := re.fullmatch(r"\s*:(\w*)", before):
            for name in filter(lambda name: name.startswith(command[1]), COMMANDS):
                yield Completion(name, -len(command[1]), display_meta=COMMANDS[name].help)
        elif (found := symbols_for(before))[0]:
            for name, symbol in found[1].items():
                yield Completion(symbol, -found[0], display_meta=f"\\{name}")
        else:
            word = re.search(rf"(?:{NAME})?\Z", before[-100:])
            assert word
            for name, detail in self._in_scope().items():
                if name.startswith(word[0]):
                    yield Completion(name, -len(word[0]), display_meta=detail)

    def _in_scope(self) -> dict[str, str]:
        analysis = analyse(t.File(Source(""), self._state.session.items))
        names = {found.name: found.detail for found in analysis.names(0)}
        return names | dict.fromkeys(KEYWORDS, "")


def _keys() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter")
    def _enter(event: KeyPressEvent) -> None:
        """A blank line ends an entry, finished or not."""
        buffer = event.current_buffer
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif is_unfinished(buffer.text) and buffer.document.lines[-1].strip():
            buffer.cursor_position = len(buffer.text)
            buffer.newline(copy_margin=False)
        else:
            buffer.validate_and_handle()

    @keys.add("escape", "enter")
    def _another_line(event: KeyPressEvent) -> None:
        event.current_buffer.newline(copy_margin=False)

    @keys.add("tab")
    def _tab(event: KeyPressEvent) -> None:
        """A lone completion is put in at once, even one that replaces what was typed."""
        buffer = event.current_buffer
        if buffer.complete_state:
            buffer.complete_next()
            return
        found = list(buffer.completer.get_completions(buffer.document, CompleteEvent()))
        if len(found) == 1:
            buffer.apply_completion(found[0])
        else:
            buffer.start_completion(insert_common_part=True)

    return keys


def _history() -> History:
    """In a file if one can be written, and otherwise for this run alone."""
    folder = state_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        os.close(os.open(folder / "history", os.O_RDWR | os.O_CREAT, 0o600))
    except OSError:
        return InMemoryHistory()
    return FileHistory(folder / "history")
