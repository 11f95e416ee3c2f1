"""The tape: what the market showed, and the files that say so."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from floorapp.market.book import Book, Stream
from floorapp.market.conditions import Condition
from floorapp.market.exchanges import code_on
from floorapp.market.quotes import Print, Quote
from floorapp.market.revisions import NEWEST, Difference
from floorapp.market.rows import Rows, span_of
from floorapp.market.series import Series, parse_series
from floorapp.market.tables import COLUMNS, Columns, Kind, Table
from floorapp.market.times import Instant, day_of, session_day

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    sha256: str
    format: str
    query: str = ""  # what a database was asked


@dataclass(frozen=True, slots=True)
class Caution:
    """Something doubtful in the data. With a `subject`, an OCC or stock symbol, it concerns that alone."""

    text: str
    subject: str = ""
    start: Instant | None = None  # it can bear only on trades from this time
    end: Instant | None = None  # and up to this one

    def bears_on(self, first: Instant, last: Instant) -> bool:
        """Whether it can bear on a trade between these times."""
        return (self.start is None or self.start <= last) and (self.end is None or first <= self.end)


def _columns(table: Table, sources: NDArray[np.int64]) -> Columns:
    return {name: sources if name == "source" else table.cells(name) for name in COLUMNS[table.kind]}


def _stacked(columns: list[NDArray[Any]]) -> Any:
    return (np.ma.concatenate if any(map(np.ma.is_masked, columns)) else np.concatenate)(columns)


class Tape:
    """Five tables (see `tables`) that never change. Rows with equal times count in table order."""

    def __init__(
        self,
        tables: Mapping[Kind, Table | pd.DataFrame | Columns] | None = None,
        sources: Iterable[Source] = (),
        cautions: Iterable[Caution] = (),
        revision: int = NEWEST,
    ) -> None:
        given = ((kind, (tables or {}).get(kind, {})) for kind in COLUMNS)
        self._tables = {kind: one if isinstance(one, Table) else Table(kind, one) for kind, one in given}
        self.sources = tuple(sources)
        self.cautions = tuple(cautions)
        self.revision = revision
        self._rows: dict[Kind, Rows] = {}
        self._books: dict[tuple[Series | str, date], Book] = {}
        self._prints: dict[tuple[Series, date], list[Print]] = {}
        self._primary: dict[tuple[str, date, str | None], Stream] = {}
        self._volumes: dict[tuple[str, date, date], dict[str, int]] = {}
        self._underlyings: dict[str, str] = {}
        self._cautions: dict[tuple[Series, str], list[Caution]] = {}

    @cached_property
    def tables(self) -> dict[Kind, pd.DataFrame]:
        return {kind: table.frame for kind, table in self._tables.items()}

    def under(self, revision: int) -> Tape:
        """The same rows, as that revision reads them."""
        if revision == self.revision:
            return self
        return Tape(self._tables, self.sources, self.cautions, revision)

    @classmethod
    def joined(cls, tapes: Iterable[Tape]) -> Tape:
        parts: dict[Kind, list[Columns]] = defaultdict(list)
        sources: list[Source] = []
        cautions: list[Caution] = []
        for tape in tapes:
            for kind, table in tape._tables.items():
                if len(table.column("line")):
                    parts[kind].append(_columns(table, table.column("source") + len(sources)))
            sources += tape.sources
            cautions += tape.cautions
        tables = {
            kind: {name: _stacked([part[name] for part in own]) for name in COLUMNS[kind]}
            for kind, own in parts.items()
        }
        return cls(tables, sources, dict.fromkeys(cautions))

    def table(self, kind: Kind) -> Table:
        return self._tables[kind]

    def from_sources(self, wanted: Callable[[Source], bool]) -> Tape:
        kept = np.array([number for number, one in enumerate(self.sources) if wanted(one)], np.int64)
        taken = (
            own.take(np.flatnonzero(np.isin(own.column("source"), kept))) for own in self._tables.values()
        )
        tables = {own.kind: _columns(own, kept.searchsorted(own.column("source"))) for own in taken}
        return Tape(
            tables, (self.sources[old] for old in kept), self.cautions if len(kept) else (), self.revision
        )

    def until(self, instant: Instant) -> Tape:
        """The rows stamped up to and at the instant."""
        tables = {
            kind: frame[frame["time"] <= instant] if "time" in frame else frame
            for kind, frame in self.tables.items()
        }
        return Tape(tables, self.sources, self.cautions, self.revision)

    def day_of(self, instant: Instant) -> date:
        """The day under which this tape's look-ups find the instant."""
        return session_day(instant) if Difference.EVENING_START.holds_in(self.revision) else day_of(instant)

    def day_span(self, day: date) -> tuple[Instant, Instant]:
        return span_of(day, self.revision)

    def rows(self, kind: Kind) -> Rows:
        if kind not in self._rows:
            self._rows[kind] = Rows(self._tables[kind], self.revision)
        return self._rows[kind]

    def book(self, series: Series, day: date) -> Book:
        if (book := self._books.get((series, day))) is None:
            book = self._books[series, day] = self.rows("option_quotes").book(series.spellings, day)
        return book

    def prints(self, series: Series, day: date) -> list[Print]:
        if (series, day) not in self._prints:
            rows = self.rows("option_trades")
            self._prints[series, day] = rows.prints(rows.on(series.spellings, day), day)
        return self._prints[series, day]

    @cached_property
    def _ladders(self) -> dict[object, list[Series]]:
        found: dict[object, list[Series]] = defaultdict(list)
        for series in sorted({parse_series(name).identity for name in self.rows("option_quotes").by_name}):
            found[series.ladder].append(series)
        return dict(found)

    def strikes(self, series: Series) -> list[Series]:
        """The quoted series of the same root, type and expiry, from the lowest strike."""
        return self._ladders.get(series.ladder, [])

    def underlying_of(self, series: Series) -> str:
        """The root where the tape has such a stock, and otherwise the class."""
        if series.root not in self._underlyings:
            known = self.rows("underlying_quotes").by_name, self.rows("underlying_trades").by_name
            quoted = any(series.root in names for names in known)
            self._underlyings[series.root] = series.root if quoted else series.option_class
        return self._underlyings[series.root]

    def underlying_book(self, symbol: str, day: date) -> Book:
        if (symbol, day) not in self._books:
            self._books[symbol, day] = self.rows("underlying_quotes").book([symbol], day)
        return self._books[symbol, day]

    def primary_quotes(self, symbol: str, day: date, primary: str | None) -> Stream:
        """The primary market's quotes. Where none is named, every quote given counts as one of them."""
        if (symbol, day, primary) not in self._primary:
            quotes = self.rows("underlying_quotes")
            rows = quotes.on([symbol], day)
            if primary is not None:
                rows = quotes.by_exchange(rows, day).get(code_on(primary, day), rows[:0])
            self._primary[symbol, day, primary] = quotes.stream(rows, day)
        return self._primary[symbol, day, primary]

    def primary_quote(self, symbol: str, day: date, primary: str | None, before: Instant) -> Quote | None:
        """The last of `primary_quotes`. A stock is never bid at zero, so a zero there is no bid.

        Where no market is named, a side that is out gives way to the latest that is in force elsewhere.
        """
        quotes = self.primary_quotes(symbol, day, primary)
        if not (count := quotes.count_before(before)):
            return None
        quote = quotes.quote(count - 1, primary or symbol)
        if quote.shown and primary is None:
            in_force = self.underlying_book(symbol, day).in_force(before).values()
            latest = sorted(in_force, key=lambda other: -other.time)
            bid = quote.bid or next((other.bid for other in latest if other.bid), None)
            offer = quote.offer or next((other.offer for other in latest if other.offer), None)
            return Quote(quote.time, symbol, bid, offer, quote.conditions & Condition.LOST)
        return replace(quote, bid=quote.bid or None)

    def underlying_prints(self, symbol: str, day: date, first: Instant, last: Instant) -> list[Print]:
        """From `first` to `last`, ends included."""
        trades = self.rows("underlying_trades")
        rows = trades.on([symbol], day)
        start, end = trades.times[rows].searchsorted([first, last + 1])
        return trades.prints(rows[start:end], day)

    def volumes(self, series: Series, first: date, last: date) -> dict[str, int]:
        """Contracts in the series' class by exchange, largest first, ends included."""
        if (series.root, first, last) not in self._volumes:
            exchanges, volumes, dates, classes = map(
                self._tables["volumes"].column, ("exchange", "volume", "date", "class")
            )
            rows = np.flatnonzero((classes == series.root) | (classes == series.option_class))
            rows = rows[(dates[rows] >= first.isoformat()) & (dates[rows] <= last.isoformat())]
            totals: dict[str, int] = defaultdict(int)
            for exchange, volume in zip(exchanges[rows], volumes[rows].tolist(), strict=True):
                totals[code_on(exchange, last)] += volume
            ranked = sorted(totals.items(), key=lambda pair: (-pair[1], pair[0]))
            self._volumes[series.root, first, last] = dict(ranked)
        return self._volumes[series.root, first, last]

    def cautions_for(self, series: Series, underlying: str, time: Instant | None = None) -> list[str]:
        """Those that can bear on a trade in the series, at that time if one is given."""
        if (series, underlying) not in self._cautions:
            subjects = ("", underlying, series.option_class, *series.spellings)
            self._cautions[series, underlying] = [one for one in self.cautions if one.subject in subjects]
        own = self._cautions[series, underlying]
        return list(dict.fromkeys(one.text for one in own if time is None or one.bears_on(time, time)))


class StrikesLeftOut(Exception):
    """The tape must be read again, with the other strikes."""


class OwnStrikesTape(Tape):
    """Read without the series' other strikes, which few rulings need. It never says that there were none."""

    def strikes(self, series: Series) -> list[Series]:
        raise StrikesLeftOut(series.label)
