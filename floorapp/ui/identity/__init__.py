"""Signing in, and the lock that covers an idle window."""
