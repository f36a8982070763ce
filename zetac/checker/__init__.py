"""Infers the type of every term, and checks that linear variables are used once."""
