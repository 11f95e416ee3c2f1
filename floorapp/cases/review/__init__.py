"""The review of a signed ruling."""
