import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from support.judges import block
from support.strategies import circuits
from zetac_passes.cost import Cost
from zetac_passes.options import OBJECTIVES, Options
from zetac_passes.polish import polished


@given(circuits(ancillas=True), st.sampled_from([1, 2]), st.sampled_from(OBJECTIVES), st.booleans())
def test_every_candidate_keeps_the_block(circuit, level, objective, gadgets):
    found = polished(circuit, Options(level, objective, gadgets))
    for candidate in found:
        np.testing.assert_allclose(block(candidate), block(circuit), atol=1e-10)
    assert Cost.of(found[0]).key(objective) <= Cost.of(circuit).key(objective)
