"""Today's rule, a module to a paragraph."""
