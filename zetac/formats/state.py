"""Where zetac keeps what outlives a run: job records, and the REPL's history."""

import os
from pathlib import Path


def state_folder() -> Path:
    """It may not exist yet. The XDG specification has a relative setting ignored."""
    chosen = os.environ.get("XDG_STATE_HOME", "")
    return Path(chosen if os.path.isabs(chosen) else os.path.expanduser("~/.local/state"), "zetac")
