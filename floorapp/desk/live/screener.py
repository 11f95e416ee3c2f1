"""Screens the prints of live files as they come, under the rule in force at the desk's exchange."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

import numpy as np

from floorapp.desk.batches.price_test import PriceTest
from floorapp.desk.batches.screening import Flagged, screen
from floorapp.desk.desk import Desk
from floorapp.desk.live.alerts import key_of
from floorapp.desk.market_data import market_of
from floorapp.desk.ruling.intake import propose_rulebook
from floorapp.feeds.library.catalog import Imported
from floorapp.feeds.live.recent import KEPT, Recent
from floorapp.market.exchanges import CONSOLIDATED, code_on
from floorapp.market.series import Series, parse_series
from floorapp.market.source import Tick, TradeQuery, Wanted, carry_on
from floorapp.market.times import MINUTE, SECOND, Instant, session_day, session_span

BACKLOG = 30 * MINUTE  # of a file that is first seen, as after a restart
_UNSETTLED = KEPT // 2  # so long may a print wait for its quotes, or for the report of its other side
_SERIES_AT_ONCE = 100  # of prints that are too old for `Recent`


class Screener:
    """`flagged` holds the standing prints on the desk's exchange that fail the price test."""

    def __init__(self, desk: Desk) -> None:
        self.flagged: dict[str, Flagged] = {}
        self._desk, self._recent = desk, Recent(desk.library)
        self._due: dict[Series, Instant] = {}  # the earliest print of each that must be screened
        self._ahead: dict[Series, Instant] = {}  # the earliest that was screened ahead of the quotes

    def look(self, live: list[Imported], quoted_until: Instant, tick: Tick = carry_on) -> None:
        """A print that came ahead of its quotes is screened again when they come."""
        added = self._recent.catch_up({one.folder for one in live}, BACKLOG, tick)
        newest = max((one.last or 0 for one in live), default=0)
        again = [(parse_series(symbol), time) for symbol, time in added.prints.items()]
        if added.quotes:
            again += self._ahead.items()
            self._ahead = {}
        if again or added.quotes:
            recent = (each.trade for each in self.flagged.values() if each.trade.time > newest - _UNSETTLED)
            again += ((trade.series, trade.time) for trade in recent)
        for series, time in again:
            self._due[series.identity] = min(time, self._due.get(series.identity, time))
        names = {table.source.name for one in live for table in one.tables}
        for day, since in self._parts(newest):
            self._screen(day, since, newest, names, tick)
        for series, time in self._due.items() if newest > quoted_until else ():
            self._ahead.setdefault(series, time)
        self._ahead = {series: max(time, newest - _UNSETTLED) for series, time in self._ahead.items()}
        self._due = {}
        if added.amended and self.flagged:
            self._drop_the_amended(tick)

    def _parts(self, newest: Instant) -> Iterator[tuple[date, dict[Series, Instant]]]:
        """The prints of the last moments go first, and together."""
        by_day: dict[tuple[bool, date], list[tuple[Series, Instant]]] = defaultdict(list)
        for series, time in sorted(self._due.items()):
            for day in {session_day(time), session_day(max(time, newest))}:
                by_day[time < newest - _UNSETTLED - SECOND, day].append((series, time))
        for (old, day), own in sorted(by_day.items()):
            step = _SERIES_AT_ONCE if old else len(own)
            for at in range(0, len(own), step):
                yield day, dict(own[at : at + step])

    def _screen(
        self, day: date, since: dict[Series, Instant], newest: Instant, names: set[str], tick: Tick
    ) -> None:
        settings, (began, ended) = self._desk.settings, session_span(day)
        test, home = (
            PriceTest(propose_rulebook(settings.exchange, day), settings),
            code_on(settings.exchange, day),
        )
        span = max(began, min(since.values()) - test.look_back(day)), min(ended - 1, max(began, newest))
        wanted = Wanted(frozenset(since), (span,), other_strikes=False, doubts=False)
        tape = market_of(self._desk, library=self._recent).tape(wanted, tick)
        rows = tape.rows("option_trades")
        here = np.array([code_on(name, day) in ("", CONSOLIDATED, home) for name in rows.exchanges], bool)
        live = np.array([source.name in names for source in tape.sources], bool)
        ours = here[rows.exchange_codes] & live[rows.column("source")] & (rows.times <= span[1])
        for symbol, own in rows.by_name.items():
            ours[own] &= rows.times[own] >= max(began, since[parse_series(symbol).identity])
        found = screen([tape], test, only=ours).flagged
        self.flagged = {
            key: each
            for key, each in self.flagged.items()
            if not max(began, since.get(each.trade.series.identity, ended)) <= each.trade.time < ended
        } | {key_of(each.trade): each for each in found}

    def _drop_the_amended(self, tick: Tick) -> None:
        trades = [each.trade for each in self.flagged.values()]
        classes, times = frozenset(trade.series.root for trade in trades), [trade.time for trade in trades]
        query = TradeQuery(classes=classes, start=min(times), end=max(times), limit=None)
        standing = {key_of(trade) for trade in self._recent.trades(query, tick) if not trade.cancelled}
        self.flagged = {key: each for key, each in self.flagged.items() if key in standing}
