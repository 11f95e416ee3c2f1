"""The sums of a complex order: its units, its net price and the National Spread Market."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import gcd

from floorapp.market.prices import PLACES, ZERO, Price, show
from floorapp.market.quotes import Quote
from floorapp.rules.determination import Adjust, Bust, OrderRuling, Outcome
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.request import ComplexOrder, Side, Trade

_SIGNS: dict[Side, int] = {"buy": 1, "sell": -1}
_VERBS: dict[Side, str] = {"buy": "bought", "sell": "sold"}


@dataclass(frozen=True, slots=True)
class SpreadMarket:
    bid: Price
    offer: Price


def units(order: ComplexOrder, trades: Sequence[Trade]) -> int:
    return gcd(*(trades[at].size for at in order.indexes))


def weights(order: ComplexOrder, trades: Sequence[Trade]) -> tuple[int, ...]:
    """Each leg's ratio, negative where the order sold it."""
    count = units(order, trades)
    return tuple(_SIGNS[order.side_in(at)] * trades[at].size // count for at in order.indexes)


def net_of_options(
    order: ComplexOrder, trades: Sequence[Trade], prices: Mapping[int, Price] | None = None
) -> Price:
    """`prices` replace those of some legs, by the trade's index."""
    paid = ((prices or {}).get(at, trades[at].price) for at in order.indexes)
    return sum((weight * price for weight, price in zip(weights(order, trades), paid, strict=True)), ZERO)


def exact_net_price(
    order: ComplexOrder, trades: Sequence[Trade], multiplier: int, prices: Mapping[int, Price] | None = None
) -> Fraction:
    """What one unit paid. An odd number of shares can make that no decimal."""
    net = Fraction(net_of_options(order, trades, prices))
    if stock := order.stock:
        ratio = Fraction(stock.shares, units(order, trades) * multiplier)
        net += _SIGNS[stock.side] * ratio * Fraction(stock.price)
    return net


def net_price(
    order: ComplexOrder, trades: Sequence[Trade], multiplier: int, prices: Mapping[int, Price] | None = None
) -> Price:
    """For reading only."""
    return rounded(exact_net_price(order, trades, multiplier, prices))


def rounded(net: Fraction) -> Price:
    return Decimal(round(net * 10**PLACES)).scaleb(-PLACES).normalize()


def spread_market(signed_ratios: Sequence[int], nbbos: Sequence[Quote | None]) -> SpreadMarket | None:
    """Its offer buys at each offer and sells at each bid. Each leg needs a two-sided, uncrossed NBBO."""
    bid = offer = ZERO
    for weight, best in zip(signed_ratios, nbbos, strict=True):
        if best is None or best.bid is None or best.offer is None or best.crossed:
            return None
        bid += min(weight * best.bid, weight * best.offer)
        offer += max(weight * best.bid, weight * best.offer)
    return SpreadMarket(bid, offer)


def order_ruling(
    facts: CaseFacts, order: ComplexOrder, outcomes: Sequence[Outcome], nbbos: Sequence[Quote | None]
) -> OrderRuling:
    """`outcomes` and `nbbos` are those of its legs."""
    trades, signed_ratios = facts.request.trades, weights(order, facts.request.trades)
    multiplier, market = (
        facts.figures.multiplier(trades[order.indexes[0]]),
        spread_market(signed_ratios, nbbos),
    )
    fates = dict(zip(order.indexes, outcomes, strict=True))
    adjusted = {at: fate.price for at, fate in fates.items() if isinstance(fate, Adjust)}
    all_busted = all(fate == Bust(trades[at].size) for at, fate in fates.items())
    return OrderRuling(
        number=facts.order_numbers[order.indexes[0]],
        order=order,
        units=units(order, trades),
        ratios=tuple(map(abs, signed_ratios)),
        net_price=net_price(order, trades, multiplier),
        adjusted_net_price=net_price(order, trades, multiplier, adjusted) if adjusted else None,
        spread_bid=market.bid if market else None,
        spread_offer=market.offer if market else None,
        bust_stock=all_busted and order.stock is not None and not order.stock.nullified,
    )


def order_words(order: ComplexOrder, trades: Sequence[Trade]) -> str:
    """`bought 10 XYZ 20 Jun 2025 40 Call at 6.00 and sold 10 ...`, with any stock leg last."""
    legs = [
        f"{_VERBS[side]} {trade.size:,} {trade.series.label} at {show(trade.price)}"
        for side, trade in zip(order.sides, (trades[at] for at in order.indexes), strict=True)
    ]
    *first, last = [*legs, *filter(None, [stock_words(order, trades[order.indexes[0]].series.option_class)])]
    return f"{', '.join(first)} and {last}" if first else last


def stock_words(order: ComplexOrder, symbol: str) -> str:
    stock = order.stock
    return f"{_VERBS[stock.side]} {stock.shares:,} shares of {symbol} at {show(stock.price)}" if stock else ""
