"""A compiler for the ζ-calculus."""
