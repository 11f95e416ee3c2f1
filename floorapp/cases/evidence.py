"""Freezes the market data that a case rests on, so that it outlives the files it came from."""

import json
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict
from datetime import date, timedelta

import numpy as np

from floorapp.cases.parameters import wide_quotes
from floorapp.errors import BadInput, Refused
from floorapp.market.book import Integers
from floorapp.market.prices import ZERO, to_billionths
from floorapp.market.revisions import FIRST, NEWEST
from floorapp.market.rows import Rows
from floorapp.market.series import Series
from floorapp.market.tables import COLUMNS, WITH_CONDITIONS, Kind
from floorapp.market.tape import Caution, Source, Tape
from floorapp.market.times import MINUTE, SECOND, Instant, show_time
from floorapp.rules.request import Request, Trade

_UNDERLYING_REACH = 5 * MINUTE  # candidates lie two minutes back, and their averages two more
_AVERAGED = 2 * MINUTE
_VOLUME_DAYS = timedelta(days=70)  # past the longest window of any rulebook
_MANY = 50
_NEAR_STRIKES = 3  # as far as a suggested price looks


def chart_reach(request: Request) -> int:
    """How much of the series' market is kept either side of a trade. Less for many, to bound the record."""
    return _UNDERLYING_REACH if len(request.trades) <= _MANY else 15 * SECOND


def serves(frozen_for: Request, request: Request) -> bool:
    """Whether one request's excerpt is whole for another. Past its edges, old quotes look current."""
    moments = {(trade.series.identity, trade.time): trade.order_received for trade in frozen_for.trades}
    reach = chart_reach(frozen_for)
    return all(
        (key := (trade.series.identity, trade.time)) in moments
        and (
            trade.order_received in (None, moments[key]) or trade.time - (trade.order_received or 0) <= reach
        )
        for trade in request.trades
    )


def check_within_reach(before: Request, after: Request) -> None:
    """A print or quote that is newly named must have the whole of its averaging window in the excerpt."""
    earliest = min(trade.time for trade in after.trades) - _UNDERLYING_REACH + _AVERAGED
    for key in ("underlying_print", "underlying_quote"):
        named = getattr(after.findings, key)
        if named is not None and named != getattr(before.findings, key) and named < earliest:
            raise BadInput(
                f"The case's market data is too short to average around {show_time(named)}."
                f" Give a time from {show_time(earliest)} on, or name it in a case file."
            )


def has_strikes(tape: Tape, request: Request, trade: Trade) -> bool:
    """Whether the excerpt shows the nearby strikes as they stood at this trade."""
    return any(_strikes_needed(tape, request, [trade]))


def _strikes_needed(tape: Tape, request: Request, trades: list[Trade]) -> tuple[list[Instant], list[Instant]]:
    """For trades of one series and day, the times at which all strikes are kept, and those near it.

    Of many trades, only one with no bid can turn on the other strikes, and only one in an unsettled
    market has its price suggested from them.
    """
    times, series, day = [trade.time for trade in trades], trades[0].series, tape.day_of(trades[0].time)
    prints = tape.rows("option_trades")
    if len(request.trades) <= _MANY or any(prints.column("carried")[prints.on(series.spellings, day)]):
        return times, []
    at = np.array(times, np.int64)
    best = tape.book(series, day).nbbo_at(np.append(at - 1, at))
    bids, widths = best.bids.reshape(2, -1), (best.asks - best.bids).reshape(2, -1)
    unsettled = ((widths < 0) | (widths >= to_billionths(wide_quotes().band(ZERO)))).any(axis=0)
    return at[(bids <= 0).any(axis=0)].tolist(), at[unsettled].tolist()


