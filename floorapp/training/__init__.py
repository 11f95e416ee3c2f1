"""Scenarios and scoring."""
