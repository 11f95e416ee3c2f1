"""A case file's `[market]` table: the files, inline tables and databases that hold its market data."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from floorapp import toml_reading as read
from floorapp.errors import BadInput
from floorapp.feeds.layout import Layout
from floorapp.market.near import tape_naming_near_series
from floorapp.market.source import Combined, MarketSource, Wanted
from floorapp.market.tape import Tape
from floorapp.market.times import MINUTE, Instant, session_day, session_span
from floorapp.rules.request import Request

_REACH = 5 * MINUTE  # as far from a trade as a case's evidence goes


@dataclass(frozen=True, slots=True)
class MarketSection:
    files: tuple[tuple[Path, Layout], ...] = ()
    tables: tuple[tuple[str, str], ...] = ()  # each with a name for messages
    sources: tuple[str, ...] = ()  # the names of databases of the desk

    def tape(
        self, request: Request, *others: MarketSource, hashed: bool = True, other_strikes: bool = True
    ) -> Tape:
        """`others` are the databases that it names."""
        from floorapp.feeds.library.files import Files

        if self.sources and not others:
            raise BadInput(f'market.sources: "{self.sources[0]}" is a desk\'s database, and no desk is open.')
        source = Combined(Files(self.files, self.tables, hashed), *others)
        return tape_naming_near_series(source, wanted_for(request, other_strikes=other_strikes))


def wanted_for(request: Request, *, other_strikes: bool = True) -> Wanted:
    """Each day's span reaches past its trades, their orders, and any print or quote that a finding names."""
    findings, moments = request.findings, defaultdict[date, list[Instant | None]](list)
    for trade in request.trades:
        moments[session_day(trade.time)] += trade.time, trade.order_received
    spans = []
    for day, own in sorted(moments.items()):
        times = list(filter(None, (*own, findings.underlying_print, findings.underlying_quote)))
        start, end = session_span(day)
        spans.append((max(start, min(times) - _REACH), min(end - 1, max(times) + _REACH)))
    series = frozenset(trade.series for trade in request.trades)
    return Wanted(series, tuple(spans), frozenset(filter(None, [request.underlying])), other_strikes)


def read_market_section(table: read.Table | None, folder: Path) -> MarketSection:
    if table is None:
        return MarketSection()
    files = table.get("files", read.list_of(_file)) or ()
    texts = table.get("tables", read.list_of(_inline)) or ()
    return MarketSection(
        tuple((folder / path, layout) for path, layout in files),
        tuple((f"{Path(table.file).name}, market table {n}", text) for n, text in enumerate(texts, 1)),
        tuple(table.get("sources", read.list_of(read.text)) or ()),
    )


def _inline(value: Any) -> str:
    read.text(value)
    return str(value)  # not stripped, so that its lines keep their numbers


def _file(value: Any) -> tuple[str, Layout]:
    """A path; or a table with a `path`, and the name of a remembered `mapping` or a layout's own keys."""
    if not isinstance(value, dict):
        return _path(value), Layout()
    from pydantic import TypeAdapter, ValidationError

    from floorapp.feeds.pipeline.mappings import Mappings, library_folder

    keys = dict(value)
    path = _path(keys.pop("path", ""))
    named = (
        Mappings(library_folder()).named(read.text(keys.pop("mapping"))) if "mapping" in keys else Layout()
    )
    if unknown := [key for key in keys if key not in vars(named)]:
        raise BadInput(
            f'"{unknown[0]}" is not a key of a file.{read.nearest(unknown[0], ["mapping", *vars(named)])}'
        )
    try:
        return path, TypeAdapter(Layout).validate_python(vars(named) | keys)
    except ValidationError as error:
        first = error.errors()[0]
        raise BadInput(f"{first['loc'][0]} of {path}: {first['msg']}") from error


def _path(value: Any) -> str:
    if "\0" in (path := read.text(value)):
        raise BadInput("a file's name cannot hold a null character")
    return path
