"""One quote, one print, and the best bid and offer over several quotes."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from floorapp.market.conditions import ORDINARY, Condition, why_out
from floorapp.market.exchanges import CONSOLIDATED
from floorapp.market.prices import Price, from_billionths, show
from floorapp.market.times import Instant

QuoteSide = Literal["bid", "offer"]


@dataclass(frozen=True, slots=True)
class Quote:
    """The sides that count. A zero bid is a price and `None` is none; with neither, it is withdrawn."""

    time: Instant
    exchange: str
    bid: Price | None
    offer: Price | None
    conditions: Condition = ORDINARY
    shown: "Quote | None" = None  # as it was displayed, where a side of it is out
    sampled: bool = False
    alone: bool = False  # one exchange's own, on a trade's row, with no other exchange's beside it

    @classmethod
    def from_row(
        cls, time: Instant, exchange: str, bid: int, ask: int, conditions: int = 0, sampled: bool = False
    ) -> "Quote":
        """From a table's billionths, in which blank has been read as zero."""
        bid_shown = from_billionths(bid) if bid > 0 or (ask and not bid) else None
        offer_shown = from_billionths(ask) if ask else None
        if not conditions:
            return cls(time, exchange, bid_shown, offer_shown, sampled=sampled)
        own = Condition(conditions) & Condition.OF_A_QUOTE
        offer = None if own & Condition.OFFER_OUT else offer_shown
        counted = None if own & Condition.BID_OUT or not (bid or offer) else bid_shown
        shown = cls(time, exchange, bid_shown, offer_shown) if own & Condition.OUT else None
        return cls(time, exchange, counted, offer, own, shown, sampled)

    @property
    def why_out(self) -> str:
        return why_out(self.conditions)

    @property
    def lost(self) -> bool:
        return Condition.LOST in self.conditions

    @property
    def withdrawn(self) -> bool:
        return self.bid is None and self.offer is None

    def side(self, side: QuoteSide) -> Price | None:
        return self.bid if side == "bid" else self.offer

    @property
    def width(self) -> Price | None:
        return None if self.bid is None or self.offer is None else self.offer - self.bid

    @property
    def crossed(self) -> bool:
        return self.width is not None and self.width < 0

    def __str__(self) -> str:
        if self.shown:
            return f"{self.shown} ({self.why_out})"
        if self.withdrawn:
            return "no quote"
        bid = "no valid bid" if self.bid is None else f"{show(self.bid)} bid"
        return f"{bid}, {'no offer' if self.offer is None else f'{show(self.offer)} offered'}"


@dataclass(frozen=True, slots=True)
class Print:
    """A trade as the tape shows it. `carried` holds the quotes on the trade's own row."""

    time: Instant
    exchange: str
    price: Price
    size: int | None
    cancelled: bool
    carried: tuple[Quote, ...] = ()
    conditions: Condition = ORDINARY
    order: str = ""  # the id of the complex order that it is a leg of, where the data gives one
    order_limit: str = ""  # that order's net limit: a price, below zero for a credit, or `market`

    @property
    def complex(self) -> bool:
        return Condition.COMPLEX in self.conditions

    @property
    def late(self) -> bool:
        return Condition.LATE in self.conditions

    @property
    def order_side(self) -> Literal["buy", "sell"] | None:
        if Condition.ORDER_BOUGHT in self.conditions:
            return "buy"
        return "sell" if Condition.ORDER_SOLD in self.conditions else None


def best_of(quotes: Iterable[Quote]) -> Quote | None:
    """The best bid and best offer, stamped with the latest of the quotes. `None` with no quote."""
    given = list(quotes)
    bid = max((quote.bid for quote in given if quote.bid is not None), default=None)
    offer = min((quote.offer for quote in given if quote.offer is not None), default=None)
    if bid is None and offer is None:
        return None
    lost = any(quote.conditions and quote.lost for quote in given)
    return Quote(
        max(quote.time for quote in given), CONSOLIDATED, bid, offer, Condition.LOST if lost else ORDINARY
    )


def nbbo(in_force: Iterable[Quote], left_out: frozenset[str] = frozenset()) -> Quote | None:
    """A consolidated quote is taken as given, or else the NBBO is built from the exchanges' own.

    It is built where exchanges must be left out, and where the consolidated quote is a sample that is stale.
    """
    by_exchange = {quote.exchange: quote for quote in in_force if not quote.alone}
    given = by_exchange.pop(CONSOLIDATED, None)
    if given is not None and not left_out & by_exchange.keys():
        stale = given.sampled and any(quote.time > given.time for quote in by_exchange.values())
        if not stale:
            return None if given.withdrawn else given
    return best_of(quote for exchange, quote in by_exchange.items() if exchange not in left_out)
