"""The window. Widgets show values and emit what the user meant."""
