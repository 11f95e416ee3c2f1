"""Files that grow while the desk is open."""
