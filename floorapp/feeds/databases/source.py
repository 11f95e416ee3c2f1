"""A named database as a source of market data."""

import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np

from floorapp.feeds.databases.connection import Connection
from floorapp.feeds.databases.named import Named, NamedTable
from floorapp.feeds.databases.queries import Queries, Query
from floorapp.feeds.databases.table import Reply, Table, block_of
from floorapp.feeds.library.collecting import Collector
from floorapp.feeds.library.search import search
from floorapp.feeds.pipeline.batches import Batch, names_in, plain, together
from floorapp.feeds.pipeline.passes import Pass
from floorapp.feeds.tabular.grid import Needs
from floorapp.feeds.values.columns import Faults
from floorapp.feeds.values.symbols import are_options
from floorapp.market.conditions import Condition
from floorapp.market.series import Series, parse_series
from floorapp.market.source import FoundTrade, Tick, TradeQuery, Wanted, carry_on
from floorapp.market.tables import Kind
from floorapp.market.tape import Caution, Source, Tape
from floorapp.market.times import SECOND, show_time

_KEPT_FOR = 300  # seconds, after which a table's columns are looked at again
_LOOKED_BACK = 15 * SECOND  # further than any rulebook looks at a series' quotes
_MOST_TIES = 50  # of one series or stock; past this, one warning serves for all

_learned: dict[tuple[str, str, NamedTable], tuple[float, Queries]] = {}


class Database:
    """Nothing is asked of the database until something is wanted of it."""

    def __init__(self, named: Named) -> None:
        self.named = named

    @cached_property
    def _connection(self) -> Connection:
        return Connection(self.named)

    def _tables(self, tick: Tick) -> Iterator[Queries]:
        for table in self.named.tables:
            key = self.named.name, self.named.url, table
            since, queries = _learned.get(key, (0.0, None))
            if queries is None or time.monotonic() - since > _KEPT_FOR or not queries.table.top.rows:
                queries = Queries(Table(self._connection, table, tick))
                _learned[key] = time.monotonic(), queries
            yield queries

    def _give(self, to: Collector, queries: Queries, query: Query) -> int:
        """Gives the count of the reply's rows."""
        table, reply = queries.table, Reply(self._connection.rows(query, to.tick))
        run, quotes = Pass(table.part, blocks=reply.blocks), list[Batch]()

        def note(kind: Kind, batch: Batch) -> Batch:
            if kind.endswith("quotes") and not table.sequence:
                quotes.append(batch.select(["time", "subject", "exchange", "bid", "ask", "conditions"]))
            return batch

        to.give_table(run, note)
        ties = _ties(table.name, together(quotes)) if quotes else []
        kind = f"{self._connection.engine.name} table, read as: {table.part.format}"
        to.close(
            Source(table.name, reply.sha256, kind, self._connection.words_of(query)), run.cautions() + ties
        )
        return reply.count

    def tape(self, wanted: Wanted, tick: Tick = carry_on) -> Tape:
        to = Collector(wanted, tick=tick)
        for queries in self._tables(tick):
            self._give(to, queries, queries.for_case(wanted))
        to.finish()
        return to.tape()

    def trades(self, query: TradeQuery, tick: Tick = carry_on) -> list[FoundTrade]:
        """With a limit, the latest rows are read, and then ten times as many until enough of them fit."""
        tables = [each for each in self._tables(tick) if "trades" in each.table.part.reading.gives]
        latest = query.limit and 4 * query.limit + 100
        while True:
            cut_short: list[bool] = []

            def gather(to: Collector, latest: int | None = latest, cut_short: list[bool] = cut_short) -> None:
                for each in tables:
                    most = latest if each.sorts_by_time else None
                    cut_short.append(self._give(to, each, each.for_search(query, most)) == most)
                to.finish()

            found = search(gather, query, tick)
            if not latest or not any(cut_short) or (len(found) == query.limit and len(tables) == 1):
                return found
            latest *= 10

    def known_series(self, day: date | None = None, tick: Tick = carry_on) -> frozenset[Series]:
        """Of a very large table, only those in some of its rows."""
        found: set[str] = set()
        for queries in self._tables(tick):
            places = list(queries.subjects.columns.values())
            for part in (
                () if "volume" in queries.has else self._connection.rows(queries.for_series(day), tick)
            ):
                if part.rows:
                    cells = block_of(part.rows, 1, Needs(tuple(range(len(places))))).columns.values()
                    codes, names = queries.subjects.of(dict(zip(places, cells, strict=True)), Faults())
                    options = are_options(names)
                    found.update(names[code] for code in set(codes.tolist()) if options[code])
        return frozenset(map(parse_series, found))


def _ties(name: str, quotes: Batch) -> list[Caution]:
    """Where an exchange has two different quotes with one stamp. It matters until that exchange's next."""
    quotes = plain(quotes)
    (subjects, names), (exchanges, codes) = names_in(quotes, "subject"), names_in(quotes, "exchange")
    times, bids, asks, conditions = (quotes[each].to_numpy() for each in ("time", "bid", "ask", "conditions"))
    lanes = (subjects.astype(np.int64) * len(codes) + exchanges) * 512 + (conditions & Condition.ONE_SIDE)
    order = np.lexsort((times, lanes))
    lanes, times, bids, asks, conditions = (each[order] for each in (lanes, times, bids, asks, conditions))
    same_stamp = (np.diff(lanes) == 0) & (np.diff(times) == 0)
    differ = (np.diff(bids) != 0) | (np.diff(asks) != 0) | (np.diff(conditions) != 0)
    ends = np.flatnonzero(~same_stamp)  # the last row of each stamp, but for the last of all
    found: dict[str, list[Caution]] = {}
    for at in np.flatnonzero(same_stamp & differ).tolist():
        subject, exchange = names[subjects[order[at]]], codes[exchanges[order[at]]]
        own = found.setdefault(subject, [])
        if len(own) <= _MOST_TIES:
            after = ends[ends.searchsorted(at) :][:1] + 1
            until = (
                times.item(after[0]) + _LOOKED_BACK if len(after) and lanes[after[0]] == lanes[at] else None
            )
            text = (
                f"{name}: {exchange} has different quotes in {subject} at {show_time(times.item(at))}, "
                "and the table has no sequence column to say which came last."
            )
            own.append(Caution(text, subject, times.item(at), until))
    for subject, own in found.items():
        if len(own) > _MOST_TIES:
            text = f"{name}: many quotes in {subject} share a stamp, and it has no sequence column."
            own[:] = [replace(own[0], text=text, start=None, end=None)]
    return [caution for own in found.values() for caution in own]
