"""Rule 229.04A(a): the PACE Quote, the Modified PACE Quote and the Midpoint Price."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR

from floorapp.market.prices import CENT, ZERO
from floorapp.replay.log import PHLX, Quotation, Side
from floorapp.replay.quoting import best, side_of
from floorapp.replay.result import Best, Market, Midpoint
from floorapp.rules.figures import Figures


@dataclass(frozen=True, slots=True)
class PaceQuote:
    plain: Market
    modified: Market
    midpoint: Midpoint | None

    @property
    def lacks_a_size(self) -> bool:
        return any(side and side.size is None for side in (self.plain.bid, self.plain.ask))


def pace_quote(quotes: Collection[Quotation], figures: Figures) -> PaceQuote:
    bid, modified_bid = _side(quotes, "buy", figures)
    ask, modified_ask = _side(quotes, "sell", figures)
    plain, modified = (
        Market("PACE Quote", bid, ask),
        Market("Modified PACE Quote", modified_bid, modified_ask),
    )
    return PaceQuote(plain, modified, None if plain.crossed else _midpoint(modified))


def _side(quotes: Collection[Quotation], side: Side, figures: Figures) -> tuple[Best | None, Best | None]:
    """.04A(a)(ii): a side that only small quotes of other markets make is moved outward."""
    shown = {quote.exchange: found for quote in quotes if (found := side_of(quote, side))}
    top = best(side, shown.values())
    small = figures["matching.small_quote"].count
    if top is None or any(
        exchange == PHLX or found.size is None or found.size > small
        for exchange, found in shown.items()
        if found.price == top.price
    ):
        return top, top
    step = figures["matching.step"].amount
    return top, Best(max(top.price - step, ZERO) if side == "buy" else top.price + step)


def _midpoint(modified: Market) -> Midpoint | None:
    """.04A(a)(i)."""
    if not (modified.bid and modified.ask):
        return None
    if modified.width == 0:
        return Midpoint(modified.bid.price, modified.bid.price)
    middle = (modified.bid.price + modified.ask.price) / 2
    return Midpoint(middle.quantize(CENT, ROUND_FLOOR), middle.quantize(CENT, ROUND_CEILING))
