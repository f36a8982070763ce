"""Only ZetaError comes out. For a long run, set FUZZ_CASES, and FUZZ_START for other seeds."""

from support.mutations import LIMITS, corpus, fuzz_seeds, less_annotated, mutated, survives


def test_damaged_programs_are_compiled_or_refused(monkeypatch):
    for variable, value in LIMITS.items():
        monkeypatch.setenv(variable, value)
    seeds, programs, accepted = fuzz_seeds(400), corpus(), 0
    for seed in seeds:
        text = mutated(seed, programs) if seed % 4 else less_annotated(seed)
        try:
            accepted += survives(text)
        except Exception as error:
            error.add_note(f"seed {seed}: {text!r}")
            raise
    assert len(seeds) // 20 < accepted < len(seeds)
