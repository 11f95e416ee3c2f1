"""One case on the screen, wherever it is shown."""
