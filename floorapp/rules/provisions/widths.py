"""PCX Rule 6.37(b)(1), which both the 2003 price test and the quote-width replay apply."""

from floorapp.market.prices import Price
from floorapp.rules.figures import Figures
from floorapp.rules.trace import Reading

TOP_BAND = Reading(
    "The top width band",
    "The text starts its last band at a bid of 20.10. Any bid above 20 is taken to fall in it.",
)


def widest_quote(bid: Price, figures: Figures) -> Price:
    return figures["widths.table"].band(bid)


def rests_on_top_band(bid: Price, figures: Figures) -> bool:
    """The bid lies in the gap that the text leaves below its last band."""
    table = figures["widths.table"]
    return 0 < table.row(bid) == len(table.bands) - 1 and bid < figures["widths.top_band"].amount
