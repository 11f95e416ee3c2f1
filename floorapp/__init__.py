"""Floorapp: obvious-error rulings for the officials of a US options exchange."""

__version__ = "1.0.0"
