"""From a call as it is typed to a request: the prints that match, the doubts, and the verdict so far."""
