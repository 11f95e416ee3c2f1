"""Setting a desk up, and keeping it safe."""
