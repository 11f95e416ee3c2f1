"""Following live files, and finding likely errors in them before anyone calls."""
