"""What a feed's codes say of a quote or a print, in terms that belong to no vendor."""

from enum import IntFlag


class Condition(IntFlag):
    """The values are stored with evidence. On a print, those of a quote are about the quote it carries."""

    BID_OUT = 1  # that side takes no part in the NBBO, for one of the four reasons below
    OFFER_OUT = 2
    NOT_FIRM = 4
    INDICATIVE = 8
    ROTATION = 16
    HALTED = 32
    LOST = 64  # the feed lost messages, so its book may be wrong
    BID_ONLY = 128  # the row leaves the exchange's other side as it was
    OFFER_ONLY = 256

    COMPLEX = 512  # a leg of a complex or stock-option order
    LATE = 1024  # reported late, or out of sequence
    OPENING = 2048
    OUTCRY = 4096
    AGAINST_LEGS = 8192  # a leg that met single-leg quotes
    ORDER_BOUGHT = 16384  # what the complex order did in this leg
    ORDER_SOLD = 32768

    OUT = BID_OUT | OFFER_OUT
    ONE_SIDE = BID_ONLY | OFFER_ONLY
    OF_A_QUOTE = OUT | NOT_FIRM | INDICATIVE | ROTATION | HALTED | LOST


ORDINARY = Condition(0)

_REASONS = {
    Condition.HALTED: "halted or closed",
    Condition.ROTATION: "in rotation",
    Condition.INDICATIVE: "indicative",
}


def why_out(conditions: Condition) -> str:
    """`halted or closed`, `offer non-firm`; or nothing, where both sides count."""
    sides = {Condition.BID_OUT: "bid ", Condition.OFFER_OUT: "offer ", Condition.OUT: ""}
    side = sides.get(conditions & Condition.OUT)
    reason = next((words for condition, words in _REASONS.items() if conditions & condition), "non-firm")
    return "" if side is None else side + reason
