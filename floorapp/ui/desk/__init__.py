"""The desk page: the queue, intake, and working a case to its ruling."""
