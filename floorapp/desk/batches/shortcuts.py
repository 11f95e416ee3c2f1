"""Which trades need no inquiry. Most of a day's are too near their market to fail under any minimum amount.

A shortcut may leave any trade to the rule, and must never settle one otherwise than the rule would.
"""

from dataclasses import dataclass
from datetime import date
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from floorapp.market.book import Book, Integers
from floorapp.market.conditions import Condition
from floorapp.market.exchanges import CONSOLIDATED, code_on
from floorapp.market.rows import Rows
from floorapp.market.series import parse_series
from floorapp.market.tape import Tape
from floorapp.market.times import Instant

Mask: TypeAlias = NDArray[np.bool_]

_NO_OFFER = 1 << 61  # above any price, with room to add one


@dataclass(frozen=True, slots=True)
class Trades:
    """Those of one series on one day, with its quotes."""

    book: Book
    times: Integers
    prices: Integers
    homes: list[str]

    def quotes(self) -> tuple[NDArray[np.str_], Integers, Integers]:
        """The exchanges, and a row for each of its bids and of its offers just prior, as in `Stream`."""
        names = [name for name in self.book.streams if name != CONSOLIDATED]
        bids, asks = np.zeros((2, len(names), len(self.times)), np.int64)
        for row, name in enumerate(names):
            prior = self.book.streams[name].at(self.times - 1)
            bids[row], asks[row] = prior.bids, prior.asks
        return np.array(names, str)[:, None], bids, asks


def _symbols_quoted(trades: Rows, quotes: Rows) -> Integers:
    """For each trade, the place of its series among the quotes' symbols. -1 if it has none there, or two."""
    places, found = {name: at for at, name in enumerate(quotes.by_name)}, np.full(len(trades.times), -1)
    for symbol, own in trades.by_name.items():
        quoted = [places[name] for name in parse_series(symbol).spellings if name in places]
        if len(quoted) == 1:
            found[own] = quoted[0]
    return found


def _just_prior(quotes: Rows, symbols: Integers, times: Integers, since: Instant) -> tuple[Integers, Mask]:
    """For each exchange and trade, the row of its last quote before the trade, and whether it has one."""
    order, count = np.concatenate(list(quotes.by_name.values())), len(quotes.exchanges)
    sizes = [len(own) for own in quotes.by_name.values()]
    lanes = np.repeat(np.arange(len(sizes)) * count, sizes) + quotes.exchange_codes[order]
    by_lane = lanes.astype(np.min_scalar_type(len(sizes) * count)).argsort(kind="stable")
    order, lanes, stamps = order[by_lane], lanes[by_lane], np.unique(times)
    # A quote is prior to the trades from this rank on, so lane and rank make one rising key.
    keys = lanes * (len(stamps) + 1) + stamps.searchsorted(quotes.times[order], side="right")
    asked = symbols * count + np.arange(count)[:, None]
    at = keys.searchsorted(asked * (len(stamps) + 1) + stamps.searchsorted(times), side="right") - 1
    return order[at], (at >= 0) & (lanes[at] == asked) & (quotes.times[order[at]] >= since)


def near_a_sound_nbbo(tape: Tape, own: Integers, day: date, least: int, wide: int) -> Mask:
    """Of any of a day's trades at once. One is left to the rule if a quote in force is unusual."""
    trades, quotes = tape.rows("option_trades"), tape.rows("option_quotes")
    names = [code_on(name or CONSOLIDATED, day) for name in quotes.exchanges]
    if not (len(own) and names) or len(set(names)) < len(names):
        return np.zeros(len(own), bool)
    rows, in_force = _just_prior(
        quotes, _symbols_quoted(trades, quotes)[own], trades.times[own], tape.day_span(day)[0]
    )
    conditions = quotes.column("conditions")[rows]
    out = (conditions & int(Condition.OUT | Condition.ONE_SIDE)) == Condition.OUT
    odd = (conditions != 0) & ~out | quotes.column("sampled")[rows] & (len(names) > 1)
    counted, given = in_force & ~out, np.array(names)[:, None] == CONSOLIDATED
    counted &= given | ~(in_force & given).any(axis=0)
    bids, asks, prices = quotes.column("bid")[rows], quotes.column("ask")[rows], trades.column("price")[own]
    bid = bids.max(axis=0, where=counted, initial=0)
    ask = asks.min(axis=0, where=counted & (asks > 0), initial=_NO_OFFER)
    sound = ~(odd & in_force).any(axis=0) & (bid <= ask) & (ask - bid < wide)
    return np.asarray(sound & (bid - least < prices) & (prices < ask + least))


def near_the_others_midpoint(trades: Trades, least: int) -> Mask:
    names, bids, asks = trades.quotes()
    away = names != np.array(trades.homes)
    bid = bids.max(axis=0, where=away, initial=0)
    ask = asks.min(axis=0, where=away & (asks > 0), initial=_NO_OFFER)
    return np.asarray(
        (bids >= 0).all(axis=0) & (ask != _NO_OFFER) & (abs(2 * trades.prices - bid - ask) < 2 * least)
    )


def near_the_leader(trades: Trades, leaders: list[str], least: int) -> Mask:
    """Near both of its sides, since the rulebooks differ on which is taken."""
    (names, bids, asks), prices = trades.quotes(), trades.prices
    away, offered = names != np.array(trades.homes), (asks > 0) & (bids >= 0)
    near = offered & (abs(prices - bids) < least) & (abs(prices - asks) < least)
    own_error = ~away & ((prices == bids) | (prices == asks))
    leads = names == np.array(leaders)
    return np.asarray((leads & near & ~own_error).any(axis=0) & (away & offered).any(axis=0))
