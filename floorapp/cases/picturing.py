"""The chart of one trade, from the case's evidence and what the rule made of it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from floorapp.cases.evidence import chart_reach
from floorapp.cases.trade_ruling import Ruled
from floorapp.market.book import NO_PRICE, Stream
from floorapp.market.exchanges import CONSOLIDATED
from floorapp.market.picture import Band, Level, Mark, Picture
from floorapp.market.prices import Price, show
from floorapp.market.quotes import Print, nbbo
from floorapp.market.tape import Tape
from floorapp.market.times import SECOND, Instant
from floorapp.rules import orders
from floorapp.rules.determination import Adjust
from floorapp.rules.request import ComplexOrder, Request, Trade

_MARGIN = 20 * SECOND


def picture_of(ruled: Ruled, request: Request, tape: Tape) -> Picture:
    return market_picture(ruled.computed.trade, request, tape, _levels(ruled))


def market_picture(trade: Trade, request: Request, tape: Tape, levels: tuple[Level, ...] = ()) -> Picture:
    start, end = trade.time - chart_reach(request), trade.time + chart_reach(request)
    day = tape.day_of(trade.time)
    book, symbol = tape.book(trade.series, day), request.underlying or tape.underlying_of(trade.series)
    stock = tape.primary_quotes(symbol, day, request.primary)
    prints = tape.prints(trade.series, day)
    last_rows = (*book.stamps[-1:].tolist(), *stock.times[-1:].tolist(), *(row.time for row in prints[-1:]))
    end = min(end, max((trade.time, *last_rows)) + _MARGIN)  # no line runs on where nothing is known yet
    exchanges = (band_of(name, own, start, end) for name, own in book.streams.items() if name != CONSOLIDATED)
    apart = (
        band_of(f"{name} (not in the NBBO)", own, start, end, set_aside=True)
        for name, own in book.streams.items()
    )
    marks = [Mark(f"This trade, {trade.size:,}", trade.time, trade.price, "trade")]
    rows = [row for row in prints if start <= row.time <= end]
    own = next((r for r in rows if (r.time, r.price, r.size) == (trade.time, trade.price, trade.size)), None)
    for row in rows:
        marks += _carried(row) if row is own else [_print(row), *_carried(row)]
    for row in tape.underlying_prints(symbol, day, start, end):
        if row.cancelled:
            marks.append(Mark("Cancelled print", row.time, row.price, "cancelled", "underlying"))
    return Picture(
        origin=trade.time,
        start=start,
        end=end,
        nbbo=band_of("NBBO", book.nbbo_stream(), start, end),
        exchanges=tuple(band for band in exchanges if band),
        underlying=band_of(f"{symbol} {request.primary or ''}".strip(), stock, start, end),
        levels=levels,
        marks=tuple(marks),
        set_aside=tuple(band for band in apart if band),
    )


def net_picture(order: ComplexOrder, rows: Sequence[Ruled], request: Request, tape: Tape) -> Picture:
    """An order's net price against the spread market. Both are of its option legs alone."""
    trades = request.trades
    legs = [market_picture(trades[at], request, tape) for at in order.indexes]
    first = min(legs, key=lambda leg: leg.origin)
    outcomes = {at: rows[at].outcome for at in order.indexes}
    adjusted = {at: one.price for at, one in outcomes.items() if isinstance(one, Adjust)}
    levels = [Level("Adjusted net", orders.net_of_options(order, trades, adjusted), "adjusted")] * bool(
        adjusted
    )
    if isinstance(order.limit, Price) and order.stock is None:
        levels.append(Level("Net limit", order.limit, "average"))
    net = orders.net_of_options(order, trades)
    return replace(
        first,
        end=max(leg.end for leg in legs),
        nbbo=_spread_market([leg.nbbo for leg in legs], orders.weights(order, trades)),
        exchanges=(),
        set_aside=(),
        levels=tuple(levels),
        marks=(
            Mark(
                f"{'Options' if order.stock else 'This order'}, net {show(net)}", first.origin, net, "trade"
            ),
        ),
    )


def _spread_market(nbbos: Sequence[Band | None], weights: Sequence[int]) -> Band | None:
    """A gap wherever a leg has no two-sided, uncrossed NBBO."""
    bands = [band for band in nbbos if band]
    if len(bands) < len(nbbos):
        return None
    times = np.unique(np.concatenate([band.times for band in bands]))
    bids, offers, known = np.zeros_like(times), np.zeros_like(times), np.ones(len(times), dtype=bool)
    for band, weight in zip(bands, weights, strict=True):
        at = band.times.searchsorted(times, side="right") - 1
        bid, offer = band.bids[at], band.offers[at]
        known &= (at >= 0) & (offer != NO_PRICE) & (bid != NO_PRICE) & (bid <= offer)
        bids += weight * (bid if weight > 0 else offer)
        offers += weight * (offer if weight > 0 else bid)
    return Band("Spread market", times, np.where(known, bids, NO_PRICE), np.where(known, offers, NO_PRICE))


def _levels(ruled: Ruled) -> tuple[Level, ...]:
    found, levels = ruled.computed, []
    if found.theoretical_price is not None:
        levels.append(Level("Theoretical Price", found.theoretical_price, "theoretical"))
    if found.threshold is not None and found.threshold > 0:
        way: Literal["above", "below"] = "above" if found.trade.error == "buy" else "below"
        levels.append(Level(f"Error at or {way}", found.threshold, "threshold", beyond=way))
    if isinstance(ruled.outcome, Adjust):
        levels.append(Level("Adjusted price", ruled.outcome.price, "adjusted"))
    return tuple(levels)


def band_of(
    label: str, stream: Stream, start: Instant, end: Instant, *, set_aside: bool = False
) -> Band | None:
    """The quotes that count, or else those that take no part in the NBBO."""
    shown = slice(max(stream.count_before(start) - 1, 0), stream.count_before(end + 1))
    bids, offers = stream.set_aside() if set_aside else stream.drawn()
    if set_aside and (bids[shown] == NO_PRICE).all() and (offers[shown] == NO_PRICE).all():
        return None
    return Band(label, stream.times[shown], bids[shown], offers[shown]) if len(bids[shown]) else None


def _print(row: Print) -> Mark:
    label = " ".join(part for part in (f"{row.size:,}" if row.size else "Trade", row.exchange) if part)
    label += ", a leg of an order" if row.complex else ", reported late" if row.late else ""
    return Mark(label, row.time, row.price, "cancelled" if row.cancelled else "neighbour")


def _carried(row: Print) -> list[Mark]:
    quote = nbbo(row.carried)
    sides = {"Bid": quote.bid, "Offer": quote.offer} if quote else {}
    return [
        Mark(f"{side} on a trade's row", row.time, at, "quote")
        for side, at in sides.items()
        if at is not None
    ]
