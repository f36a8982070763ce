"""Pictures: a layout makes a `Scene`, and a renderer turns that into a file."""
