"""From bytes to cells. Nothing here knows a market."""
