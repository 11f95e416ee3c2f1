"""Widgets that show a value and say what the user meant. They know no rulebook and no desk."""
