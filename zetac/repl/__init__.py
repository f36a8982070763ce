"""The interactive loop, and the session of definitions that it shares with notebooks."""
