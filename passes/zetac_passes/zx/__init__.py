"""ZX diagrams in graph-like form: rewriting, and the way to and from PyZX."""
