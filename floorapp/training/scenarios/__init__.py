"""A scenario, its market, its file, and how a past case becomes one."""
