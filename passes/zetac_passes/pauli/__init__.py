"""A circuit as Pauli rotations followed by a Clifford, on packed bits, with its exact phase."""
