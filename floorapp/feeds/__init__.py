"""Files in: one reader a format, all giving the tape's tables."""
