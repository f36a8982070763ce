"""Fewer two-qubit gates, by building a circuit anew from its rotations. `greedy` leads."""
