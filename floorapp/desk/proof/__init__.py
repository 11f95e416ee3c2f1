"""Who wrote each entry: signing it, and tracing its signature to the root that this workstation pinned."""
