"""What PACE, AUTOM, the quote-width rule and OCC's By-Laws required of a log."""
