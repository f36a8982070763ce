"""A job from its submission to its counts, and what is stored about it."""
