"""AUTOM, Phlx Rule 1080(c): an incoming order executes, waits on the book, or goes to the specialist."""

from decimal import Decimal

from floorapp.market.prices import Price, show
from floorapp.market.times import Instant
from floorapp.replay import readings
from floorapp.replay.autom.by_hand import conditions
from floorapp.replay.autom.market import FIRM, SHOWN, WHOLE_LIMIT, AutomMarket
from floorapp.replay.autom.pause import Pause
from floorapp.replay.autom.sweep import BookSweep
from floorapp.replay.book import ANY_SIZE, Entry, ranked
from floorapp.replay.log import (
    PHLX,
    SPECIALIST,
    Act,
    AutomSettings,
    Event,
    Order,
    Phase,
    Quotation,
    State,
    Sweep,
    opposite,
)
from floorapp.replay.quoting import allows, side_name
from floorapp.replay.result import Journal, Reason, Scene
from floorapp.rules.figures import Figures

AUTO_X = "1080(c)"
NO_SIZE_SET = "No disengagement size is set, so Rule 1080(c)(iv)(H) was not tested."
NO_TIMES = "The log has no times, so for Rule 1080(c)(iv)(H) all its events are taken to fall at one instant."
INCREMENTS = (
    "The increments of Rule 1034 are not in the filing, and have not been checked against the rulebook."
)


