"""The price test on every trade of a tape, by the same code that rules on one."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from floorapp.cases.parameters import load_figures, wide_quotes
from floorapp.desk.batches import shortcuts
from floorapp.desk.batches.shortcuts import Mask
from floorapp.feeds.library.scan import Sight
from floorapp.market.book import Integers
from floorapp.market.calendar import Calendar
from floorapp.market.exchanges import CONSOLIDATED, code_on
from floorapp.market.prices import Price, show, to_billionths
from floorapp.market.quotes import Print
from floorapp.market.series import Series, parse_series
from floorapp.market.source import FoundTrade, Tick, carry_on
from floorapp.market.tape import Tape
from floorapp.market.times import day_of, day_span, iso
from floorapp.rules.inquiry import CaseFacts, Inquiry
from floorapp.rules.provisions.price_test import Measure, Yardstick
from floorapp.rules.request import Claim, Declaration, Party, Request, Role, Side, Timeline, Trade
from floorapp.rules.rulebooks import RULEBOOKS

SIDES: tuple[Side, Side] = ("buy", "sell")
_NO_LEADER = "none"  # looked for, and not found
_ANYONE = Party(Role.BROKER_DEALER)  # the price test does not ask who traded


@dataclass(frozen=True, slots=True)
class Flagged:
    trade: FoundTrade
    error: Side
    theoretical_price: Price
    minimum_amount: Price

    @property
    def distance(self) -> Price:
        return abs(self.trade.price - self.theoretical_price)


@dataclass(frozen=True, slots=True)
class Screening:
    """In time order. Against a wide enough quote, a trade can be flagged once for each side."""

    screened: int
    flagged: tuple[Flagged, ...]
    undecided: tuple[FoundTrade, ...]  # not flagged, and with a Theoretical Price left to an official
    warnings: tuple[str, ...]

    def as_json(self) -> dict[str, Any]:
        flagged = [
            {
                "series": each.trade.series.occ,
                "time": iso(each.trade.time),
                "price": show(each.trade.price),
                "size": each.trade.size,
                "error": each.error,
                "theoretical_price": show(each.theoretical_price),
                "minimum_amount": show(each.minimum_amount),
            }
            for each in self.flagged
        ]
        return {"screened": self.screened, "flagged": flagged, "undecided": len(self.undecided)}


def sight_for(rulebook: str, tick: Tick = carry_on) -> Sight:
    rule = RULEBOOKS[rulebook]
    return Sight(rule.look_back(load_figures(rulebook)), rule.looks_at_stock, tick)


class PriceTest:
    """A trade's home is the exchange that it printed on, or with none given, the rulebook's own."""

    def __init__(
        self, rulebook: str, declared: tuple[Declaration, ...] = (), claim: Claim = "obvious"
    ) -> None:
        self._rulebook, self._claim, self._declared = RULEBOOKS[rulebook], claim, declared
        self._figures, self._calendar = load_figures(rulebook), Calendar()
        self._least = to_billionths(self._rulebook.least_minimum(self._figures, claim))
        self._wide = to_billionths(wide_quotes().least)
        self._leaders: dict[tuple[str, date, str], str] = {}  # by root, day and home, as inquiries found them

    def excesses(
        self, tape: Tape, series: Series, row: Print
    ) -> Iterator[tuple[Side, Measure, Price | None]]:
        """For each side, its measure, and how far the trade is past the minimum amount if that is known."""
        both = tuple(
            Trade(series, row.time, row.price, row.size or 0, side, _ANYONE, _ANYONE) for side in SIDES
        )
        day = both[0].day
        home = self._home_of(row.exchange, day)
        request = Request(
            self._rulebook.name, home, both, Timeline(row.time), self._claim, declarations=self._declared
        )
        facts = CaseFacts(request, tape, self._calendar, self._figures)
        for at, trade in enumerate(both):
            inquiry = Inquiry(facts, at, own_print=row)
            found = self._rulebook.measure(inquiry)
            if any(step.key == "leader" for step in inquiry.steps):
                self._leaders[series.root, day, home] = inquiry.leader or _NO_LEADER
            if isinstance(found, Yardstick):
                yield trade.error, found, trade.beyond(found.theoretical_price) - found.minimum_amount
            else:
                yield trade.error, found, None

    def shortcut(self, tape: Tape, series: Series, day: date, own: Integers) -> tuple[Mask, Mask]:
        """Which of these rows are plainly sound, and which plainly undecided. The others need an inquiry."""
        rows, book = tape.rows("option_trades"), tape.book(series, day)
        printed_on = [self._home_of(code_on(name, day), day) for name in rows.exchanges]
        homes = [printed_on[code] for code in rows.exchange_codes[own].tolist()]
        trades = shortcuts.Trades(book, rows.times[own], rows.column("price")[own], homes)
        sound = undecided = np.zeros(len(own), bool)
        if self._rulebook.compares_with == "nbbo":
            sound = shortcuts.near_a_sound_nbbo(trades, self._least, self._wide)
        elif self._rulebook.compares_with == "midpoint":
            sound = shortcuts.near_the_others_midpoint(trades, self._least)
        elif self._rulebook.compares_with == "leader":
            leaders = [self._leaders.get((series.root, day, home), "") for home in homes]
            sound = shortcuts.near_the_leader(trades, leaders, self._least)
            undecided = np.array([bool(name) and name not in book.streams for name in leaders])
        bare = rows.column("carried")[own] == ""
        return sound & bare, undecided & bare

    def _home_of(self, exchange: str, day: date) -> str:
        return code_on(self._figures.home, day) if exchange in ("", CONSOLIDATED) else exchange


def _standing_trades(tape: Tape) -> Iterator[tuple[Series, date, Integers]]:
    """The positions in the tape's table of each series' trades on each day."""
    rows = tape.rows("option_trades")
    for symbol, every in rows.by_name.items():
        own = every[~rows.column("cancelled")[every]]
        while len(own):
            day = day_of(rows.times.item(own[0]))
            count = rows.times[own].searchsorted(day_span(day)[1])
            yield parse_series(symbol), day, own[:count]
            own = own[count:]


def _prints(tape: Tape, rows: Integers, day: date) -> Iterable[tuple[int, Print]]:
    return zip(rows.tolist(), tape.rows("option_trades").prints(rows, day), strict=True) if len(rows) else ()


def _as_found(tape: Tape, series: Series, at: int, row: Print) -> FoundTrade:
    cell = tape.rows("option_trades").column
    parties = (cell(name)[at] for name in ("buyer", "seller", "buyer_role", "seller_role"))
    place = tape.sources[cell("source")[at]].name, int(cell("line")[at])
    return FoundTrade(series, row.time, row.price, row.size, row.exchange, False, *parties, *place)  # type: ignore[call-arg]


def _in_time(trade: FoundTrade) -> tuple[int, str, int]:
    return trade.time, trade.source, trade.line


def screen(tapes: Iterable[Tape], rulebook: str, declared: tuple[Declaration, ...] = ()) -> Screening:
    """Each tape must show its trades' market as far as `sight_for` asks."""
    test, screened = PriceTest(rulebook, declared), 0
    flagged: list[Flagged] = []
    undecided: list[FoundTrade] = []
    warnings: dict[str, None] = {}
    for tape in tapes:
        warnings |= dict.fromkeys(caution.text for caution in tape.cautions)
        for series, day, own in _standing_trades(tape):
            screened += len(own)
            sound, unpriced = test.shortcut(tape, series, day, own)
            undecided += (_as_found(tape, series, *each) for each in _prints(tape, own[unpriced], day))
            for at, row in _prints(tape, own[~sound & ~unpriced], day):
                sides = list(test.excesses(tape, series, row))
                failed = [
                    (side, found) for side, found, excess in sides if excess is not None and excess >= 0
                ]
                for side, found in failed:
                    assert isinstance(found, Yardstick)
                    figures = found.theoretical_price, found.minimum_amount
                    flagged.append(Flagged(_as_found(tape, series, at, row), side, *figures))
                if not failed and any(excess is None for *_, excess in sides):
                    undecided.append(_as_found(tape, series, at, row))
    flagged.sort(key=lambda each: _in_time(each.trade))
    return Screening(screened, tuple(flagged), tuple(sorted(undecided, key=_in_time)), tuple(warnings))
