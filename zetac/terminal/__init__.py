"""What the command line, the REPL and the notebook share: options, workers and messages."""
