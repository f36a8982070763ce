"""Files in and out: text as people save it, OpenQASM, and writes that lose nothing."""
