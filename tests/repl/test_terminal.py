"""The prompt, driven by keystrokes."""

import pytest
from prompt_toolkit.application import create_app_session
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output import DummyOutput

from zetac.repl.commands import State
from zetac.repl.loop import answer
from zetac.repl.terminal import Names, typed_entries

CTRL_C, CTRL_D, ALT_ENTER = "\x03", "\x04", "\x1b\r"


@pytest.fixture(autouse=True)
def state_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))


def entries(keys, state=None):
    with create_pipe_input() as keyboard, create_app_session(keyboard, DummyOutput()):
        keyboard.send_text(keys + CTRL_D)
        return list(typed_entries(state or State()))


def test_tab_turns_tex_names_into_symbols():
    assert entries("\\zeta\tx. \\<\tx, P[\\the\t] x\\>\t\r") == ["ζx. ⟨x, P[θ] x⟩"]
    assert entries(":t 1 \\to\t\r") == [":t 1 →"]


def test_tab_completes_commands_files_and_defined_names(tmp_path):
    state = State()
    answer(state, "def größe = CZ")
    (tmp_path / "only.zeta").touch()
    typed = entries(f":cir\t grö\t\r:load {tmp_path}/on\t\r", state)
    assert typed == [":circuit größe", f":load {tmp_path}/only.zeta"]


def test_completions_show_types():
    found = Names(State()).get_completions(Document("H >> CC"), CompleteEvent())
    shown = {completion.text: completion.display_meta_text for completion in found}
    assert sorted(shown) == ["CCX", "CCZ"] and "3 → 3" in shown["CCX"]


def test_enter_goes_on_only_while_the_entry_is_unfinished():
    keys = f"⟨H,\rT⟩\rH )\r(\r\rH{ALT_ENTER}>> T\r"
    assert entries(keys) == ["⟨H,\nT⟩", "H )", "(\n", "H\n>> T"]


def test_ctrl_c_drops_the_line():
    assert entries(f"half{CTRL_C}H\r") == ["H"]


def test_history_is_kept_where_it_can_be(tmp_path, monkeypatch):
    entries("ζ_2\r")
    assert list(FileHistory(tmp_path / "zetac/history").load_history_strings()) == ["ζ_2"]
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "zetac/history"))
    assert entries("H\r") == ["H"]
