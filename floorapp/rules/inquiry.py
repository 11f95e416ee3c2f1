"""One trade under examination: what the market showed before it, and the steps taken so far."""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Literal, TypeVar

from floorapp.market.book import Book, Stream
from floorapp.market.calendar import Calendar
from floorapp.market.exchanges import code_on
from floorapp.market.prices import Price, show
from floorapp.market.quotes import Print, Quote, nbbo
from floorapp.market.series import Series
from floorapp.market.tape import Tape
from floorapp.market.times import SECOND, Instant, show_time
from floorapp.rules import revisions
from floorapp.rules.determination import PRICES, Determination, Need
from floorapp.rules.figures import Figure, Figures
from floorapp.rules.request import ComplexOrder, Request, Trade
from floorapp.rules.trace import Step

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class CaseFacts:
    """All that a rulebook may look at."""

    request: Request
    tape: Tape
    calendar: Calendar
    figures: Figures
    _known: dict[Hashable, Any] = field(default_factory=dict, init=False)

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        """Sums that are the same for many of the request's trades."""
        if key not in self._known:
            self._known[key] = work()
        known: T = self._known[key]
        return known

    @cached_property
    def order_numbers(self) -> dict[int, int]:
        """The number of each leg's order, by the leg's index."""
        return {at: number for number, order in enumerate(self.request.orders, 1) for at in order.indexes}

    def order_of(self, index: int) -> ComplexOrder | None:
        number = self.order_numbers.get(index)
        return self.request.orders[number - 1] if number else None

    def in_time_order(self) -> list[int]:
        trades = self.request.trades
        return self.once("order", lambda: sorted(range(len(trades)), key=lambda index: trades[index].time))


def grain(stamp: Instant) -> int:
    """The span that a stamp may stand for: one of 10:15:00 may be any instant of that second."""
    return next(unit for unit in (SECOND, 10**6, 10**3, 1) if stamp % unit == 0)


def unchecked(*figures: Figure) -> tuple[str, ...]:
    return tuple(f"{figure.label}, {figure.cite}" for figure in figures if not figure.checked)


class Inquiry:
    """`later` tries the trade as if it came so many nanoseconds after its stamp, to warn if that matters."""

    def __init__(
        self,
        facts: CaseFacts,
        index: int,
        *,
        trigger: Determination | None = None,
        own_print: Print | None = None,
        later: int = 0,
    ) -> None:
        self.facts, self.index, self.trigger = facts, index, trigger
        self.request, self.tape, self.figures = facts.request, facts.tape, facts.figures
        self.findings, self.has = facts.request.findings, facts.figures.has
        self.trade: Trade = facts.request.trades[index]
        self.day = self.tape.day_of(self.trade.time)  # by which the tape is read
        self.home = code_on(self.request.exchange, self.day)
        self.order, self.later = facts.order_of(index), later
        self.moment: Instant = self.trade.time + later  # quotes before this are prior
        self.twins = [own_print] if own_print else self._rows_of_the_trade(1)
        # The trade on the tape, though its ticket may give the time less finely.
        self.own_row = next(iter(self.twins or self._rows_of_the_trade(grain(self.trade.time))), None)
        self.steps: list[Step] = []
        self.warnings: list[str] = []
        self.prices_set: set[Need] = set()  # by the officials, and counted
        self.leader: str | None = None  # the leading exchange, once it is looked for and found
        self.used: list[Quote] = []  # the quotes that a figure was taken from
        self._waits: dict[int, Need] = {}

    def _rows_of_the_trade(self, within: int) -> list[Print]:
        trade, prints = self.trade, self.tape.prints(self.trade.series, self.day)
        first, end = (
            bisect_left(prints, t, key=lambda row: row.time) for t in (trade.time, trade.time + within)
        )
        return [row for row in prints[first:end] if row.price == trade.price and row.size == trade.size]

    @cached_property
    def trading_day(self) -> date:
        """From which the deadlines run."""
        calendar = self.facts.calendar
        return calendar.trading_day(self.trade.time) if self.has(revisions.TRADING_DAY) else self.trade.day

    @cached_property
    def book(self) -> Book:
        return self.tape.book(self.trade.series, self.day)

    @property
    def carried(self) -> tuple[Quote, ...]:
        return self.twins[0].carried if self.twins else ()

    @cached_property
    def quotes(self) -> dict[str, Quote]:
        """Each exchange's quote just prior. One that the trade's own row carries is the latest of them."""
        return self.book.just_prior(self.moment, self.carried)

    @property
    def lone_quote(self) -> Quote | None:
        """One exchange's own quote on the trade's row, where the data has no other. It is no NBBO."""
        return next((quote for quote in self.quotes.values() if quote.alone), None)

    def no_market(self, otherwise: str, quotes: Mapping[str, Quote] | None = None) -> str:
        """Why there is no quote to use. That the data lacks one does not show that the market did."""
        if lone := self.lone_quote:
            return f"The data has only {lone.exchange}'s own quote, {lone}, which is no NBBO."
        if not (self.quotes if quotes is None else quotes):
            return "The data has no quote for the series from before the trade."
        return otherwise

    def nbbo_of(self, series: Series) -> Quote | None:
        if series.identity == self.trade.series.identity:
            return nbbo(self.quotes.values())
        return nbbo(self.tape.book(series, self.day).in_force(self.moment).values())

    @cached_property
    def underlying(self) -> str:
        return self.request.underlying or self.tape.underlying_of(self.trade.series)

    @cached_property
    def primary_quotes(self) -> Stream:
        return self.tape.primary_quotes(self.underlying, self.day, self.request.primary)

    @cached_property
    def primary_quote(self) -> Quote | None:
        return self.tape.primary_quote(self.underlying, self.day, self.request.primary, self.moment)

    def declared(self, kind: Literal["halt", "unusual-market"]) -> bool:
        return any(made.kind == kind and made.covers(self.trade) for made in self.request.declarations)

    def officials_price(self, need: Need) -> Price | None:
        """The price that the officials gave for this trade, or else for the whole request."""
        own: Price | None = getattr(self.trade, need)
        shared: Price | None = getattr(self.findings, need)
        return shared if own is None else own

    def when(self, instant: Instant) -> str:
        return show_time(instant, self.trade.day)

    def strike_label(self, other: Series) -> str:
        """With the expiry as the ticket has it, whether on the Friday or the Saturday."""
        return replace(self.trade.series, strike=other.strike).label

    def note(self, *steps: Step) -> None:
        self.steps += steps

    def wait(self, need: Need, step: Step) -> None:
        """Notes a step that lacks an answer. It waits for the official only if the outcome turns on it."""
        self._waits[len(self.steps)] = need
        self.steps.append(step)

    def settled_steps(self, needed: Need | None) -> Iterable[Step]:
        for position, step in enumerate(self.steps):
            if position not in self._waits:
                yield step
            elif self._waits[position] == needed:
                yield replace(step, state="waiting")
            else:
                note = "It is not needed yet." if needed else "It cannot change the outcome."
                because = f"{step.because} {note}"
                yield replace(step, state="not tested", answer="unknown", because=because, branches=())

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def warn_of_unused_prices(self) -> None:
        for need, name in PRICES.items():
            if (price := self.officials_price(need)) is not None and need not in self.prices_set:
                self.warn(
                    f"The officials' {name} of {show(price)} is not used: the rule does not call for it."
                )
