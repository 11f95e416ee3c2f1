"""PACE, Phlx Rule 229: an incoming order is matched, then executed automatically, and what is left rests."""

from dataclasses import replace
from functools import partial
from itertools import islice

from floorapp.market.prices import Price, show
from floorapp.market.times import Instant, day_of, day_span
from floorapp.replay import readings
from floorapp.replay.book import Book, Entry
from floorapp.replay.log import (
    SPECIALIST,
    Act,
    DayRange,
    Event,
    LastSale,
    Order,
    PaceSettings,
    Quotation,
    State,
    opposite,
)
from floorapp.replay.pace.automatic import guarantee, guarantee_cite
from floorapp.replay.pace.improvement import BROKEN_OFF, Improvement, Sale
from floorapp.replay.pace.matching import MATCHING, Search, every_lane, lanes_of, no_matching
from floorapp.replay.pace.quote import pace_quote
from floorapp.replay.quoting import side_name
from floorapp.replay.result import NAMED, Best, Journal, Reason, Scene
from floorapp.rules.figures import Figures
from floorapp.rules.revisions import Change

ODD_LOTS_REST = Change(2, "A limit order's odd lot rests, where it was executed with the round lots.")

NO_RANGE = (
    "The log gives no range for the day before an order with high-low protection, so that was not tested."
)
NO_SALE = "The log gives no last sale before an automatic execution, so that exception was not tested."


