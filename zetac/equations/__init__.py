"""The equations of the calculus as rewrites on terms, and `zetac reduce`."""
