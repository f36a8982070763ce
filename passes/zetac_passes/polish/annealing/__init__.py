"""Fewer two-qubit gates, by rerouting three wires at a time. `anneal` leads."""
