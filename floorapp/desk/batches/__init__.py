"""Screening, and one request for many trades."""
