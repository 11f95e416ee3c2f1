"""A complex order under the outcomes that were ruled for its legs, and the words for it."""

from collections.abc import Sequence
from dataclasses import replace

from floorapp.market.prices import Price, show
from floorapp.rules.determination import Adjust, Bust, Determination, OrderRuling, Outcome
from floorapp.rules.orders import net_price, order_words
from floorapp.rules.request import Trade


def orders_ruled(found: Sequence[Determination], outcomes: Sequence[Outcome]) -> tuple[OrderRuling, ...]:
    """Each order of a request. The outcomes, one to a trade, may be a departure's or a panel's."""
    computed = {one.order.number: one.order for one in found if one.order}
    trades = [one.trade for one in found] if computed else []

    def ruled(ruling: OrderRuling) -> OrderRuling:
        order = ruling.order
        prices = {at: fate.price for at in order.indexes if isinstance(fate := outcomes[at], Adjust)}
        adjusted = net_price(order, trades, found[order.indexes[0]].multiplier, prices) if prices else None
        has_stock = order.stock is not None and not order.stock.nullified
        busted = all(outcomes[at] == Bust(trades[at].size) for at in order.indexes)
        return replace(ruling, adjusted_net_price=adjusted, bust_stock=has_stock and busted)

    return tuple(ruled(ruling) for _, ruling in sorted(computed.items()))


def net_words(price: Price) -> str:
    return f"a net credit of {show(-price)}" if price < 0 else f"a net price of {show(price)}"


def order_ticket(ruling: OrderRuling, trades: Sequence[Trade]) -> str:
    """`bought 10 ... at 6.00 and sold 10 ... at 2.90, for a net price of 3.10`."""
    return f"{order_words(ruling.order, trades)}, for {net_words(ruling.net_price)}"


def order_fate(ruling: OrderRuling, trades: Sequence[Trade], outcomes: Sequence[Outcome]) -> str:
    """What becomes of the order, to follow `The order`."""
    legs = {at: outcomes[at] for at in ruling.order.indexes}
    names = {outcome.name for outcome in legs.values()}
    if "undecided" in names:
        return "is undecided"
    if names == {"stands"}:
        return "stands"
    if all(outcome == Bust(trades[at].size) for at, outcome in legs.items()):
        return "is busted in every leg"
    changes = ", and ".join(
        f"the {trades[at].series.label} is "
        + (
            f"adjusted to {show(fate.price)}"
            if isinstance(fate, Adjust)
            else f"busted as to {fate.contracts:,}"
        )
        for at, fate in legs.items()
        if isinstance(fate, Adjust | Bust)
    )
    if ruling.adjusted_net_price is None or "bust" in names:
        return f"is changed: {changes}"
    return f"is adjusted to {net_words(ruling.adjusted_net_price)}: {changes}"


def stock_request(ruling: OrderRuling, trades: Sequence[Trade], underlying: str | None = None) -> str:
    """What is asked of the stock's market, or nothing."""
    stock, leg = ruling.order.stock, trades[ruling.order.indexes[0]]
    if stock is None or not ruling.bust_stock:
        return ""
    deal = "purchase" if stock.side == "buy" else "sale"
    return (
        f"The stock's market is asked to bust the stock leg: the {deal}"
        f" of {stock.shares:,} shares of {underlying or leg.series.option_class} at {show(stock.price)}."
    )
