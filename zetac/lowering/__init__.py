"""Draws a typed term as a ZX diagram."""
