"""Believable synthetic tapes, for the samples and for training. One seed always gives the same tape.

scene = Scene(seed, series, time, stock=Price(25)).worth(Price("1.55"))
tape = synthetic_tape(scene, pinned_nbbo("CBOE", bid, offer, start, end), disputed_trade(trade))
"""

from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from floorapp.market.book import Stream
from floorapp.market.conditions import Condition
from floorapp.market.exchanges import code_on
from floorapp.market.prices import from_billionths, to_billionths
from floorapp.market.quotes import Print
from floorapp.market.tables import Kind, table
from floorapp.market.tape import Tape
from floorapp.market.times import MINUTE, SECOND
from floorapp.synthetic.plants import Plant
from floorapp.synthetic.quotes import MILLISECOND, ONE_CENT, Draft, ordinary_market
from floorapp.synthetic.scene import Scene

_LOTS = np.array([1, 2, 3, 5, 5, 10, 10, 10, 15, 20, 25, 50], np.int64)
_DAYS_OF_VOLUME = 70  # more than any rulebook's window
_QUIET = 3 * SECOND  # around a planted trade, so that nothing can be taken for it


def synthetic_tape(scene: Scene, *plants: Plant) -> Tape:
    """An ordinary market with the facts planted in it. Other trades come last, so they respect the facts."""
    draft = ordinary_market(scene)
    for plant in plants:
        plant(draft)
    symbol = scene.series.option_class
    options = {series.occ: streams for series, streams in draft.options.items()}
    stock_prints = [*_trades(scene, symbol, draft.stock, a_minute=25, lot=100), *draft.stock_prints]
    stock, printed = {symbol: draft.stock}, [(symbol, each) for each in stock_prints]
    quotes = _quote_table(scene, "option_quotes", "series", options, lot=10)
    for series, exchange, time in draft.non_firm:
        marked = (quotes["series"] == series) & (quotes["exchange"] == exchange) & (quotes["time"] == time)
        quotes.loc[marked, "conditions"] = int(Condition.OUT | Condition.NOT_FIRM)
    return Tape(
        {
            "option_quotes": quotes,
            "option_trades": _trade_table("option_trades", "series", _option_trades(draft)),
            "underlying_quotes": _quote_table(scene, "underlying_quotes", "symbol", stock, lot=100),
            "underlying_trades": _trade_table("underlying_trades", "symbol", printed),
            "volumes": _volumes(scene),
        }
    )


def _option_trades(draft: Draft) -> list[tuple[str, Print]]:
    scene = draft.scene
    found = [(series.occ, planted) for series, planted in draft.option_prints]
    for series, streams in draft.options.items():
        for trade in _trades(scene, series.occ, streams, a_minute=2 if series == scene.series else 1, lot=1):
            if all(abs(trade.time - planted.time) > _QUIET for _, planted in draft.option_prints):
                found.append((series.occ, trade))
    return found


def _trades(scene: Scene, name: str, streams: dict[str, Stream], a_minute: int, lot: int) -> list[Print]:
    """Orders that take the best bid or offer, where it is. None trades in a crossed or wide market."""
    count = (scene.end - scene.start) * a_minute // MINUTE
    when, side, size, venue = scene.chance(f"trades {name}", 4 * count).reshape(4, count)
    span = (scene.end - scene.start - SECOND) // MILLISECOND
    times = scene.start + SECOND + np.sort((when * span).astype(np.int64)) * MILLISECOND
    names = list(streams)
    prior = [stream.at(times - 1) for stream in streams.values()]
    bids = np.array([quotes.bids for quotes in prior])
    asks = np.array([np.where(quotes.asks > 0, quotes.asks, 2**62) for quotes in prior])
    best_bid, best_ask = bids.max(axis=0), asks.min(axis=0)
    prices = np.where(side < 0.5, best_bid, best_ask)
    width = best_ask - best_bid
    orderly = (prices > 0) & (width > 0) & (width <= np.maximum(30 * ONE_CENT, best_bid // 20))
    showing = np.where(side < 0.5, bids, asks) == prices
    chosen = (showing.cumsum(axis=0) > (venue * showing.sum(axis=0)).astype(np.int64)).argmax(axis=0)
    sizes = _LOTS[(size * len(_LOTS)).astype(np.int64)] * lot
    columns = (column[orderly].tolist() for column in (times, chosen, prices, sizes))
    return [
        Print(time, names[place], from_billionths(price), contracts, False)
        for time, place, price, contracts in zip(*columns, strict=True)
    ]


def _trade_table(kind: Kind, subject: str, trades: list[tuple[str, Print]]) -> pd.DataFrame:
    trades = sorted(trades, key=lambda pair: pair[1].time)
    columns: dict[str, list[Any]] = {
        name: [getattr(trade, name) for _, trade in trades]
        for name in ("time", "exchange", "size", "cancelled")
    }
    prices = [to_billionths(trade.price) for _, trade in trades]
    return table(kind, {**columns, subject: [name for name, _ in trades], "price": prices})


def _quote_table(
    scene: Scene, kind: Kind, subject: str, quoted: dict[str, dict[str, Stream]], lot: int
) -> pd.DataFrame:
    keys = [(name, exchange) for name, streams in quoted.items() for exchange in streams]
    streams = [quoted[name][exchange] for name, exchange in keys]
    times = np.concatenate([stream.times for stream in streams])
    order = np.argsort(times, kind="stable")
    owners = np.repeat(np.arange(len(keys)), [len(stream.times) for stream in streams])[order]
    bids = np.concatenate([stream.bids for stream in streams])[order]
    asks = np.concatenate([stream.asks for stream in streams])[order]
    sizes = _LOTS[(scene.chance(f"sizes {kind}", 2 * len(times)) * len(_LOTS)).astype(np.int64)] * lot
    columns = {
        "time": times[order],
        subject: pd.array([name for name, _ in keys], dtype="str").take(owners),
        "exchange": pd.array([exchange for _, exchange in keys], dtype="str").take(owners),
        "bid": bids,
        "ask": asks,
        "bid_size": np.where(bids > 0, sizes[::2], 0),
        "ask_size": np.where(asks > 0, sizes[1::2], 0),
    }
    return table(kind, columns)


def _volumes(scene: Scene) -> pd.DataFrame:
    """The leader is ahead on each day, and so over any window."""
    earlier = (scene.day - timedelta(days=back) for back in range(_DAYS_OF_VOLUME, 0, -1))
    days = [day for day in earlier if day.weekday() < 5 and day not in scene.closures]
    activity = 1500 + 3000 * scene.chance("activity", len(days))
    columns: dict[str, list[Any]] = {"date": [], "class": [], "exchange": [], "volume": []}
    for exchange in scene.exchanges:
        luck = scene.chance(f"volume {exchange}", len(days) + 1)
        share = 1 if exchange == code_on(scene.leader, scene.day) else 0.15 + 0.55 * luck[0]
        columns["date"] += [day.isoformat() for day in days]
        columns["class"] += [scene.series.option_class] * len(days)
        columns["exchange"] += [exchange] * len(days)
        columns["volume"] += (activity * share * (0.85 + 0.3 * luck[1:])).astype(np.int64).tolist()
    return table("volumes", columns)
