"""Reads a replay's events from a table, as a desk exports them: one row to an event."""

import difflib
from collections.abc import Callable, Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, get_args

from floorapp.errors import BadInput
from floorapp.feeds.layout import NO_ANSWERS, Ambiguous, Layout
from floorapp.feeds.tabular.grid import heading_key
from floorapp.feeds.tabular.text_table import read_rows
from floorapp.feeds.values.cells import quoted, read_price, read_size
from floorapp.feeds.values.conventions import Conventions
from floorapp.feeds.values.time_cells import read_date, read_time
from floorapp.inputs.replay_events import KINDS, SHAPES, WORDS, Readers, read_act
from floorapp.market.times import Instant, day_of
from floorapp.replay.lines import UNDATED
from floorapp.replay.log import Act, Event, OrderLog, Phase, Settings, State, Sweep, System
from floorapp.toml_reading import Table, nearest, one_of

T = TypeVar("T")

_KEYS = (key for shape in SHAPES.values() for key in (*shape.needed, *shape.optional))
COLUMNS = tuple(dict.fromkeys(("time", "date", "event", "state", "sweep", *_KEYS)))
_HEADINGS = {heading_key(column): column for column in COLUMNS} | {
    **dict.fromkeys(("kind", "type", "eventtype", "action"), "event"),
    **dict.fromkeys(("timestamp", "datetime"), "time"),
    **dict.fromkeys(("qty", "quantity", "shares", "contracts"), "size"),
    "orderid": "id",
    "limitprice": "limit",
    "aon": "all_or_none",
    "contra": "against",
    "offer": "ask",
    "offersize": "ask_size",
    "bidprice": "bid",
    "askprice": "ask",
    "venue": "exchange",
    "putcall": "right",
    "multiplier": "to",
}
_KINDS = {heading_key(kind): kind for kind in KINDS} | {
    "new": "order",
    "fill": "executed",
    "execution": "executed",
}
_SIDES = {"buy": "buy", "sell": "sell", "b": "buy", "s": "sell"}
_FLAGS = dict.fromkeys(("true", "yes", "y", "1", "x", "on"), True) | dict.fromkeys(
    ("false", "no", "n", "0", "off"), False
)


def read_order_log(table: Path | str, name: str, settings: Settings, layout: Layout = NO_ANSWERS) -> OrderLog:
    """`table` is a file, or the text of one. `Ambiguous` asks for an answer in `layout`."""
    read = read_rows(table, name, layout)
    columns, unread = _columns(read.header, name, layout)
    conventions = Conventions(name, layout, read.cells, read.cells, semicolons=read.semicolons)
    rows = _Rows(name, settings.system, conventions, layout.date)
    events = [
        rows.event(line, {key: cells[at] for key, at in columns.items() if cells[at]})
        for line, cells in read.rows
    ]
    if rows.question:
        raise rows.question
    if rows.problems or not events:
        raise BadInput(*rows.problems or [f"{name} has a header and no events."])
    remarks = [
        f"{name}: the column {quoted(heading)} is not one of an order log's, and was not read."
        for heading in unread
    ]
    remarks += [f"{name}, line {row.line:,} was left out: {row.cause}." for row in read.skipped]
    return OrderLog(settings, tuple(filter(None, events)), name, remarks=tuple(remarks))


def _columns(header: list[str], name: str, layout: Layout) -> tuple[dict[str, int], list[str]]:
    """A misspelt heading is an error: a limit that went unread would make a market order."""
    mapped = {heading_key(heading): column for column, heading in layout.columns.items()}
    columns: dict[str, int] = {}
    unread, problems = [], []
    for at, heading in enumerate(header):
        key = heading_key(heading)
        if column := mapped.get(key) or _HEADINGS.get(key):
            if columns.setdefault(column, at) != at:
                problems.append(f'{name}: two columns give "{column}". Remove or rename one.')
        elif heading:
            unread.append(heading)
    for heading in unread:
        absent = [column for column in COLUMNS if column not in columns]
        if close := difflib.get_close_matches(heading.lower(), absent, n=1, cutoff=0.8):
            problems.append(f'{name}: the column {quoted(heading)} is unknown. Did you mean "{close[0]}"?')
    if "event" not in columns:
        problems.append(
            f'{name} has no "event" column. Add one that says what each row is: {", ".join(KINDS)}.'
        )
    if problems:
        raise BadInput(*problems)
    return columns, unread


def _among(words: Mapping[str, T]) -> Callable[[str], T]:
    def read(cell: str) -> T:
        if (key := heading_key(cell)) not in words or cell.startswith("-"):
            raise BadInput(f"{quoted(cell)} is not known here.{nearest(cell, words)}")
        return words[key]

    return read


class _Rows:
    def __init__(self, name: str, system: System, conventions: Conventions, day: date | None) -> None:
        self.name, self.system, self.conventions, self.day = name, system, conventions, day
        self.problems: list[str] = []
        self.question: Ambiguous | None = None
        price = self._asking(cache(lambda cell: read_price(cell, conventions)))
        self._readers: Readers = {
            **WORDS,
            "kind": cache(_among(_KINDS)),
            "side": cache(_among(_SIDES)),
            "flag": cache(_among(_FLAGS)),
            "size": self._asking(cache(lambda cell: read_size(cell, conventions))),
            "price": price,
            "day": self._asking(lambda cell: read_date(cell, conventions)),
            "limit": lambda cell: None if cell.lower() in ("market", "mkt") else price(cell),
        }

    def event(self, line: int, cells: dict[str, str]) -> Event | None:
        row = Table(cells, self.name, f"line {line:,}, ")
        day = row.get("date", self._readers["day"])
        time = row.get("time", self._asking(lambda cell: self._time(cell, day)))
        kind = row.need("event", self._readers["kind"])
        act = self._act(kind, row) if kind else None
        self.problems += (problem.replace("this key is missing", "it is blank") for problem in row.problems)
        return Event(act, time, line) if act else None

    def _time(self, cell: str, day: date | None) -> Instant:
        time = read_time(cell, self.conventions, day or (self.day or UNDATED if ":" in cell else None))
        self.day = day_of(time)
        return time

    def _act(self, kind: str, row: Table) -> Act | None:
        cells = row.values
        if kind == "state":
            phase = row.need("state", one_of(*get_args(Phase)))
            return State(phase) if phase else None
        if kind == "sweep":
            return Sweep(row.get("sweep", self._readers["flag"]) is not False)
        if kind in ("order", "resting", "cancel") and "order" in cells:
            cells.setdefault("id", cells["order"])
        if kind == "position" and "size" in cells:
            cells["contracts"] = cells["size"]
        if kind in ("order", "resting") and "price" in cells:
            cells.setdefault("limit", cells["price"])
        return read_act(kind, row, self._readers, self.system)

    def _asking(self, read: Callable[[str], T]) -> Callable[[Any], T]:
        """A question about the whole file is asked once, and not listed against every row."""

        def ask_once(cell: str) -> T:
            try:
                return read(cell)
            except Ambiguous as question:
                self.question = self.question or question
                raise

        return ask_once