class Autom:
    def __init__(
        self, settings: AutomSettings, events: tuple[Event, ...], figures: Figures, journal: Journal
    ) -> None:
        self.settings, self.figures, self.journal = settings, figures, journal
        self.market = AutomMarket(events)
        self.book = self.market.book
        self.sweep = BookSweep(settings, self.market, journal)
        self.pause = Pause(None if settings.streaming else settings.disengagement_size, figures)
        self.phase: Phase = "open"
        self.now: Instant = 0
        self.swept_by_hand = False
        self._scene = Scene()
        self._timed = any(event.time is not None for event in events)
        if not settings.streaming and settings.disengagement_size is None:
            journal.warn(NO_SIZE_SET)
        if self.pause.size is not None and not self._timed:
            journal.warn(NO_TIMES)

    def advance(self, now: Instant) -> None:
        self.now = now

    def view(self) -> Scene:
        quotes, until = (
            tuple(self.market.quotes.values()),
            self.pause.until(self.now) if self._timed else None,
        )
        scene = Scene(self.phase, quotes, self.market.markets(), paused_until=until)
        if scene != self._scene:  # events that change nothing share one scene
            self._scene = scene
        return self._scene

    def take(self, entry: Entry, size: int) -> None:
        self.book.take(entry, size)

    def apply(self, act: Act) -> bool:
        match act:
            case Order(kind="resting"):
                self.book.rest(act, act.size)
            case Order():
                self._receive(act)
            case Quotation():
                self.market.quote(act)
                if act.exchange == PHLX:
                    self.pause.reset()
                    self._sweep()
            case State():
                self.phase, self.swept_by_hand = act.phase, self.swept_by_hand and act.phase == self.phase
            case Sweep():
                self.swept_by_hand = act.on
                if act.on:
                    self._sweep()
            case _:
                return False
        if began := self.pause.count(self.now, sum(fill.size for fill in self.journal.fills)):
            self.swept_by_hand = False
            self.journal.note(None, began)
        return True

    def _sweep(self) -> None:
        off = {"closed": "the system is not open", "rotation": "a rotation is under way"}.get(self.phase)
        off = off or self.pause.cause(self.now)
        if off and self.swept_by_hand:
            self.sweep.run("", (readings.SWEEP_BY_HAND,))
        else:
            self.sweep.run(off, ())

    def _receive(self, order: Order) -> None:
        price = self._price_for(order)
        if (price is not None or order.limit is None) and self._handed_over(order, price):
            self.book.keep_only_in(self.book.rest(order, order.size), SHOWN)
            return
        if price is None:
            side = opposite(order.side)
            shown, name = self.market.disseminated(side), side_name(side)
            cause = (
                f"its limit does not reach the {name} of {show(shown.price)}"
                if shown
                else f"Phlx has no {name}"
            )
            self.journal.note(order.id, Reason(AUTO_X, f"It is booked: {cause}."))
        if left := order.size if price is None else self._execute(order, price):
            self.book.rest(order, left)

    def _price_for(self, order: Order) -> Price | None:
        """The disseminated price if it is in reach, or else that of an all-or-none that it fills."""
        side = opposite(order.side)
        shown = self.market.disseminated(side)
        if shown and allows(order, shown.price):
            return shown.price
        if order.limit is None:
            return None
        hidden = self.book.lane(side, WHOLE_LIMIT).first(order.size, worst=ranked(side, order.limit))
        return hidden.order.limit if hidden else None

    def _handed_over(self, order: Order, price: Price | None) -> bool:
        held = conditions(order, price, self.market, self.phase, self.settings.book_match, self.figures)
        letter, cause = next(held, None) or ("H", self.pause.cause(self.now))
        if not cause:
            return False
        if letter == "F" and not self.figures["increment"].checked:
            self.journal.warn(INCREMENTS)
        relied = (readings.FRESH_COUNT,) if letter == "H" else ()
        self.journal.manual[order.id] = letter
        self.journal.note(
            order.id, Reason(f"1080(c)(iv)({letter})", f"It is handled by hand: {cause}.", relied)
        )
        return True

    def _execute(self, order: Order, price: Price) -> int:
        """At the disseminated price, up to the disseminated size. Gives what is left."""
        side, left = opposite(order.side), order.size
        rank, own = ranked(side, price), self.market.own[side]
        quoted = 0 if not own or own.price != price else ANY_SIZE if own.size is None else own.size
        firm = quoted + self.book.lane(side, FIRM).sizes.get(rank, 0)
        if order.all_or_none and firm < left:
            entry = self._next(order, left, rank)
            if not (entry and entry.order.all_or_none and entry.left + firm >= left):
                because = f"It waits on the book: it is all-or-none for {left:,}, and {firm:,} can execute."
                self.journal.note(order.id, Reason(AUTO_X, because, (readings.USED_UP,)))
                return left
        while left and (entry := self._next(order, left, rank)):
            left -= self._match(order, entry, min(left, entry.left), price, quoted=bool(quoted))
        if size := min(left, quoted):
            because = f"It executes automatically at the disseminated {side_name(side)} of {show(price)}."
            relied = readings.NO_SIZE if quoted == ANY_SIZE else readings.USED_UP
            self.journal.fill(order.id, SPECIALIST, size, price, Reason(AUTO_X, because, (relied,)))
            self.market.use_up(side, size)
        if left > size:
            because = f"The size at {show(price)} is used up, so the other {left - size:,} rest on the book."
            self.journal.note(order.id, Reason(AUTO_X, because, (readings.USED_UP,)))
        return left - size

    def _next(self, order: Order, size: int, worst: Decimal) -> Entry | None:
        return self.market.next_booked(opposite(order.side), size, worst, at_market=True)

    def _match(self, order: Order, entry: Entry, size: int, price: Price, *, quoted: bool) -> int:
        booked = entry.order
        reason = Reason("1080(c)(iv)(D)", f"Book Match: it meets a booked order at {show(price)}.")
        if booked.all_or_none:
            reason = Reason(
                AUTO_X, "It fills a resting all-or-none order whole.", (readings.ALL_OR_NONE_PRICE,)
            )
        elif quoted:
            because = f"It meets a booked order at the disseminated price of {show(price)}."
            reason = Reason(AUTO_X, because, (readings.BOOK_FIRST,))
        self.journal.fill(order.id, booked.id, size, booked.limit or price, reason)
        self.book.take(entry, size)
        return size
