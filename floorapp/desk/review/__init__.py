"""Taking a signed ruling through review."""
