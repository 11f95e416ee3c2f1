"""One quote, one print, and the best bid and offer over several quotes."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from floorapp.market.exchanges import CONSOLIDATED
from floorapp.market.prices import Price, from_billionths, show
from floorapp.market.times import Instant

QuoteSide = Literal["bid", "offer"]


@dataclass(frozen=True, slots=True)
class Quote:
    """A zero bid is a price. `None` is no price; with neither side the exchange has withdrawn."""

    time: Instant
    exchange: str
    bid: Price | None
    offer: Price | None

    @classmethod
    def from_row(cls, time: Instant, exchange: str, bid: int, ask: int) -> "Quote":
        """From a table's billionths, in which blank has been read as zero."""
        return cls(
            time,
            exchange,
            from_billionths(bid) if bid or ask else None,
            from_billionths(ask) if ask else None,
        )

    def side(self, side: QuoteSide) -> Price | None:
        return self.bid if side == "bid" else self.offer

    @property
    def width(self) -> Price | None:
        return None if self.bid is None or self.offer is None else self.offer - self.bid

    @property
    def crossed(self) -> bool:
        return self.width is not None and self.width < 0

    def __str__(self) -> str:
        if self.bid is None:
            return "no quote"
        return f"{show(self.bid)} bid, {'no offer' if self.offer is None else f'{show(self.offer)} offered'}"


@dataclass(frozen=True, slots=True)
class Print:
    """A trade as the tape shows it. `carried` holds the quotes on the trade's own row."""

    time: Instant
    exchange: str
    price: Price
    size: int | None
    cancelled: bool
    carried: tuple[Quote, ...] = ()


def best_of(quotes: Iterable[Quote]) -> Quote | None:
    """The best bid and best offer, stamped with the latest of the quotes. `None` with no quote."""
    given = list(quotes)
    bids = [quote.bid for quote in given if quote.bid is not None]
    if not bids:
        return None
    offer = min((quote.offer for quote in given if quote.offer is not None), default=None)
    return Quote(max(quote.time for quote in given), CONSOLIDATED, max(bids), offer)


def nbbo(in_force: Iterable[Quote], left_out: frozenset[str] = frozenset()) -> Quote | None:
    """A consolidated quote is taken as given, unless exchanges must be left out and it can be rebuilt."""
    by_exchange = {quote.exchange: quote for quote in in_force}
    given = by_exchange.pop(CONSOLIDATED, None)
    if given is not None and not left_out & by_exchange.keys():
        return None if given.bid is None else given
    return best_of(quote for exchange, quote in by_exchange.items() if exchange not in left_out)
