"""Make a circuit smaller without changing its block."""

from zetac_passes.polish.portfolio import polish, polish_routed, polished_forms

__all__ = ["polish", "polish_routed", "polished_forms"]
