"""Databases as sources of market data. They are only ever read."""
