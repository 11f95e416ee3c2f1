"""One timed table of a tape, indexed by instrument, day and exchange."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

import numpy as np

from floorapp.errors import BadInput
from floorapp.market.book import Book, Integers, Stream, both_sides
from floorapp.market.conditions import Condition
from floorapp.market.exchanges import CONSOLIDATED, code_on
from floorapp.market.prices import from_billionths
from floorapp.market.quotes import Print, Quote
from floorapp.market.revisions import Difference
from floorapp.market.tables import COLUMNS, Table
from floorapp.market.times import Instant, day_span, session_span


def span_of(day: date, revision: int) -> tuple[Instant, Instant]:
    return session_span(day) if Difference.EVENING_START.holds_in(revision) else day_span(day)


def _by_code_then_time(codes: Integers, times: Integers) -> Integers:
    """Most files are in time order, or in it for each instrument, and small codes sort in one pass."""
    order = codes.astype(np.min_scalar_type(codes.max(initial=0))).argsort(kind="stable")
    in_order = (np.diff(times[order]) >= 0) | (np.diff(codes[order]) != 0)
    return order if in_order.all() else np.lexsort((times, codes))


class Rows:
    """The table as arrays, with the positions of each instrument's rows in time order."""

    def __init__(self, table: Table, revision: int) -> None:
        self.column, self._names, self._revision = table.column, COLUMNS[table.kind], revision
        self.times: Integers = table.column("time")
        self._ties = self._tie_breakers() if "bid" in self._names else []
        codes, names = table.coded("series" if "series" in self._names else "symbol")
        order = (
            np.lexsort((*self._ties, self.times, codes))
            if self._ties
            else _by_code_then_time(codes, self.times)
        )
        edges = codes[order].searchsorted(np.arange(len(names) + 1))
        self.by_name = {name: order[edges[at] : edges[at + 1]] for at, name in enumerate(names)}
        self.exchange_codes, self.exchanges = table.coded("exchange")

    def _tie_breakers(self) -> list[Integers]:
        """What orders quotes of one stamp ahead of the table's own order, the weakest first."""
        keys, samples = list[Integers](), self.column("sampled")
        if self.column("sequence").any():
            keys += self.column("sequence"), self.column("source")
        if Difference.TICKS_OVER_SAMPLES.holds_in(self._revision) and samples.any() and not samples.all():
            keys.append(~samples)
        return keys

    def on(self, names: Iterable[str], day: date) -> Integers:
        found = [self.by_name[name] for name in names if name in self.by_name]
        if not found:
            return np.empty(0, np.int64)
        rows = found[0]
        if len(found) > 1:
            rows = np.concatenate(found)
            rows = rows[np.lexsort((rows, *(key[rows] for key in self._ties), self.times[rows]))]
        first, end = self.times[rows].searchsorted(span_of(day, self._revision))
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

    def lanes(self, rows: Integers) -> Integers:
        """A number for each row. The last rows of each number before an instant give the market then."""
        sides = self.column("conditions")[rows] // int(Condition.BID_ONLY) % 4
        return np.asarray(self.exchange_codes[rows] * 4 + sides)

    def stream(self, rows: Integers, day: date) -> Stream:
        """The rows may be of several exchanges. A row of one side keeps its own exchange's other side."""
        bids, asks, conditions, samples = (
            self.column(name)[rows] for name in ("bid", "ask", "conditions", "sampled")
        )
        marked = Difference.TICKS_OVER_SAMPLES.holds_in(self._revision) and samples.any()
        stream = Stream(self.times[rows], bids, asks, samples=samples if marked else None)
        if not conditions.any():
            return stream
        if (conditions & Condition.ONE_SIDE).any():
            by_position = rows.argsort()
            for own in self.by_exchange(rows, day).values():
                at = by_position[rows.searchsorted(own, sorter=by_position)]
                bids[at], asks[at], conditions[at] = both_sides(bids[at], asks[at], conditions[at])
        return stream.under(conditions)

    def book(self, names: Iterable[str], day: date) -> Book:
        rows = self.on(names, day)
        streams = {name: self.stream(own, day) for name, own in self.by_exchange(rows, day).items()}
        return Book(streams, bool(len(rows) and self.column("sampled")[rows].all()), self._revision)

    def prints(self, rows: Integers, day: date) -> list[Print]:
        names = [code_on(name, day) for name in self.exchanges]
        carried = self.column("carried")[rows] if "carried" in self._names else [""] * len(rows)
        wanted = ("time", "price", "size", "cancelled", "conditions", "order", "order_limit")
        columns = (self.column(name)[rows].tolist() for name in wanted)
        return [
            Print(
                time,
                names[code],
                from_billionths(price),
                size or None,
                cancelled,
                _carried(text, time, day, conditions) if text else (),
                Condition(conditions),
                order,
                limit,
            )
            for code, text, time, price, size, cancelled, conditions, order, limit in zip(
                self.exchange_codes[rows].tolist(), carried, *columns, strict=True
            )
        ]


def _carried(text: str, time: Instant, day: date, conditions: int) -> tuple[Quote, ...]:
    parts = (part.rsplit(" ", 2) for part in text.split(";") if part)
    try:
        return tuple(
            Quote.from_row(time, code_on(name, day), int(bid), int(ask), conditions)
            for name, bid, ask in parts
        )
    except ValueError as error:
        raise BadInput(f'The market data has a trade whose own quote, "{text}", cannot be read.') from error
