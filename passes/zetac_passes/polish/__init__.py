"""Make a circuit smaller without changing its block."""

from zetac_passes.polish.portfolio import polish, polished

__all__ = ["polish", "polished"]
