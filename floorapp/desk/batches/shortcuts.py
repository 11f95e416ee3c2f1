"""Which trades need no inquiry. Most of a day's are too near their market to fail under any minimum amount.

A shortcut may leave any trade to the rule, and must never settle one otherwise than the rule would.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from floorapp.market.book import Book, Integers
from floorapp.market.exchanges import CONSOLIDATED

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


def near_a_sound_nbbo(trades: Trades, least: int, wide: int) -> Mask:
    best, prices = trades.book.nbbo_at(trades.times - 1), trades.prices
    sound = (best.asks > 0) & (best.bids >= 0) & (best.bids <= best.asks) & (best.asks - best.bids < wide)
    return np.asarray(sound & (best.bids - least < prices) & (prices < best.asks + least))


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
