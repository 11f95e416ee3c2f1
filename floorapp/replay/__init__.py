"""What PACE, AUTOM and the quote-width rule required of an order log."""
