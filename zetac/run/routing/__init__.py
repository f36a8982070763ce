"""Fits a circuit to a device's gates and couplings, and keeps its matrix."""
