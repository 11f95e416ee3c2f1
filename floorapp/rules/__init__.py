"""One rulebook a module: a request and a tape in, determinations with their steps out."""
