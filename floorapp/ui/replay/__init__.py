"""Stepping through a replay, and opening a dispute."""
