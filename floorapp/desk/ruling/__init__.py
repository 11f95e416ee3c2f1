"""Taking a case from its ticket to a signed record."""
