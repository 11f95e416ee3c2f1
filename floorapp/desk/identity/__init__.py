"""Who works at a desk, and their keys."""
