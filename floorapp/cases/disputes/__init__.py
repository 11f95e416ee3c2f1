"""A trading dispute as a case."""
