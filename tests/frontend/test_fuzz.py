"""Only ZetaError comes out of the parser and the checker."""

from support.fuzzing import assert_some_survive, use_small_limits
from support.mutations import corpus, less_annotated, mutated, survives


def test_damaged_programs_are_compiled_or_refused(monkeypatch):
    use_small_limits(monkeypatch)
    programs = corpus()

    def damaged(seed):
        return mutated(seed, programs) if seed % 4 else less_annotated(seed)

    assert_some_survive(damaged, survives, 400)
