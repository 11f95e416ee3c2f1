"""AUTOM, Phlx Rule 1080(c)."""
