"""The best bid and offer, with sizes, over a log's quotes."""

from collections.abc import Iterable

from floorapp.market.prices import Price
from floorapp.replay.log import Order, Quotation, Side
from floorapp.replay.result import Best, Market


def side_of(quote: Quotation, side: Side) -> Best | None:
    """What the quote will buy or sell. A zero price or a zero size is no interest."""
    price, size = (quote.bid, quote.bid_size) if side == "buy" else (quote.ask, quote.ask_size)
    return Best(price, size) if price and size != 0 else None


def best(side: Side, candidates: Iterable[Best | None]) -> Best | None:
    found = None
    for each in candidates:
        if each is None:
            continue
        if found is None or better(side, each.price, found.price):
            found = each
        elif each.price == found.price:
            found = Best(
                each.price, None if each.size is None or found.size is None else each.size + found.size
            )
    return found


def better(side: Side, price: Price, other: Price) -> bool:
    """A higher bid, or a lower offer."""
    return price > other if side == "buy" else price < other


def allows(order: Order, price: Price) -> bool:
    return order.limit is None or not better(order.side, price, order.limit)


def on_side(market: Market, side: Side) -> Best | None:
    return market.bid if side == "buy" else market.ask


def side_name(side: Side) -> str:
    return "bid" if side == "buy" else "offer"
