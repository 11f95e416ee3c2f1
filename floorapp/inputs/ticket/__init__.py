"""A trade as it is spoken or pasted."""
