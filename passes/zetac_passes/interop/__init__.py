"""To and from Qiskit, exactly: angles, gates, definitions and measurements."""
