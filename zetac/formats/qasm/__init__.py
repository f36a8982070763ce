"""OpenQASM 2 and 3. `reader` and `writer` are the ways in and out."""
