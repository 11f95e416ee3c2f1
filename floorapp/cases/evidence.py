"""Freezes the market data that a case rests on, so that it outlives the files it came from."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict
from datetime import date, timedelta

import numpy as np
import pandas as pd

from floorapp.errors import BadInput, Refused
from floorapp.market.book import Integers
from floorapp.market.series import Series
from floorapp.market.tables import COLUMNS, Kind, table
from floorapp.market.tape import Caution, Rows, Source, Tape
from floorapp.market.times import MINUTE, SECOND, Instant
from floorapp.rules.request import Request, Trade

FORMAT = 1
_UNDERLYING_REACH = 5 * MINUTE  # candidates lie two minutes back, and their averages two more
_VOLUME_DAYS = timedelta(days=70)  # past the longest window of any rulebook
_MANY = 50


def chart_reach(request: Request) -> int:
    """How much of the series' market is kept either side of a trade. Less for many, to bound the record."""
    return 10 * MINUTE if len(request.trades) <= _MANY else 15 * SECOND


def excerpt(tape: Tape, request: Request) -> Tape:
    """Every row that any rulebook could use for these trades, and those that the chart shows."""
    kept: dict[Kind, list[Integers]] = defaultdict(list)
    by_series: dict[tuple[Series, date], list[Trade]] = defaultdict(list)
    for trade in request.trades:
        by_series[trade.series.identity, trade.day].append(trade)
    ladders: dict[tuple[Series, date], list[Instant]] = defaultdict(list)
    stocks: dict[tuple[str, date], list[Instant]] = defaultdict(list)
    for (series, day), trades in by_series.items():
        times = [trade.time for trade in trades]
        moments = times + [trade.order_received for trade in trades if trade.order_received is not None]
        kept["option_quotes"] += _around(
            tape.rows("option_quotes"), series.spellings, day, moments, chart_reach(request)
        )
        kept["option_trades"] += _around(
            tape.rows("option_trades"), series.spellings, day, times, chart_reach(request)
        )
        if strikes := tape.strikes(series):
            ladders[strikes[0], day] += times
        stocks[request.underlying or tape.underlying_of(series), day] += times
    for (lowest, day), times in ladders.items():
        for strike in tape.strikes(lowest):
            kept["option_quotes"] += _around(tape.rows("option_quotes"), strike.spellings, day, times, 0)
    named = [time for time in (request.findings.underlying_print, request.findings.underlying_quote) if time]
    for (symbol, day), times in stocks.items():
        for kind in ("underlying_quotes", "underlying_trades"):
            kept[kind] += _around(tape.rows(kind), [symbol], day, times + named, _UNDERLYING_REACH)
    tables = {
        kind: tape.tables[kind].iloc[np.unique(np.concatenate(rows))] for kind, rows in kept.items() if rows
    }
    volumes, days = tape.tables["volumes"], {day for _, day in by_series}
    classes = {name for series, _ in by_series for name in (series.root, series.option_class)}
    in_window = volumes["date"].between((min(days) - _VOLUME_DAYS).isoformat(), max(days).isoformat())
    tables["volumes"] = volumes[in_window & volumes["class"].isin(classes)]
    subjects = {
        "",
        *classes,
        *(name for name, _ in stocks),
        *(s for own, _ in by_series for s in own.spellings),
    }
    cautions = [caution for caution in tape.cautions if caution.subject in subjects]
    return Tape({kind: rows.reset_index(drop=True) for kind, rows in tables.items()}, tape.sources, cautions)


def _around(
    rows: Rows, names: Iterable[str], day: date, moments: list[Instant], reach: int
) -> list[Integers]:
    """For each exchange, the rows within reach of a moment, and the last one before.

    With any reach the next row is kept too: it shows that the data went on.
    """
    at = np.unique(np.array(moments, np.int64))
    kept = []
    for own in rows.by_exchange(rows.on(names, day), day).values():
        times, edges = rows.times[own], np.zeros(len(own) + 2, np.int64)
        np.add.at(edges, np.maximum(times.searchsorted(at - reach) - 1, 0), 1)
        np.add.at(edges, times.searchsorted(at + reach, side="right") + (reach > 0), -1)
        kept.append(own[edges.cumsum()[: len(own)] > 0])
    return kept


def dump_tape(tape: Tape) -> bytes:
    tables = {
        kind: {
            name: [None if cell is pd.NA else cell for cell in frame[name].tolist()] for name in COLUMNS[kind]
        }
        for kind, frame in tape.tables.items()
        if len(frame)
    }
    document = {
        "format": FORMAT,
        "units": {"time": "nanoseconds since 1970 UTC", "price": "billionths of a dollar"},
        "sources": [asdict(source) for source in tape.sources],
        "cautions": [asdict(caution) for caution in tape.cautions],
        "tables": tables,
    }
    return json.dumps(document, separators=(",", ":")).encode("ascii")


def load_tape(content: bytes) -> Tape:
    try:
        document = json.loads(content)
        if document["format"] > FORMAT:
            raise Refused("This case's market data was stored by a newer Floorapp. Upgrade to open it.")
        return Tape(
            {kind: table(kind, columns) for kind, columns in document["tables"].items()},
            [Source(**source) for source in document["sources"]],
            [Caution(**caution) for caution in document["cautions"]],
        )
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise BadInput(f"The case's market data cannot be read: {error}.") from error
