"""Runs compiled circuits, on Aer or on a device, and counts the shots that are kept."""
