"""To and from Qiskit: exact conversion, optimisation between measurements, and the plugin."""
