"""The tape: what the market showed, and the files that say so."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from floorapp.errors import BadInput
from floorapp.market.book import Book, Integers, Stream
from floorapp.market.exchanges import CONSOLIDATED, code_on
from floorapp.market.prices import from_billionths
from floorapp.market.quotes import Print, Quote
from floorapp.market.revisions import NEWEST
from floorapp.market.series import Series, parse_series
from floorapp.market.tables import COLUMNS, Columns, Kind, Table
from floorapp.market.times import Instant, day_span

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    sha256: str
    format: str


@dataclass(frozen=True, slots=True)
class Caution:
    """Something doubtful in the data. With a `subject`, an OCC or stock symbol, it concerns that alone."""

    text: str
    subject: str = ""


def _by_code_then_time(codes: Integers, times: Integers) -> Integers:
    """Most files are in time order, or in it for each instrument, and small codes sort in one pass."""
    order = codes.astype(np.min_scalar_type(codes.max(initial=0))).argsort(kind="stable")
    in_order = (np.diff(times[order]) >= 0) | (np.diff(codes[order]) != 0)
    return order if in_order.all() else np.lexsort((times, codes))


class Rows:
    """One timed table as arrays, with the positions of each instrument's rows in time order."""

    def __init__(self, table: Table) -> None:
        self.column, self._carries_quotes = table.column, "carried" in COLUMNS[table.kind]
        self.times: Integers = table.column("time")
        codes, names = table.coded("series" if "series" in COLUMNS[table.kind] else "symbol")
        order = _by_code_then_time(codes, self.times)
        edges = codes[order].searchsorted(np.arange(len(names) + 1))
        self.by_name = {name: order[edges[at] : edges[at + 1]] for at, name in enumerate(names)}
        self.exchange_codes, self.exchanges = table.coded("exchange")

    def on(self, names: Iterable[str], day: date) -> Integers:
        found = [self.by_name[name] for name in names if name in self.by_name]
        if not found:
            return np.empty(0, np.int64)
        rows = found[0]
        if len(found) > 1:
            rows = np.concatenate(found)
            rows = rows[np.lexsort((rows, self.times[rows]))]
        first, end = self.times[rows].searchsorted(day_span(day))
        return rows[first:end]

    def by_exchange(self, rows: Integers, day: date) -> dict[str, Integers]:
        numbers: dict[str, list[int]] = defaultdict(list)
        codes = self.exchange_codes[rows]
        for number in np.flatnonzero(np.bincount(codes)).tolist():
            numbers[code_on(self.exchanges[number] or CONSOLIDATED, day)].append(number)
        return {
            name: rows[codes == same[0] if len(same) == 1 else np.isin(codes, same)]
            for name, same in sorted(numbers.items())
        }

    def stream(self, rows: Integers) -> Stream:
        return Stream(self.times[rows], self.column("bid")[rows], self.column("ask")[rows])

    def book(self, names: Iterable[str], day: date) -> Book:
        rows = self.on(names, day)
        streams = {name: self.stream(own) for name, own in self.by_exchange(rows, day).items()}
        return Book(streams, sampled=bool(len(rows) and self.column("sampled")[rows].all()))

    def prints(self, rows: Integers, day: date) -> list[Print]:
        names = [code_on(name, day) for name in self.exchanges]
        carried = self.column("carried")[rows] if self._carries_quotes else [""] * len(rows)
        columns = (self.column(name)[rows].tolist() for name in ("time", "price", "size", "cancelled"))
        return [
            Print(time, names[code], from_billionths(price), size or None, gone, _carried(text, time, day))
            for code, text, time, price, size, gone in zip(
                self.exchange_codes[rows].tolist(), carried, *columns, strict=True
            )
        ]


def _carried(text: str, time: Instant, day: date) -> tuple[Quote, ...]:
    parts = (part.rsplit(" ", 2) for part in text.split(";") if part)
    try:
        return tuple(Quote.from_row(time, code_on(name, day), int(bid), int(ask)) for name, bid, ask in parts)
    except ValueError as error:
        raise BadInput(f'The market data has a trade whose own quote, "{text}", cannot be read.') from error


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
        self._cautions: dict[tuple[Series, str], list[str]] = {}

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
        import pandas as pd

        parts: dict[Kind, list[pd.DataFrame]] = defaultdict(list)
        sources: list[Source] = []
        cautions: list[Caution] = []
        for tape in tapes:
            for kind, frame in tape.tables.items():
                if len(frame):
                    parts[kind].append(frame.assign(source=frame["source"] + len(sources)))
            sources += tape.sources
            cautions += tape.cautions
        tables = {kind: pd.concat(frames, ignore_index=True) for kind, frames in parts.items()}
        return cls(tables, sources, dict.fromkeys(cautions))

    def from_sources(self, wanted: Callable[[Source], bool]) -> Tape:
        kept = {old: new for new, old in enumerate(n for n, one in enumerate(self.sources) if wanted(one))}
        rows = {kind: frame[frame["source"].isin(kept)] for kind, frame in self.tables.items()}
        tables = {kind: frame.assign(source=frame["source"].map(kept)) for kind, frame in rows.items()}
        return Tape(tables, (self.sources[old] for old in kept), self.cautions if kept else (), self.revision)

    def until(self, instant: Instant) -> Tape:
        """The rows stamped up to and at the instant."""
        tables = {
            kind: frame[frame["time"] <= instant] if "time" in frame else frame
            for kind, frame in self.tables.items()
        }
        return Tape(tables, self.sources, self.cautions, self.revision)

    def rows(self, kind: Kind) -> Rows:
        if kind not in self._rows:
            self._rows[kind] = Rows(self._tables[kind])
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
            self._primary[symbol, day, primary] = quotes.stream(rows)
        return self._primary[symbol, day, primary]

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

    def cautions_for(self, series: Series, underlying: str) -> list[str]:
        if (series, underlying) not in self._cautions:
            subjects = ("", underlying, series.option_class, *series.spellings)
            self._cautions[series, underlying] = [
                one.text for one in self.cautions if one.subject in subjects
            ]
        return self._cautions[series, underlying]


class StrikesLeftOut(Exception):
    """The tape must be read again, with the other strikes."""


class OwnStrikesTape(Tape):
    """Read without the series' other strikes, which few rulings need. It never says that there were none."""

    def strikes(self, series: Series) -> list[Series]:
        raise StrikesLeftOut(series.label)
