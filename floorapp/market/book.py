"""The quotes of one instrument on one day, ready for look-up by time."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from floorapp.market.conditions import Condition
from floorapp.market.exchanges import CONSOLIDATED
from floorapp.market.quotes import Quote, nbbo
from floorapp.market.revisions import NEWEST, Difference
from floorapp.market.times import Instant

Integers: TypeAlias = NDArray[np.int64]

NO_PRICE = -1  # in a drawn line: nothing was quoted here. As a bid: it is out, and so no zero bid
_ABOVE_ANY_PRICE = np.iinfo(np.int64).max
_OF_THE_BID = int(Condition.OF_A_QUOTE & ~Condition.OFFER_OUT)
_OF_THE_OFFER = int(Condition.OF_A_QUOTE & ~Condition.BID_OUT)


def _as_of(values: NDArray[Any], counts: Integers) -> NDArray[Any]:
    """For each count, the last of that many values; zero for none."""
    return np.concatenate((np.zeros(1, values.dtype), values))[counts]


def both_sides(bids: Integers, asks: Integers, conditions: Integers) -> tuple[Integers, Integers, Integers]:
    """One exchange's rows in time order, with the side that a row leaves alone filled in from before."""
    counts = np.arange(1, len(bids) + 1)
    bid_at = np.maximum.accumulate(np.where(conditions & Condition.OFFER_ONLY, 0, counts))
    ask_at = np.maximum.accumulate(np.where(conditions & Condition.BID_ONLY, 0, counts))
    joined = _as_of(conditions, bid_at) & _OF_THE_BID | _as_of(conditions, ask_at) & _OF_THE_OFFER
    return _as_of(bids, bid_at), _as_of(asks, ask_at), joined


@dataclass(frozen=True, eq=False)
class Stream:
    """Quotes in time order, in billionths. `bids` and `asks` are what counts, with a blank side as zero."""

    times: Integers
    bids: Integers
    asks: Integers
    conditions: Integers | None = None  # where any row has one
    shown: tuple[Integers, Integers] | None = None  # with those, the bids and offers as they were displayed
    samples: NDArray[np.bool_] | None = None  # where any row is one

    def under(self, conditions: Integers) -> "Stream":
        """These quotes, less the sides that their conditions put out."""
        asks = np.where(conditions & Condition.OFFER_OUT, 0, self.asks)
        bids = np.where(conditions & Condition.BID_OUT, np.where(asks > 0, NO_PRICE, 0), self.bids)
        return Stream(self.times, bids, asks, conditions, (self.bids, self.asks), self.samples)

    def count_before(self, instant: Instant) -> int:
        return int(self.times.searchsorted(instant))

    def quote(self, index: int, exchange: str) -> Quote:
        bids, asks = self.shown or (self.bids, self.asks)
        conditions = 0 if self.conditions is None else self.conditions.item(index)
        sampled = self.samples is not None and self.samples.item(index)
        return Quote.from_row(
            self.times.item(index), exchange, bids.item(index), asks.item(index), conditions, sampled
        )

    def drawn(self) -> tuple[Integers, Integers]:
        """The bids and offers that count, with `NO_PRICE` where a side is absent."""
        quoted = (self.bids > 0) | (self.asks > 0)
        return np.where(quoted, self.bids, NO_PRICE), np.where(self.asks > 0, self.asks, NO_PRICE)

    def set_aside(self) -> tuple[Integers, Integers]:
        """The bids and offers that were displayed but do not count, with `NO_PRICE` elsewhere."""
        bids, asks = Stream(self.times, *(self.shown or (self.bids, self.asks))).drawn()
        conditions = 0 if self.conditions is None else self.conditions
        return (
            np.where(conditions & Condition.BID_OUT, bids, NO_PRICE),
            np.where(conditions & Condition.OFFER_OUT, asks, NO_PRICE),
        )

    def counts_at(self, stamps: Integers) -> Integers:
        return self.times.searchsorted(stamps, side="right")

    def at(self, stamps: Integers) -> "Stream":
        """What counted once the rows of each stamp had taken effect."""
        after = self.counts_at(stamps)
        return Stream(stamps, _as_of(self.bids, after), _as_of(self.asks, after))


@dataclass(frozen=True, eq=False)
class Book:
    streams: dict[str, Stream]  # by exchange
    sampled: bool = False  # from a format that shows the quote only now and then
    revision: int = NEWEST

    def in_force(self, before: Instant) -> dict[str, Quote]:
        """Each exchange's last quote stamped strictly before the instant, withdrawals too."""
        counts = ((name, stream, stream.count_before(before)) for name, stream in self.streams.items())
        return {name: stream.quote(count - 1, name) for name, stream, count in counts if count}

    def just_prior(self, moment: Instant, carried: Iterable[Quote] = ()) -> dict[str, Quote]:
        """`in_force`, and over it the quotes that a trade's own row carries."""
        own = {quote.exchange: quote for quote in carried if quote.shown or not quote.withdrawn}
        quotes = self.in_force(moment) | own
        if Difference.ONE_EXCHANGE_IS_NO_NBBO.holds_in(self.revision) and CONSOLIDATED not in own:
            exchanges = quotes.keys() - {CONSOLIDATED}
            if len(exchanges) == 1:
                quotes |= {name: replace(quote, alone=True) for name, quote in own.items()}
        return quotes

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
        bids, asks = np.full(len(stamps), NO_PRICE), np.full(len(stamps), _ABOVE_ANY_PRICE)
        given = self.streams.get(CONSOLIDATED)
        exchanges = [stream for stream in self.streams.values() if stream is not given]
        for stream in exchanges:
            now = stream.at(stamps)
            bids = np.maximum(bids, now.drawn()[0])
            asks = np.minimum(asks, np.where(now.asks > 0, now.asks, _ABOVE_ANY_PRICE))
        unoffered = asks == _ABOVE_ANY_PRICE
        asks[unoffered], bids[unoffered & (bids < 0)] = 0, 0
        if given:
            now, as_given = given.at(stamps), stamps >= given.times[0]
            if given.samples is not None:
                counts = given.counts_at(stamps)
                sampled, taken = _as_of(given.samples, counts), _as_of(given.times, counts)
                for stream in exchanges:
                    as_given &= ~sampled | (_as_of(stream.times, stream.counts_at(stamps)) <= taken)
            bids, asks = np.where(as_given, now.bids, bids), np.where(as_given, now.asks, asks)
        return Stream(stamps, bids, asks)
