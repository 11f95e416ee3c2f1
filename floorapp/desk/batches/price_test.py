"""The price test on one print, by the same code that rules on a trade."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from floorapp.cases.parameters import wide_quotes
from floorapp.desk.batches import shortcuts
from floorapp.desk.batches.shortcuts import Mask
from floorapp.desk.ruling.deciding import figures_for
from floorapp.desk.settings import Settings
from floorapp.feeds.library.scan import Sight
from floorapp.market.book import Integers
from floorapp.market.calendar import Calendar
from floorapp.market.exchanges import CONSOLIDATED, code_on
from floorapp.market.prices import Price, to_billionths
from floorapp.market.quotes import Print
from floorapp.market.series import Series
from floorapp.market.source import Tick, carry_on
from floorapp.market.tape import Tape
from floorapp.rules.figures import Figures
from floorapp.rules.inquiry import CaseFacts, Inquiry
from floorapp.rules.provisions.price_test import Measure, Yardstick
from floorapp.rules.request import Claim, Party, Request, Role, Side, Timeline, Trade
from floorapp.rules.rulebooks import RULEBOOKS

SIDES: tuple[Side, Side] = ("buy", "sell")
_NO_LEADER = "none"  # looked for, and not found
_ANYONE = Party(Role.BROKER_DEALER)  # the price test does not ask who traded


@dataclass(frozen=True, slots=True)
class _OfADay:
    figures: Figures
    least: int  # no minimum amount is below this, in billionths
    wide: int  # nor is any quote wide that is narrower than this


class PriceTest:
    """A trade's home is the exchange that it printed on, or with none given, the rulebook's own."""

    def __init__(self, rulebook: str, settings: Settings | None = None, claim: Claim = "obvious") -> None:
        self._rulebook, self._claim, self._settings = RULEBOOKS[rulebook], claim, settings or Settings()
        self._calendar, self._days = Calendar(), dict[date, _OfADay]()
        self._leaders: dict[tuple[str, date, str], str] = {}  # by root, day and home, as inquiries found them

    def _on(self, day: date) -> _OfADay:
        if day not in self._days:
            figures = figures_for(self._settings, self._rulebook.name, day)
            least = self._rulebook.least_minimum(figures, self._claim)
            wide = figures.by_key.get("theoretical.wide") or wide_quotes()
            self._days[day] = _OfADay(figures, to_billionths(least), to_billionths(wide.least))
        return self._days[day]

    def look_back(self, day: date) -> int:
        return self._rulebook.look_back(self._on(day).figures)

    def sight(self, tick: Tick = carry_on) -> Sight:
        return Sight(self.look_back, self._rulebook.looks_at_stock, tick)

    def excesses(
        self, tape: Tape, series: Series, row: Print
    ) -> Iterator[tuple[Side, Measure, Price | None]]:
        """For each side, its measure, and how far the trade is past the minimum amount if that is known."""
        both = tuple(
            Trade(series, row.time, row.price, row.size or 0, side, _ANYONE, _ANYONE) for side in SIDES
        )
        day, declared = tape.day_of(row.time), self._settings.declarations
        home = self._home_of(row.exchange, day)
        request = Request(
            self._rulebook.name, home, both, Timeline(row.time), self._claim, declarations=declared
        )
        facts = CaseFacts(request, tape, self._calendar, self._on(day).figures)
        for at, trade in enumerate(both):
            inquiry = Inquiry(facts, at, own_print=row)
            found = self._rulebook.measure(inquiry)
            if any(step.key == "leader" for step in inquiry.steps):
                self._leaders[series.root, day, home] = inquiry.leader or _NO_LEADER
            if isinstance(found, Yardstick):
                yield trade.error, found, trade.beyond(found.theoretical_price) - found.minimum_amount
            else:
                yield trade.error, found, None

    def plainly_sound(self, tape: Tape, day: date, own: Integers) -> Mask:
        """Which of a day's rows, of any series, need no more thought."""
        if self._rulebook.compares_with != "nbbo":
            return np.zeros(len(own), bool)
        sound = shortcuts.near_a_sound_nbbo(tape, own, day, self._on(day).least, self._on(day).wide)
        return np.asarray(sound & (tape.rows("option_trades").column("carried")[own] == ""))

    def shortcut(self, tape: Tape, series: Series, day: date, own: Integers) -> tuple[Mask, Mask]:
        """Which of one series' rows are plainly sound, and which undecided. The others need an inquiry."""
        sound = undecided = np.zeros(len(own), bool)
        if self._rulebook.compares_with not in ("midpoint", "leader"):
            return sound, undecided
        rows, book = tape.rows("option_trades"), tape.book(series, day)
        printed_on = [self._home_of(code_on(name, day), day) for name in rows.exchanges]
        homes = [printed_on[code] for code in rows.exchange_codes[own].tolist()]
        trades = shortcuts.Trades(book, rows.times[own], rows.column("price")[own], homes)
        if self._rulebook.compares_with == "midpoint":
            sound = shortcuts.near_the_others_midpoint(trades, self._on(day).least)
        else:
            leaders = [self._leaders.get((series.root, day, home), "") for home in homes]
            sound = shortcuts.near_the_leader(trades, leaders, self._on(day).least)
            undecided = np.array([bool(name) and name not in book.streams for name in leaders])
        bare = rows.column("carried")[own] == ""
        return sound & bare, undecided & bare

    def _home_of(self, exchange: str, day: date) -> str:
        return code_on(self._on(day).figures.home, day) if exchange in ("", CONSOLIDATED) else exchange
