"""ZX graph in, Qiskit circuit out. Knows nothing of the ζ language."""
