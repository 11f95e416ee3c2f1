"""Phlx Rule 124(a), on trading disputes."""
