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
_LANE = 1 << 50  # nanoseconds: many times a day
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
    days, volumes = {day for _, day in by_series}, tape.table("volumes")
    classes = {name for series, _ in by_series for name in (series.root, series.option_class)}
    since, until = (min(days) - _VOLUME_DAYS).isoformat(), max(days).isoformat()
    dated = zip(volumes.column("date"), volumes.column("class"), strict=True)
    kept["volumes"].append(np.flatnonzero([since <= day <= until and name in classes for day, name in dated]))
    tables = {kind: tape.table(kind).take(_once_each(rows)) for kind, rows in kept.items() if rows}
    subjects = {
        "",
        *classes,
        *(name for name, _ in stocks),
        *(s for own, _ in by_series for s in own.spellings),
    }
    first, last = (end(trade.time for trade in request.trades) for end in (min, max))
    reach = chart_reach(request)  # a corrected ticket may move that far
    cautions = [c for c in tape.cautions if c.subject in subjects and c.bears_on(first - reach, last + reach)]
    return Tape(tables, tape.sources, cautions, tape.revision)


def _once_each(rows: list[Integers]) -> Integers:
    return np.flatnonzero(np.bincount(np.concatenate(rows)))


def _around(
    rows: Rows, names: Iterable[str], day: date, moments: list[Instant], reach: int
) -> list[Integers]:
    """For each exchange, the rows within reach of a moment, and the last one before.

    With any reach the next row is kept too: it shows that the data went on.
    """
    if not len(own := rows.on(names, day)):
        return []
    # Each lane's rows follow the last one's on a single line of time, so that one search serves for all.
    lanes, times = rows.lanes(own), rows.times[own]
    order = lanes.astype(np.min_scalar_type(lanes.max())).argsort(kind="stable")
    places, used = (
        (lanes * _LANE + (times - times[0]))[order],
        np.flatnonzero(np.bincount(lanes))[:, None] * _LANE,
    )
    at = used + (np.array(moments, np.int64) - times[0]).clip(-_LANE // 4, _LANE // 4)
    first = np.maximum(places.searchsorted(at - reach) - 1, places.searchsorted(used))
    end = np.minimum(
        places.searchsorted(at + reach, "right") + (reach > 0), places.searchsorted(used + _LANE)
    )
    edges = np.bincount(first.ravel(), minlength=len(own) + 1) - np.bincount(
        end.ravel(), minlength=len(own) + 1
    )
    return [own[order[edges.cumsum()[:-1] > 0]]]


def _fields(value: Source | Caution) -> dict[str, object]:
    """What later revisions added is written only where it is set, so the first's files keep their bytes."""
    return {name: own for name, own in asdict(value).items() if own or name not in ("query", "start", "end")}


def dump_tape(tape: Tape) -> bytes:
    """The format's number is the tape's revision, so a program that lacks the revision refuses the file."""
    tables = {
        kind: {
            name: tape.table(kind).cells(name).tolist()
            for name in COLUMNS[kind]
            if name not in WITH_CONDITIONS or tape.table(kind).column(name).astype(bool).any()
        }
        for kind in COLUMNS
        if len(tape.table(kind).column("line"))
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
