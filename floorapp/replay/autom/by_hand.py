"""Rule 1080(c)(iv): when an order that could execute is handed to the specialist."""

from collections.abc import Iterator

from floorapp.market.prices import Price, show
from floorapp.replay.autom.market import FIRM, AutomMarket
from floorapp.replay.book import ranked
from floorapp.replay.log import Order, Phase, Side, opposite
from floorapp.replay.quoting import better, side_name
from floorapp.replay.result import Market
from floorapp.rules.figures import Figures


def conditions(
    order: Order, price: Price | None, market: AutomMarket, phase: Phase, book_match: bool, figures: Figures
) -> Iterator[tuple[str, str]]:
    """Each of (A) to (G) that holds, in order, with its cause. `price` is what it would get at Phlx."""
    side = opposite(order.side)
    if cause := _crossed(market):
        yield "A", cause
    if phase == "closed":
        yield "B", "the system is not open"
    if phase == "rotation":
        yield "C", "the market comes from a rotation"
    if price is not None and (cause := _booked_is_best(market, side, price, book_match)):
        yield "D", cause
    if (away := market.away[side]) and (price is None or better(side, away.price, price)):
        yield (
            "E",
            f"Phlx is not at the NBBO, since another exchange's {side_name(side)} is {show(away.price)}",
        )
    if order.limit is not None and order.limit % (step := figures["increment"].band(order.limit)):
        yield "F", f"its limit of {show(order.limit)} is not a multiple of {show(step)}"
    if order.side == "sell" and price == 0:
        yield "G", "it is a sell, and the bid is zero"


def _crossed(market: AutomMarket) -> str:
    phlx = Market("Phlx", market.disseminated("buy"), market.disseminated("sell"))
    if phlx.crossed:
        return f"Phlx's market is crossed, {phlx}"
    if Market("", phlx.bid, market.away["sell"]).crossed or Market("", market.away["buy"], phlx.ask).crossed:
        return f"Phlx's market, {phlx}, crosses another exchange's"
    return ""


def _booked_is_best(market: AutomMarket, side: Side, price: Price, book_match: bool) -> str:
    booked, own = market.booked(side), market.own[side]
    if not booked or booked.price != price or (own and not better(side, price, own.price)):
        return ""
    cause = (
        f"the best {side_name(side)}, {show(price)}, is a booked order's and better than the specialist's own"
    )
    if not book_match:
        return cause
    if market.book.lane(side, FIRM).sizes.get(ranked(side, price)):
        return ""
    return f"{cause}, and that order is itself being handled by hand"
