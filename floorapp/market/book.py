"""The quotes of one instrument on one Eastern date, ready for look-up by time."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from floorapp.market.exchanges import CONSOLIDATED
from floorapp.market.quotes import Quote, nbbo
from floorapp.market.times import Instant

Integers: TypeAlias = NDArray[np.int64]

NO_PRICE = -1  # in a drawn line: nothing was quoted here
_UNQUOTED = np.zeros(1, np.int64)
_ABOVE_ANY_PRICE = np.iinfo(np.int64).max


@dataclass(frozen=True, eq=False)
class Stream:
    """Quotes in time order, in billionths, with a blank side as zero. Equal times keep their file's order."""

    times: Integers
    bids: Integers
    asks: Integers

    def count_before(self, instant: Instant) -> int:
        return int(self.times.searchsorted(instant))

    def quote(self, index: int, exchange: str) -> Quote:
        return Quote.from_row(self.times.item(index), exchange, self.bids.item(index), self.asks.item(index))

    def drawn(self) -> tuple[Integers, Integers]:
        """Bids and offers with `NO_PRICE` where a side is absent."""
        quoted = (self.bids > 0) | (self.asks > 0)
        return np.where(quoted, self.bids, NO_PRICE), np.where(self.asks > 0, self.asks, NO_PRICE)

    def at(self, stamps: Integers) -> "Stream":
        """What was in force once the rows of each stamp had taken effect."""
        after = self.times.searchsorted(stamps, side="right")
        bids, asks = (np.concatenate((_UNQUOTED, side))[after] for side in (self.bids, self.asks))
        return Stream(stamps, bids, asks)


@dataclass(frozen=True, eq=False)
class Book:
    streams: dict[str, Stream]  # by exchange
    sampled: bool = False  # from a format that shows the quote only now and then

    def in_force(self, before: Instant) -> dict[str, Quote]:
        """Each exchange's last quote stamped strictly before the instant, withdrawals too."""
        counts = ((name, stream, stream.count_before(before)) for name, stream in self.streams.items())
        return {name: stream.quote(count - 1, name) for name, stream, count in counts if count}

    @cached_property
    def stamps(self) -> Integers:
        """Each distinct time at which something was quoted."""
        return np.unique(np.concatenate([np.empty(0, np.int64), *(s.times for s in self.streams.values())]))

    def nbbo_during(
        self, first: Instant, end: Instant, left_out: frozenset[str] = frozenset()
    ) -> list[Quote]:
        """Each NBBO in force at some instant from `first` up to, but not at, `end`."""
        changes = self.stamps[self.stamps.searchsorted(first, side="right") : self.stamps.searchsorted(end)]
        found = (nbbo(self.in_force(stamp + 1).values(), left_out) for stamp in (first, *changes.tolist()))
        return [quote for quote in found if quote is not None]

    def nbbo_stream(self) -> Stream:
        """`quotes.nbbo` at every stamp, for drawing."""
        return self.nbbo_at(self.stamps)

    def nbbo_at(self, stamps: Integers) -> Stream:
        """`quotes.nbbo` once the rows of each of these stamps had taken effect."""
        bids = np.zeros(len(stamps), np.int64)
        asks = np.full(len(stamps), _ABOVE_ANY_PRICE)
        given = self.streams.get(CONSOLIDATED)
        for exchange, stream in self.streams.items():
            if exchange != CONSOLIDATED:
                now = stream.at(stamps)
                bids = np.maximum(bids, now.bids)
                asks = np.minimum(asks, np.where(now.asks > 0, now.asks, _ABOVE_ANY_PRICE))
        asks[asks == _ABOVE_ANY_PRICE] = 0
        if given:
            now, as_given = given.at(stamps), stamps >= given.times[0]
            bids, asks = np.where(as_given, now.bids, bids), np.where(as_given, now.asks, asks)
        return Stream(stamps, bids, asks)
