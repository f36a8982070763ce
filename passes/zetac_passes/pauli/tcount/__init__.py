"""Fewer T gates, by rewriting layers of commuting rotations. `todd` leads."""
