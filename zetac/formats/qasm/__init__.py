"""What `qasm_reader` and `qasm_writer` are made of."""
