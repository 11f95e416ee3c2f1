"""The PDF, the keys, signing and verifying."""
