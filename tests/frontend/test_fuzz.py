"""Only ZetaError comes out. For a long run, set FUZZ_CASES, and FUZZ_START for other seeds."""

import os

from support.mutations import LIMITS, corpus, less_annotated, mutated, survives


def test_damaged_programs_are_compiled_or_refused(monkeypatch):
    for variable, value in LIMITS.items():
        monkeypatch.setenv(variable, value)
    start, cases = int(os.environ.get("FUZZ_START", 0)), int(os.environ.get("FUZZ_CASES", 400))
    programs, accepted = corpus(), 0
    for seed in range(start, start + cases):
        text = mutated(seed, programs) if seed % 4 else less_annotated(seed)
        try:
            accepted += survives(text)
        except Exception as error:
            error.add_note(f"seed {seed}: {text!r}")
            raise
    assert cases // 20 < accepted < cases
