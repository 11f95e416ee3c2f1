"""What the rulebooks share."""
