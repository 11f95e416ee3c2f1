"""What can be asked of market data, and the trades that a search finds."""

from dataclasses import dataclass
from datetime import date

from floorapp.market.prices import Price
from floorapp.market.series import Series
from floorapp.market.times import Instant


@dataclass(frozen=True, slots=True)
class Wanted:
    """The rows that bear on some series on some Eastern dates.

    Those are the quotes and trades of the series and of their other strikes, those of their roots,
    their classes and `underlyings`, and their classes' volumes on any date.
    """

    series: frozenset[Series]
    days: frozenset[date]
    underlyings: frozenset[str] = frozenset()
    other_strikes: bool = True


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
