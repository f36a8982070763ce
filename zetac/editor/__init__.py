"""Support for editors: the language server, highlighting, and ways to type the symbols."""
