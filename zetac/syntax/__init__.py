"""Text to terms and back: the lexer, the grammar, the parser and the printer."""
