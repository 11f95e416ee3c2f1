"""Endless cases, each made from a seed."""
