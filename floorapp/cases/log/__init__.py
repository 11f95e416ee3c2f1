"""The entries that a case's log may hold."""
