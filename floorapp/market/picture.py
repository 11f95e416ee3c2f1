"""What a chart shows, apart from how the window or the record paints it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

from floorapp.market.prices import Price
from floorapp.market.times import Instant

if TYPE_CHECKING:
    from floorapp.market.book import Integers

PaneName = Literal["option", "underlying"]


@dataclass(frozen=True, eq=False)
class Band:
    """A bid and an offer as steps: each holds until the next time, and the last until the picture ends.

    Prices are billionths, with `book.NO_PRICE` for a gap. The first time may lie before the picture starts.
    """

    label: str
    times: Integers
    bids: Integers
    offers: Integers


@dataclass(frozen=True, slots=True)
class Level:
    label: str
    price: Price
    kind: Literal["theoretical", "threshold", "adjusted", "average"]
    pane: PaneName = "option"
    beyond: Literal["above", "below", ""] = ""  # the side of it on which a price is an error


@dataclass(frozen=True, slots=True)
class Mark:
    """`quote` is a quote known only at one instant, such as one that a trade's row carries."""

    label: str
    time: Instant
    price: Price
    kind: Literal["trade", "neighbour", "cancelled", "quote"]
    pane: PaneName = "option"


@dataclass(frozen=True, slots=True)
class Span:
    label: str
    start: Instant
    end: Instant
    pane: PaneName = "option"


Light: TypeAlias = Level | Mark | Span


@dataclass(frozen=True, eq=False)
class Picture:
    """The option above its underlying, on one time axis whose `origin` is the trade."""

    origin: Instant
    start: Instant
    end: Instant
    nbbo: Band | None
    exchanges: tuple[Band, ...]
    underlying: Band | None
    levels: tuple[Level, ...]
    marks: tuple[Mark, ...]
    set_aside: tuple[Band, ...] = ()  # each exchange's quotes that take no part in the NBBO
