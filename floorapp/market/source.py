"""Where market data comes from: what can be asked of a source, and what it answers."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Literal, Protocol, TypeAlias

from floorapp.market.conditions import ORDINARY, Condition
from floorapp.market.prices import Price, to_billionths
from floorapp.market.quotes import Quote
from floorapp.market.series import Series
from floorapp.market.times import Instant, session_day

if TYPE_CHECKING:  # a tape needs numpy, and the window starts without it
    from floorapp.market.tape import Tape

Tick: TypeAlias = Callable[[], None]  # called often as a source works. To cancel the work, it raises

SERIES_CHECKED = 50  # past this, a request is a batch, and the files' own warnings serve
TYPED = "Typed quote"  # the format of such a source


def carry_on() -> None:
    """The tick of work that is never cancelled."""


@dataclass(frozen=True, slots=True)
class Wanted:
    """The rows of some series, and of their stocks, between two instants of each day.

    A source gives every row in a span, ends included. It also gives each exchange's last row before the span
    and its first after, from the same day: the quote in force may be hours old. It may give more.
    The stocks are the series' roots and classes, and `underlyings`. Volumes are wanted for any date.
    """

    series: frozenset[Series]
    spans: tuple[tuple[Instant, Instant], ...]  # in order, and one to a trading day
    underlyings: frozenset[str] = frozenset()
    other_strikes: bool = True
    doubts: bool = True  # whether each series' quotes are looked over for gaps and crossings

    @property
    def days(self) -> list[date]:
        return [session_day(start) for start, _ in self.spans]

    @property
    def tape_type(self) -> type[Tape]:
        from floorapp.market.tape import OwnStrikesTape, Tape

        return Tape if self.other_strikes else OwnStrikesTape


@dataclass(frozen=True, slots=True)
class TradeQuery:
    """Every condition given must hold. `start` and `end` are included; with no `limit`, all are found."""

    text: str = ""  # loose words, such as `vix jul 18 put`
    series: Series | None = None
    classes: frozenset[str] = frozenset()
    firm: str | None = None  # on either side
    start: Instant | None = None
    end: Instant | None = None
    price: Price | None = None
    size: int | None = None
    limit: int | None = 500


@dataclass(frozen=True, slots=True)
class FoundTrade:
    """An option trade as its file shows it. A firm or role that the file does not give is empty."""

    series: Series
    time: Instant
    price: Price
    size: int | None
    exchange: str
    cancelled: bool
    buyer: str
    seller: str
    buyer_role: str
    seller_role: str
    source: str
    line: int
    conditions: Condition = ORDINARY
    order: str = ""  # the id of the complex order of which it is a leg
    order_limit: str = ""  # that order's net limit, or `market`
    error: Literal["buy", "sell"] | None = field(default=None, compare=False)  # if a screening has flagged it


class MarketSource(Protocol):
    """A source answers in full, or raises. It never gives part of an answer."""

    def tape(self, wanted: Wanted, tick: Tick = carry_on) -> Tape:
        """Its `sources` say where the rows came from, and are frozen into a case with them."""

    def trades(self, query: TradeQuery, tick: Tick = carry_on) -> list[FoundTrade]:
        """In time order. Past the limit, the latest are kept."""

    def known_series(self, day: date | None = None, tick: Tick = carry_on) -> frozenset[Series]:
        """The series that it has rows of. It need not look past the `day`, if one is given."""


class Combined:
    """Several sources as one. Of two rows with one stamp, the later source's is the later."""

    def __init__(self, *sources: MarketSource) -> None:
        self.sources = sources

    def tape(self, wanted: Wanted, tick: Tick = carry_on) -> Tape:
        tapes = [source.tape(wanted, tick) for source in self.sources]
        tapes = [tape for tape in tapes if tape.sources or tape.cautions]
        return tapes[0] if len(tapes) == 1 else wanted.tape_type.joined(tapes)

    def trades(self, query: TradeQuery, tick: Tick = carry_on) -> list[FoundTrade]:
        found = [trade for source in self.sources for trade in source.trades(query, tick)]
        found.sort(key=lambda trade: trade.time)
        return found if query.limit is None else found[max(0, len(found) - query.limit) :]

    def known_series(self, day: date | None = None, tick: Tick = carry_on) -> frozenset[Series]:
        return frozenset[Series]().union(*(source.known_series(day, tick) for source in self.sources))


@dataclass(frozen=True, slots=True)
class TypedQuote:
    """A market that someone gave by word of mouth. To be prior, it is stamped before its trade."""

    series: Series
    quote: Quote
    supplied_by: str

    def tape(self, wanted: Wanted, tick: Tick = carry_on) -> Tape:
        from floorapp.market.tape import Source

        quote = self.quote
        if self.series.identity not in {each.identity for each in wanted.series}:
            return wanted.tape_type()
        bid, ask = (None if side is None else to_billionths(side) for side in (quote.bid, quote.offer))
        row = {"time": quote.time, "series": self.series.occ, "exchange": quote.exchange}
        row |= {"bid": bid, "ask": ask, "sampled": True, "line": 1}
        digest = hashlib.sha256(repr(row).encode()).hexdigest()
        source = Source(f"Quote supplied by {self.supplied_by}", digest, TYPED)
        return wanted.tape_type({"option_quotes": {name: [cell] for name, cell in row.items()}}, [source])

    def trades(self, query: TradeQuery, tick: Tick = carry_on) -> list[FoundTrade]:
        return []

    def known_series(self, day: date | None = None, tick: Tick = carry_on) -> frozenset[Series]:
        return frozenset()  # it is given for a series, so it cannot show that one exists
