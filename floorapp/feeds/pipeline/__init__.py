"""From values to a tape."""
