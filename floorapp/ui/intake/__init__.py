"""Taking a call down as a ticket."""