class Pace:
    def __init__(
        self,
        settings: PaceSettings,
        events: tuple[Event, ...],
        figures: Figures,
        journal: Journal,
    ) -> None:
        self.settings, self.figures, self.journal = settings, figures, journal
        self.odd_lots_rest = figures.has(ODD_LOTS_REST)
        self.lot = figures["round_lot"].count
        self.book = Book(events, partial(lanes_of, lot=self.lot))
        self.quotes: dict[str, Quotation] = {}
        self.quote = pace_quote((), figures)
        self.scene = Scene(markets=(self.quote.plain, self.quote.modified))
        self.sale: Sale | None = None
        self.now: Instant | None = None
        self.midnight: Instant | None = None
        if settings.improvement is not None:
            journal.warn(BROKEN_OFF)
        if settings.auto_size is not None and settings.auto_size < (usual := figures["automatic.size"].count):
            journal.warn(f"auto_size is set below the {usual} shares that Rule 229.05 guarantees.")

    def advance(self, now: Instant) -> None:
        """The range and the last sale are the day's own."""
        self.now = now
        if self.midnight is None or now >= self.midnight:
            self.midnight = day_span(day_of(now))[1]
            self.sale, self.scene = None, replace(self.scene, day_range=None, last_sale=None)

    def view(self) -> Scene:
        return self.scene

    def apply(self, act: Act) -> bool:
        match act:
            case Order(kind="resting"):
                self.book.rest(act, act.size)
            case Order():
                self._receive(act)
            case Quotation():
                self.quotes[act.exchange] = act
                self.quote = quote = pace_quote(self.quotes.values(), self.figures)
                self.scene = replace(
                    self.scene,
                    quotes=tuple(self.quotes.values()),
                    markets=(quote.plain, quote.modified),
                    midpoint=quote.midpoint,
                )
            case State():
                self.scene = replace(self.scene, phase=act.phase)
            case DayRange():
                self.scene = replace(self.scene, day_range=act)
            case LastSale():
                self.sale = self.sale.followed_by(act.price) if self.sale else Sale(act.price)
                self.scene = replace(self.scene, last_sale=act.price)
            case _:
                return False
        return True

    def take(self, entry: Entry, size: int) -> None:
        self.book.take(entry, size)
        if 0 < entry.left < self.lot:
            self.book.keep_only_in(entry, every_lane(entry.order))

    def _receive(self, order: Order) -> None:
        left = order.size - self._match(order)
        first_price = self.journal.fills[0].price if left < order.size else None
        if left:
            left -= self._execute(order, left, first_price)
        if 0 < left < order.size and (odd := self._odd_lot(order)):
            left -= self._fill_odd_lot(order, odd, self.journal.fills[0].price)
        if left:
            entry = self.book.rest(order, left)
            if left < self.lot:
                self.book.keep_only_in(entry, every_lane(order))

    def _match(self, order: Order) -> int:
        """.04A(b). Gives the shares matched."""
        refusal = no_matching(order, self.scene.phase, self.quote, self.lot)
        if refusal:
            self.journal.note(order.id, refusal)
        if refusal or self.quote.midpoint is None:
            return 0
        search = Search(order, self.book, self.quote, self.quote.midpoint, self.scene.day_range)
        wanted = round_lots = order.size - order.size % self.lot
        named: set[Entry] = set()
        while wanted:
            entry = search.first(wanted)
            self._explain(search, entry, wanted, named)
            if entry is None:
                because = f"No {'more ' if wanted < round_lots else ''}resting orders can match it."
                self.journal.note(order.id, Reason(MATCHING, because))
                break
            size = min(wanted, entry.left - entry.left % self.lot)
            if order.all_or_none and size < wanted:
                because = (
                    f"No match: it is all-or-none for {wanted:,}, "
                    f"and the first order that it would meet, {entry.order.id}, has {size:,}."
                )
                self.journal.note(order.id, Reason("229.04A(b)(ii)", because))
                break
            self._trade(search, entry, size)
            wanted -= size
        return round_lots - wanted

    def _trade(self, search: Search, entry: Entry, size: int) -> None:
        resting, price = entry.order, search.price(entry)
        if self.scene.day_range is None and (resting.high_low or search.order.high_low):
            self.journal.warn(NO_RANGE)
        self.journal.fill(search.order.id, resting.id, size, price, search.why_matched(entry))
        is_first = entry.left == resting.size
        self.take(entry, size)
        if is_first and (odd := self._odd_lot(resting)):
            self.take(entry, self._fill_odd_lot(resting, odd, price))

    def _explain(self, search: Search, chosen: Entry | None, wanted: int, named: set[Entry]) -> None:
        """Says why the first few orders ahead of the chosen one do not match."""
        if len(named) >= NAMED:
            return
        for entry in islice(search.queue(), NAMED):
            if entry is chosen:
                return
            if entry not in named:
                named.add(entry)
                self.journal.note(entry.order.id, search.why_passed_over(entry, wanted, self.lot))
            if search.out_of_reach(entry):
                return

    def _execute(self, order: Order, left: int, first_price: Price | None) -> int:
        """.05 and .10(a)(i). Gives the shares executed."""
        owed = guarantee(order, self.scene.phase, self.quote.plain, self.settings, self.figures)
        odd = self._odd_lot(order)
        if first_price is not None and left == odd:
            return 0
        if isinstance(owed, Reason):
            self.journal.note(order.id, owed)
            return 0
        size = left if owed.size is None else min(left, owed.size)
        if order.limit is not None and self.odd_lots_rest and (odd := order.size % self.lot):
            because = f"Its odd lot of {odd} rests: only a limit order's round lots execute automatically."
            self.journal.note(
                order.id, Reason(guarantee_cite(order), because, (readings.LIMIT_ODD_LOT_RESTS,))
            )
            size -= size % self.lot
            if not size:
                return 0
        price, reason = self._price(order, owed)
        if odd and (size < left or first_price not in (None, price)):
            size = min(size, left - odd)
        if owed.size is None:
            reason = replace(reason, readings=(*reason.readings, readings.NO_SIZE))
        if order.limit is not None and size % self.lot and not self.odd_lots_rest:
            reason = replace(reason, readings=(*reason.readings, readings.LIMIT_ODD_LOT_EXECUTES))
        self.journal.fill(order.id, SPECIALIST, size, price, reason)
        if size < left - odd:
            because = (
                f"The execution stops at the size of the PACE Quote, {size:,} shares. The balance rests."
            )
            self.journal.note(order.id, Reason(guarantee_cite(order), because, (readings.PACE_QUOTE_SIZE,)))
        return size

    def _price(self, order: Order, owed: Best) -> tuple[Price, Reason]:
        side = side_name(opposite(order.side))
        because = (
            f"It is owed an automatic execution, at once, at the PACE Quote's {side} of {show(owed.price)}."
        )
        if self.settings.improvement is None:
            return owed.price, Reason(guarantee_cite(order), because)
        if self.sale is None:
            self.journal.warn(NO_SALE)
        if order.high_low and self.scene.day_range is None:
            self.journal.warn(NO_RANGE)
        improvement = Improvement(self.settings, self.figures, self.sale, self.scene.day_range, self.now)
        price, why = improvement.price(order, owed.price, self.quote.plain.width)
        return price, Reason(f"{guarantee_cite(order)}, {why.cite}", f"{because} {why.because}", why.readings)

    def _odd_lot(self, order: Order) -> int:
        """.07(b): the odd lot of a large market order."""
        if order.limit is not None or order.size < self.figures["odd_lot.size"].count:
            return 0
        return order.size % self.lot

    def _fill_odd_lot(self, order: Order, odd: int, price: Price) -> int:
        because = f"The odd lot of a market order for {order.size:,} takes the price of its first round lot."
        self.journal.fill(order.id, SPECIALIST, odd, price, Reason("229.07(b)", because))
        return odd
