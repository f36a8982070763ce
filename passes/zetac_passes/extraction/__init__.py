"""From a graph-like diagram to gates."""
