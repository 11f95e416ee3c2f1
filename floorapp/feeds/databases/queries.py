"""The queries of one table. Each asks for all the rows that could be wanted, with every value bound.

What a query cannot rule out is sieved after it is read, so a spelling that is not known costs only time.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeAlias

import sqlalchemy as sa

from floorapp.errors import BadInput
from floorapp.feeds.databases import spellings
from floorapp.feeds.databases.spellings import Template, TimeWriter, variants
from floorapp.feeds.databases.table import Table, block_of
from floorapp.feeds.pipeline.recognising import SERIES_PARTS
from floorapp.feeds.pipeline.subjects import Subjects
from floorapp.feeds.tabular.grid import Needs
from floorapp.feeds.values.columns import Faults
from floorapp.feeds.values.symbols import are_options
from floorapp.feeds.values.time_cells import read_date, read_zone
from floorapp.market.series import Series, parse_series
from floorapp.market.source import TradeQuery, Wanted
from floorapp.market.times import HOUR, SECOND, Instant, session_day, session_span

Test: TypeAlias = sa.ColumnElement[bool]
Query: TypeAlias = sa.Select[Any]

_MOST_RANGES = 300  # past this, a query names only the roots
_MOST_KNOWN = 200_000  # rows looked through for the series that a table has
_NAMING = ("series", "symbol", "description", "root", "class", "underlying")
_OF_MESSAGES = {"event", "side", "status", "condition", "refers_to", "match"}
_WHOLE_SECOND = len("2004-06-08 10:15:00")


def _starts_with(column: sa.ColumnClause[Any], prefix: str, past: str = "A") -> Test:
    """As a range, which an index can serve. In any collation a digit sorts before a letter."""
    return sa.and_(column >= prefix, column < prefix + past)


def _any(tests: Iterable[Test]) -> Test:
    return sa.or_(sa.false(), *tests)


class Queries:
    def __init__(self, table: Table) -> None:
        self.table, self.has, self.column = table, table.fields.keys(), table.column
        self._conventions = table.part.conventions()
        self.subjects = Subjects(table.part.reading, self._conventions, table.part.guesses.first_day)

    # Which series

    @cached_property
    def _sampled(self) -> list[Series | None]:
        """The series of each of the first rows that has one."""
        block = block_of(self.table.top.rows, 1, Needs(tuple(self.subjects.columns.values())))
        codes, names = self.subjects.of(block.columns, Faults()) if len(block.lines) else ((), [])
        found = [
            parse_series(name) if own else None for name, own in zip(names, are_options(names), strict=True)
        ]
        return [found[code] for code in codes]

    def _beside_series(self, field: str) -> list[tuple[Any, Series]]:
        return [
            (own, series)
            for own, series in zip(self.table.values(field), self._sampled, strict=True)
            if series
        ]

    @cached_property
    def _named_by(self) -> tuple[str, frozenset[Template]] | None:
        """The column that holds a series' whole name, and the ways in which it does."""
        for field in ("series", "symbol", "description"):
            if field in self.has:
                names = dict.fromkeys((str(name), series) for name, series in self._beside_series(field))
                alone = field == "series" or not {"strike", "description", "root"} & self.has
                if (names or alone) and (templates := spellings.templates_of(names)):
                    return field, templates
        return None

    def _loosely(self, roots: Iterable[str]) -> Test:
        """Any row that has a root in it, or its class, with or without a mark before the last letter."""
        names = {name for root in roots for name in (root, root.strip("0123456789"))}
        columns = [sa.func.upper(self.column(field)) for field in _NAMING if field in self.has]
        return _any(column.like(f"%{name[:-1]}%{name[-1]}%") for name in sorted(names) for column in columns)

    def _in_parts(self, wanted: Sequence[Series], ladders: bool) -> Test | None:
        field = next(field for field in ("root", "symbol", "underlying", "class") if field in self.has)
        if not all(own in variants(series.root) for own, series in self._beside_series(field)):
            return None
        if field != "root" and len({"symbol", "underlying", "class", "description"} & self.has) > 1:
            return None  # another column may tell SPXW from SPX
        tests = [
            self.column(field).in_(sorted({name for series in wanted for name in variants(series.root)}))
        ]
        expiries = self._beside_series("expiry")
        days = [series.expiry for _, series in expiries]
        if write := spellings.day_writer([own for own, _ in expiries], days, self.table.kind("expiry")):
            tests.append(self.column("expiry").in_(sorted({write(series.expiry) for series in wanted})))
        strikes = [own for own, _ in self._beside_series("strike")]
        if not ladders and strikes and all(type(own) in (int, float, Decimal) for own in strikes):
            scale = self.table.part.layout.strike_scale or 1
            low, high = (end(series.strike * scale for series in wanted) for end in (min, max))
            tests.append(self.column("strike").between(int(low), int(high) + 1))
        return sa.and_(*tests)

    def _of_options(self, wanted: Iterable[Series], ladders: bool) -> Test:
        spelled = sorted({parse_series(name) for series in wanted for name in series.spellings})
        if self._named_by:
            column, templates = self.column(self._named_by[0]), self._named_by[1]
            prefixes = {
                (prefix, template.padded and not ladders)
                for series in spelled
                for template in templates
                for prefix in template.prefixes(series, ladder=ladders)
            }
            whole, begun = (sorted(own for own, exact in prefixes if exact == way) for way in (True, False))
            if len(prefixes) <= _MOST_RANGES:
                return _any(
                    [*[column.in_(whole)] * bool(whole), *(_starts_with(column, own) for own in begun)]
                )
        elif set(SERIES_PARTS) <= self.has and (test := self._in_parts(spelled, ladders)) is not None:
            return test
        return self._loosely(series.root for series in spelled)

    def _of_stocks(self, symbols: set[str]) -> Test:
        field = next(
            (field for field in ("symbol", "underlying", "root", "class") if field in self.has), None
        )
        if field is None:
            return sa.false()
        names = {
            lead + name for symbol in symbols for name in variants(symbol) for lead in ("", "^", "$", "I:")
        }
        names |= {symbol[:-1] for symbol in symbols if "suffix" in self.has} | set(map(str.lower, symbols))
        tests: list[Test] = [self.column(field).in_(sorted(names))]
        if "series" in self.has:
            tests.append(self.column("series").is_(None) | self.column("series").in_(["", *sorted(names)]))
        elif "right" in self.has:
            rights = sorted({own for own, _ in self._beside_series("right")})
            tests.append(
                self.column("right").is_(None) | self.column("right").not_in(rights) if rights else sa.true()
            )
        return sa.and_(*tests)

    def _or_unnamed(self, test: Test) -> Test:
        """A message that gives its trade's id may give no series."""
        if "refers_to" not in self.has:
            return test
        blank = (
            self.column(field).is_(None) | (self.column(field) == "")
            for field in _NAMING
            if field in self.has
        )
        return test | sa.and_(*blank)

    # Which times

    @cached_property
    def _time(self) -> TimeWriter | None:
        layout = self.table.part.layout
        if "time" not in self.has or layout.time_of_day or {"zone", "bid_time", "received"} & self.has:
            return None
        values = [own for own in self.table.values("time") if own is not None]
        return spellings.time_writer(values, self.table.kind("time"), read_zone(layout.zone))

    @cached_property
    def _date(self) -> Callable[[date], Any] | None:
        values = (
            [*{own: None for own in self.table.values("date") if own is not None}]
            if "date" in self.has
            else []
        )
        with suppress(BadInput):
            days = [read_date(str(own), self._conventions) for own in values]
            return spellings.day_writer(values, days, self.table.kind("date")) if values else None
        return None

    def _between(self, start: Instant | None, end: Instant | None) -> Test:
        """From the second of `start` up to that of `end`, and more where the column is not exact."""
        tests = []
        if self._time:
            slack = 0 if self._time.exact else 24 * HOUR
            if start is not None:
                tests.append(self.column("time") >= self._time.write(start - slack))
            if end is not None:
                tests.append(self.column("time") < self._time.write(end + 2 * slack))
        if self._date and start is not None and end is not None and end - start < 30 * 24 * HOUR:
            first, last = session_day(start) - timedelta(days=1), session_day(end) + timedelta(days=1)
            days = (first + timedelta(days=count) for count in range((last - first).days + 1))
            tests.append(self.column("date").in_(list(map(self._date, days))))
        return sa.and_(sa.true(), *tests)

    @cached_property
    def _may_amend(self) -> bool:
        """Whether a row may be about another, however far from it."""
        if "price" not in self.has:
            return False
        flags = {type(own) for own in self.table.values("cancelled")} if "cancelled" in self.has else {bool}
        is_a_flag = self.table.part.reading.format.loose and flags - {type(None)} in ({bool}, {int})
        return bool(_OF_MESSAGES & self.has) or not is_a_flag

    @cached_property
    def _lanes(self) -> list[str] | None:
        """The fields within which the last row gives the market. Nothing, where the whole day is needed."""
        unsided = self.table.part.layout.one_side and not {"side", "event"} & self.has
        if (
            not (self._time and self._time.exact)
            or self._may_amend
            or unsided
            or {"bid", "price"} <= self.has
        ):
            return None
        return [
            *self.subjects.columns,
            *(field for field in ("exchange", "side", "event") if field in self.has),
        ]

    # The queries

    def _select(self, where: Test, *more: sa.ColumnElement[Any]) -> Query:
        """The table's columns are renamed, so that nothing added can clash with one."""
        table = self.table
        columns: list[Any] = [sa.column(name).label(f"c{at}") for at, name in enumerate(table.header)]
        stored: list[Any] = [sa.literal_column(table.as_stored).label("stored")] if table.as_stored else []
        return sa.select(*columns, *stored, *more).select_from(table.sql).where(where)

    def _in_order(self, *selects: Query) -> Query:
        """So that the same rows always come in the same order."""
        table, rows = (
            self.table,
            (sa.union_all(*selects) if len(selects) > 1 else selects[0]).subquery("found"),
        )
        fields = ("date", "time", "bid_time", *self.subjects.columns, "exchange")
        if table.sequence:
            places = [table.header.index(table.sequence)]
        else:
            places = (
                []
                if table.as_stored
                else [
                    table.fields[each]
                    for each in (*fields, "bid", "ask", "price", "size")
                    if each in self.has
                ]
            )
        order = [*(rows.c[f"c{at}"] for at in places), *([rows.c.stored] if table.as_stored else [])]
        return sa.select(*list(rows.c)[: len(table.header)]).order_by(*order)

    def _nearest(self, where: Test, *, latest: bool) -> Query:
        """Each lane's last rows, or its first."""
        assert self._lanes is not None and self._time
        time = (
            sa.func.substr(self.column("time"), 1, _WHOLE_SECOND) if self._time.text else self.column("time")
        )
        lanes = [self.column(field) for field in self._lanes]
        place = sa.func.rank().over(partition_by=lanes, order_by=time.desc() if latest else time)
        ranked = self._select(where, place.label("place")).subquery()
        return sa.select(*list(ranked.c)[:-1]).where(ranked.c.place == 1)

    def for_case(self, wanted: Wanted) -> Query:
        classes = {name for series in wanted.series for name in (series.root, series.option_class)}
        if "volume" in self.has:
            return self._in_order(self._select(self._loosely(classes)))
        own = self._of_options(wanted.series, wanted.other_strikes) | self._of_stocks(
            classes | wanted.underlyings
        )
        if self._lanes is None:
            days = _any(self._between(*session_span(day)) for day in wanted.days)
            return self._in_order(self._select(self._or_unnamed(own) & days))
        selects: list[Query] = []
        for day, (first, last) in zip(wanted.days, wanted.spans, strict=True):
            opens, closes = session_span(day)
            selects += (
                self._nearest(own & self._between(opens, first), latest=True),
                self._select(own & self._between(first, last + SECOND)),
                self._nearest(own & self._between(last + SECOND, closes), latest=False),
            )
        return self._in_order(*selects)

    def for_search(self, query: TradeQuery, latest: int | None) -> Query:
        """With `latest`, only that many rows. A message comes after its trade, so none of theirs is lost."""
        tests = [
            self._between(query.start, None if query.end is None or self._may_amend else query.end + SECOND)
        ]
        if query.end is not None and self._may_amend:
            tests.append(self._between(None, session_span(session_day(query.end))[1]))
        if query.series:
            tests.append(self._or_unnamed(self._of_options([query.series], ladders=False)))
        elif query.classes:
            tests.append(self._or_unnamed(self._loosely(query.classes)))
        parties = [self.column(field) for field in ("buyer", "seller", "firm") if field in self.has]
        if query.firm and query.firm.isascii() and not self._may_amend:
            word = max(query.firm.lower().split(), key=len, default="")
            tests.append(_any(sa.func.lower(column).contains(word, autoescape=True) for column in parties))
        select = self._select(sa.and_(*tests))
        if latest is not None:
            rows = select.order_by(self.column("time").desc()).limit(latest).subquery()
            select = sa.select(*rows.c)
        return self._in_order(select)

    @property
    def sorts_by_time(self) -> bool:
        return bool(self._time and self._time.exact)

    def for_series(self, day: date | None) -> Query:
        names = map(self.column, self.subjects.columns)
        during = self._between(*session_span(day)) if day else sa.true()
        rows = sa.select(*names).select_from(self.table.sql).where(during).limit(_MOST_KNOWN).subquery()
        return sa.select(*rows.c).distinct()
