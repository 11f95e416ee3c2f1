"""The files that a desk has imported."""