def excerpt(tape: Tape, request: Request, only: Iterable[Trade] | None = None) -> Tape:
    """Every row that any rulebook could use for the request's trades, or `only` for some, and for charts."""
    kept: dict[Kind, list[Integers]] = defaultdict(list)
    by_series: dict[tuple[Series, date], list[Trade]] = defaultdict(list)
    for trade in request.trades if only is None else only:
        by_series[trade.series.identity, tape.day_of(trade.time)].append(trade)
    ladders: dict[tuple[Series, date], list[Instant]] = defaultdict(list)
    neighbours: dict[tuple[Series, date], list[Instant]] = defaultdict(list)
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
            for_all, for_near = _strikes_needed(tape, request, trades)
            ladders[strikes[0], day] += for_all
            place = bisect_left(strikes, series)
            for strike in strikes[max(0, place - _NEAR_STRIKES) : place + _NEAR_STRIKES + 1]:
                neighbours[strike, day] += for_near
        stocks[request.underlying or tape.underlying_of(series), day] += times
    for (lowest, day), for_all in ladders.items():
        for strike in tape.strikes(lowest):
            if times := for_all + neighbours[strike, day]:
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
    first, last = (end(trade.time for trade in request.trades) for end in (min, max))
    reach = chart_reach(request)  # a corrected ticket may move that far
    cautions = [c for c in tape.cautions if c.subject in subjects and c.bears_on(first - reach, last + reach)]
    tables = {kind: rows.reset_index(drop=True) for kind, rows in tables.items()}
    return Tape(tables, tape.sources, cautions, tape.revision)


def _around(
    rows: Rows, names: Iterable[str], day: date, moments: list[Instant], reach: int
) -> list[Integers]:
    """For each exchange, the rows within reach of a moment, and the last one before.

    With any reach the next row is kept too: it shows that the data went on.
    """
    at = np.unique(np.array(moments, np.int64))
    kept = []
    for own in rows.lanes(rows.on(names, day), day):
        times, edges = rows.times[own], np.zeros(len(own) + 2, np.int64)
        np.add.at(edges, np.maximum(times.searchsorted(at - reach) - 1, 0), 1)
        np.add.at(edges, times.searchsorted(at + reach, side="right") + (reach > 0), -1)
        kept.append(own[edges.cumsum()[: len(own)] > 0])
    return kept


def _fields(value: Source | Caution) -> dict[str, object]:
    """What later revisions added is written only where it is set, so the first's files keep their bytes."""
    return {name: own for name, own in asdict(value).items() if own or name not in ("query", "start", "end")}


def dump_tape(tape: Tape) -> bytes:
    """The format's number is the tape's revision, so a program that lacks the revision refuses the file."""
    tables = {
        kind: {
            name: frame[name].to_numpy(object, na_value=None).tolist()  # type: ignore[call-overload]
            for name in COLUMNS[kind]
            if name not in WITH_CONDITIONS or frame[name].astype(bool).any()
        }
        for kind, frame in tape.tables.items()
        if len(frame)
    }
    document = {
        "format": tape.revision,
        "units": {"time": "nanoseconds since 1970 UTC", "price": "billionths of a dollar"},
        "sources": [_fields(source) for source in tape.sources],
        "cautions": [_fields(caution) for caution in tape.cautions],
        "tables": tables,
    }
    return json.dumps(document, separators=(",", ":")).encode("ascii")


def load_tape(content: bytes) -> Tape:
    try:
        document = json.loads(content)
        revision = document["format"]
        if type(revision) is not int or revision < FIRST:
            raise ValueError(f"{revision!r} is not a revision of tape reading")
        if revision > NEWEST:
            raise Refused(
                f"This case's market data was stored by a newer Floorapp, under revision {revision} of tape"
                f" reading. This one knows up to revision {NEWEST}. Upgrade to open it."
            )
        return Tape(
            {kind: dict(columns) for kind, columns in document["tables"].items()},
            [Source(**source) for source in document["sources"]],
            [Caution(**caution) for caution in document["cautions"]],
            revision,
        )
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise BadInput(f"The case's market data cannot be read: {error}.") from error
