"""Reads the display text that the first release stored as data. Frozen: it never follows today's wording."""

import re
from decimal import Decimal

from floorapp.rules.determination import Adjust, Bust, Outcome, Stands


def outcome_in(text: str, size: int) -> Outcome | None:
    """What a departure was made from, for a trade of that size."""
    if price := re.fullmatch(r"adjust to ([0-9]+\.[0-9]+)", text):
        return Adjust(Decimal(price[1]), size)
    if part := re.fullmatch(rf"bust ([0-9][0-9,]*) of {size:,}", text):
        return Bust(int(part[1].replace(",", "")))
    named: dict[str, Outcome] = {"bust": Bust(size), "stands": Stands()}
    return named.get(text)
