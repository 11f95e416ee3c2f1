"""How each revision of the rulebooks' logic differs from the one before. The first release is revision 1.

The paragraph that changed asks `inquiry.has(change)`, and keeps its old way for the rulings signed before.
A parameter file names its rulebook's newest revision, and a case keeps that number with its figures.
"""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Change:
    revision: int
    text: str


TRADING_DAY = Change(
    2, "A trade made from 20:00 on belongs to the next trading day, and so do its deadlines."
)

# The harmonized rule
UNASKED_UNTIL_MORNING = Change(
    3, "An official may act unasked until the next trading morning. A choice not to act has no review."
)
AGREE_BEFORE = Change(3, "An agreement at the very instant of the morning's deadline is late.")
EXCHANGE_FAULTS = Change(3, "A frozen quote and a blocked update are grounds.")
PRICE_BARRED = Change(3, "A Limit State bars the price test, as open outcry does at some exchanges.")
LATER_CLOCKS = Change(3, "The time to ask runs from a cancelled print's notice, or a stop order's trigger.")
OWN_QUOTES = Change(3, "A party's own quotes are left out in only so many series.")
