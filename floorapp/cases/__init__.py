"""A case as a log of acts; its state and deadlines; the case file."""
