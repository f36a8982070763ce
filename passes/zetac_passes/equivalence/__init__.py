"""Whether two maps are equal: by rewriting, then by contraction, and never by a guess."""
