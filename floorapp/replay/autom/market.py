"""What AUTOM sees: the specialist's quote, the book, and the other exchanges."""

from dataclasses import replace
from decimal import Decimal
from operator import attrgetter

from floorapp.market.prices import ZERO
from floorapp.replay.book import Book, Entry
from floorapp.replay.log import PHLX, Event, Order, Quotation, Side
from floorapp.replay.quoting import best, side_of
from floorapp.replay.result import Best, Market

SHOWN = "shown"  # limit orders that are disseminated
FIRM = "firm"  # those of them that have not been handed to the specialist
WHOLE_LIMIT = "all-or-none limit"
WHOLE_MARKET = "all-or-none market"


def _lanes_of(order: Order) -> tuple[str, ...]:
    if order.all_or_none:
        return (WHOLE_MARKET if order.limit is None else WHOLE_LIMIT,)
    return () if order.limit is None else (SHOWN, FIRM)


def _interest(quote: Quotation, side: Side) -> Best | None:
    """An option with an offer and no bid has a zero bid."""
    if side == "buy" and not quote.bid and quote.ask:
        return Best(ZERO, 0)
    return side_of(quote, side)


class AutomMarket:
    def __init__(self, events: tuple[Event, ...]) -> None:
        self.book = Book(events, _lanes_of)
        self.quotes: dict[str, Quotation] = {}
        self.own: dict[Side, Best | None] = {"buy": None, "sell": None}
        self.away: dict[Side, Best | None] = {"buy": None, "sell": None}

    def quote(self, quote: Quotation) -> None:
        self.quotes[quote.exchange] = quote
        for side in self.own:
            if quote.exchange == PHLX:
                self.own[side] = _interest(quote, side)
            else:
                others = (each for each in self.quotes.values() if each.exchange != PHLX)
                self.away[side] = best(side, (_interest(each, side) for each in others))

    def use_up(self, side: Side, size: int) -> None:
        own, quote = self.own[side], self.quotes[PHLX]
        if own and own.size is not None:
            left = own.size - size
            self.quote(replace(quote, bid_size=left) if side == "buy" else replace(quote, ask_size=left))

    def booked(self, side: Side) -> Best | None:
        lane = self.book.lane(side, SHOWN)
        head = lane.head
        return Best(head.order.limit, lane.sizes[head.rank]) if head and head.order.limit else None

    def disseminated(self, side: Side) -> Best | None:
        return best(side, (self.own[side], self.booked(side)))

    def national(self, side: Side) -> Best | None:
        return best(side, (self.disseminated(side), self.away[side]))

    def markets(self) -> tuple[Market, Market]:
        bid, ask = self.disseminated("buy"), self.disseminated("sell")
        national = Market(
            "NBBO", best("buy", (bid, self.away["buy"])), best("sell", (ask, self.away["sell"]))
        )
        return Market("Disseminated market", bid, ask), national

    def next_booked(self, side: Side, size: int, worst: Decimal, *, at_market: bool) -> Entry | None:
        """The booked order due next against `size`, with a limit no worse than `worst`.

        All-or-none orders go by time among themselves, but never pass an order with priority.
        """
        firm = self.book.lane(side, FIRM).first(size, worst=worst)
        whole = [
            entry
            for entry in self.book.lane(side, WHOLE_LIMIT).first_at_each_price(size, worst)
            if firm is None or (entry.rank, entry.event) < (firm.rank, firm.event)
        ]
        if at_market and (unlimited := self.book.lane(side, WHOLE_MARKET).first(size)):
            whole.append(unlimited)
        return min(whole, key=attrgetter("event"), default=firm)
