"""PACE, Phlx Rule 229."""
