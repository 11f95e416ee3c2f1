"""Rule 229.04A(b) and (c): which resting order an incoming order meets, and at what price."""

from collections.abc import Iterator
from decimal import Decimal
from heapq import merge

from floorapp.market.prices import Price, show
from floorapp.replay import readings
from floorapp.replay.book import BEST, WORST, Book, Entry, ranked
from floorapp.replay.log import DayRange, Order, Phase, opposite
from floorapp.replay.pace.quote import PaceQuote
from floorapp.replay.result import Midpoint, Reason

MATCHING = "229.04A(b)(i)"
_LANES = {
    (market, name): f"{name} {'market' if market else 'limit'}"
    for market in (False, True)
    for name in ("every", "plain", "high-low")
}


def every_lane(order: Order) -> str:
    return _LANES[order.limit is None, "every"]


def lanes_of(order: Order, lot: int) -> tuple[str, ...]:
    if never_matches(order, order.size, lot):
        return (every_lane(order),)
    return every_lane(order), _LANES[order.limit is None, "high-low" if order.high_low else "plain"]


def never_matches(order: Order, size: int, lot: int) -> str:
    """.04A(b)(i): what keeps an order out of matching, whatever it meets."""
    if order.lay_off:
        return "it is marked for lay-off"
    if size < lot:
        return "only round lots match, and it has none"
    if order.all_or_none and size % lot:
        return "it is an all-or-none mixed lot"
    return ""


def no_matching(order: Order, phase: Phase, quote: PaceQuote, lot: int) -> Reason | None:
    """.04A(b)(i): why an incoming order meets nothing at all."""
    if phase != "open":
        return Reason(MATCHING, "No match: it came before the opening.")
    if quote.plain.crossed:
        return Reason(MATCHING, f"No match: the PACE Quote is crossed, {quote.plain}.")
    if cause := never_matches(order, order.size, lot):
        return Reason(MATCHING, f"No match: {cause}.")
    if quote.midpoint is None:
        because = f"No match: the PACE Quote is {quote.plain}, so there is no Midpoint Price."
        return Reason("229.04A(a)(i)", because, (readings.ONE_SIDED,))
    return None


class Search:
    """One incoming order's view of the other side. Prices are held as ranks, so buys and sells read alike."""

    def __init__(
        self, order: Order, book: Book, quote: PaceQuote, midpoint: Midpoint, day_range: DayRange | None
    ) -> None:
        self.order, self.book, self.quote, self.day_range = order, book, quote, day_range
        self.side = side = opposite(order.side)
        self.midpoint = midpoint.resting_buy if side == "buy" else midpoint.resting_sell
        self._middle = ranked(side, self.midpoint)
        self._limit = WORST if order.limit is None else ranked(side, order.limit)
        ends = [ranked(side, end.price) for end in (quote.modified.bid, quote.modified.ask) if end]
        self._quoted = self._protected = (min(ends), max(ends))
        if day_range:
            low, high = sorted((ranked(side, day_range.low), ranked(side, day_range.high)))
            self._protected = (max(low, min(ends)), min(high, max(ends)))

    def priority(self, entry: Entry) -> tuple[Decimal, int]:
        """.04A(b)(iv): price, then time. A market order ranks at the Midpoint Price."""
        return self._middle if entry.order.limit is None else entry.rank, entry.event

    def price(self, entry: Entry) -> Price:
        """.04A(c): the price nearest the Midpoint Price that both limits allow."""
        return ranked(self.side, min(self._limit, max(self._middle, self.priority(entry)[0])))

    def first(self, size: int) -> Entry | None:
        return min(filter(None, self._candidates(size)), key=self.priority, default=None)

    def _candidates(self, size: int) -> Iterator[Entry | None]:
        # A resting limit can only move the price from here towards itself.
        nearest = min(self._limit, self._middle)
        for name in ("plain", "high-low"):
            low, high = self._protected if name == "high-low" or self.order.high_low else self._quoted
            if nearest > high:
                continue
            if nearest >= low:
                yield self.book.lane(self.side, _LANES[True, name]).first(size)
            limits = self.book.lane(self.side, _LANES[False, name])
            yield limits.first(size, BEST if nearest >= low else low, min(self._limit, high))

    def queue(self) -> Iterator[Entry]:
        """Every order on the other side, in priority."""
        lanes = (self.book.lane(self.side, _LANES[market, "every"]) for market in (False, True))
        return merge(*lanes, key=self.priority)

    def out_of_reach(self, entry: Entry) -> bool:
        """By its limit, and so is each limit order behind it."""
        return entry.order.limit is not None and entry.rank > min(self._limit, self._quoted[1])

    def why_passed_over(self, entry: Entry, size: int, lot: int) -> Reason:
        resting, price = entry.order, self.price(entry)
        lead = f"{resting.id} is passed over:"
        if cause := never_matches(resting, entry.left, lot):
            return Reason(MATCHING, f"{lead} {cause}.")
        if resting.limit is not None and entry.rank > self._limit:
            return Reason(
                "229.04A(c)(ii)", f"{lead} its limit of {show(resting.limit)} does not meet this one."
            )
        if not self._quoted[0] <= ranked(self.side, price) <= self._quoted[1]:
            because = f"{lead} {show(price)} lies outside the Modified PACE Quote, {self.quote.modified}."
            return Reason(MATCHING, because)
        if (day := self.day_range) and (resting.high_low or self.order.high_low) and not day.holds(price):
            because = (
                f"{lead} {show(price)} lies outside the day's range, {show(day.low)} to {show(day.high)}, "
                f"and {(resting if resting.high_low else self.order).id} has high-low protection."
            )
            return Reason("229.04A(b)(iii)", because)
        because = f"{lead} it is all-or-none for {entry.left:,}, and only {size:,} can match."
        return Reason(MATCHING, because, (readings.RESTING_ALL_OR_NONE,))

    def why_matched(self, entry: Entry) -> Reason:
        limits = (self.order.limit is not None) + (entry.order.limit is not None)
        pair, paragraph = (
            ("Two market orders match", "i"),
            ("A market order and a limit order match", "iii"),
            ("Two limit orders match", "ii"),
        )[limits]
        price = self.price(entry)
        where = "" if price == self.midpoint else f"{show(price)}, the nearest that a limit allows to "
        because = (
            f"{pair} at {where}the Midpoint Price of {show(self.midpoint)}. "
            f"The Modified PACE Quote is {self.quote.modified}."
        )
        relied = (readings.NO_SIZE,) if self.quote.lacks_a_size else ()
        return Reason(f"229.04A(c)({paragraph})", because, relied)
