"""Runs a fuzz test. For a long run, set FUZZ_CASES, and FUZZ_START for other seeds."""

import os

# Small limits keep each case quick, and put the refusals themselves to the test.
_LIMITS = {
    "ZETAC_MAX_EXPANSION": "20000",
    "ZETAC_MAX_WIRES": "300",
    "ZETAC_MAX_TEMPLATE_DEPTH": "60",
}


def use_small_limits(monkeypatch):
    for variable, value in _LIMITS.items():
        monkeypatch.setenv(variable, value)


def assert_some_survive(text_of, survives, cases):
    """`survives` says whether a seed's text was accepted. Some must be, and some must not."""
    start, cases = int(os.environ.get("FUZZ_START", 0)), int(os.environ.get("FUZZ_CASES", cases))
    accepted = 0
    for seed in range(start, start + cases):
        text = text_of(seed)
        try:
            accepted += survives(text)
        except Exception as error:
            error.add_note(f"seed {seed}: {text!r}")
            raise
    assert cases // 20 < accepted < cases
