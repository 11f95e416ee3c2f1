"""Facts to plant in a synthetic market. They apply in order, and each span excludes its end."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from floorapp.market.book import Stream
from floorapp.market.exchanges import code_on
from floorapp.market.prices import ZERO, Price, to_billionths
from floorapp.market.quotes import Print
from floorapp.market.series import Series
from floorapp.market.times import Instant
from floorapp.rules.request import Trade
from floorapp.synthetic.quotes import Draft

Plant: TypeAlias = Callable[[Draft], None]

_NICKEL = Price("0.05")


def pinned_quote(
    exchange: str, bid: Price, offer: Price, start: Instant, end: Instant, series: Series | None = None
) -> Plant:
    """One exchange shows just this quote, whatever the others do. By default, in the scene's series."""

    def plant(draft: Draft) -> None:
        streams, name = draft.options[series or draft.scene.series], code_on(exchange, draft.scene.day)
        streams[name] = _spliced(streams[name], _single(start, bid, offer), end)

    return plant


def non_firm_quote(
    exchange: str, bid: Price, offer: Price, start: Instant, end: Instant, series: Series | None = None
) -> Plant:
    """As `pinned_quote`, and marked so that it takes no part in the NBBO."""

    def plant(draft: Draft) -> None:
        pinned_quote(exchange, bid, offer, start, end, series)(draft)
        draft.non_firm.append(((series or draft.scene.series).occ, code_on(exchange, draft.scene.day), start))

    return plant


def pinned_nbbo(
    exchange: str, bid: Price, offer: Price, start: Instant, end: Instant, series: Series | None = None
) -> Plant:
    """As `pinned_quote`, and no other exchange betters it, crosses it or locks it."""

    def plant(draft: Draft) -> None:
        streams = draft.options[series or draft.scene.series]
        for name, stream in streams.items():
            inside = stream.times[(stream.times > start) & (stream.times < end)]
            own = stream.at(np.append(np.int64(start), inside))
            bids, asks = np.minimum(own.bids, to_billionths(bid)), np.maximum(own.asks, to_billionths(offer))
            streams[name] = _spliced(stream, Stream(own.times, bids, asks), end)
        pinned_quote(exchange, bid, offer, start, end, series)(draft)

    return plant


def wide_spell(bid: Price, offer: Price, start: Instant, end: Instant) -> Plant:
    """Every exchange backs away at once, and the home exchange is left with the best of it."""

    def plant(draft: Draft) -> None:
        scene = draft.scene
        low, high = scene.increments(np.array([float(bid), float(offer)]) * 100).tolist()
        for place, name in enumerate(scene.exchanges):
            lower, higher = Price(place % 3 * 2 * low) / 100, Price(place % 4 * 2 * high) / 100
            pinned_quote(name, max(bid - lower, ZERO), offer + higher, start, end)(draft)
        pinned_quote(scene.home, bid, offer, start, end)(draft)

    return plant


def zero_bids(*strikes: Series, offer: Price = _NICKEL) -> Plant:
    """Nobody bids for these series from one end of the tape to the other."""

    def plant(draft: Draft) -> None:
        for series in strikes:
            streams = draft.options[series]
            for name, stream in streams.items():
                asks = np.full_like(stream.asks, to_billionths(offer))
                streams[name] = Stream(stream.times, np.zeros_like(stream.bids), asks)

    return plant


def underlying_quote(bid: Price, offer: Price, start: Instant, end: Instant) -> Plant:
    """The primary market shows just this quote: a wide one, or one that fixes parity."""

    def plant(draft: Draft) -> None:
        primary = draft.scene.primary
        draft.stock[primary] = _spliced(draft.stock[primary], _single(start, bid, offer), end)

    return plant


def cancelled_print(time: Instant, price: Price, size: int = 100) -> Plant:
    """A trade in the underlying, on its primary market, that was later cancelled."""
    return lambda draft: draft.stock_prints.append(Print(time, draft.scene.primary, price, size, True))


def disputed_trade(trade: Trade) -> Plant:
    """The trade under review prints on the home exchange."""

    def plant(draft: Draft) -> None:
        home = code_on(draft.scene.home, draft.scene.day)
        draft.option_prints.append((trade.series, Print(trade.time, home, trade.price, trade.size, False)))

    return plant


def _single(time: Instant, bid: Price, offer: Price) -> Stream:
    return Stream(*np.array([[time], [to_billionths(bid)], [to_billionths(offer)]], np.int64))


def _spliced(stream: Stream, planted: Stream, end: Instant) -> Stream:
    """At `end` the exchange goes back to what it would have been showing."""
    if end <= planted.times[0]:
        raise ValueError("a planted quote must end after it starts")
    before, after = stream.times < planted.times[0], stream.times > end
    resumed = stream.at(np.array([end], np.int64))
    return Stream(
        np.concatenate([stream.times[before], planted.times, resumed.times, stream.times[after]]),
        np.concatenate([stream.bids[before], planted.bids, resumed.bids, stream.bids[after]]),
        np.concatenate([stream.asks[before], planted.asks, resumed.asks, stream.asks[after]]),
    )
