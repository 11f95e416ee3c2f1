"""Finding past cases, and exporting them."""
