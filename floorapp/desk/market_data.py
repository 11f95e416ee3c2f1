"""The one place where a desk's sources of market data are put together, and a case's evidence is drawn."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from graphlib import TopologicalSorter
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from floorapp.cases.evidence import excerpt
from floorapp.desk.changes.sources import Sources, databases
from floorapp.desk.desk import Desk
from floorapp.inputs.market_section import wanted_for
from floorapp.market.near import tape_naming_near_series
from floorapp.market.source import SERIES_CHECKED, Combined, MarketSource
from floorapp.market.tables import COLUMNS, Table
from floorapp.market.tape import Source, Tape
from floorapp.rules.request import Request, Trade

QUOTES_AT_ONCE = 500_000


def market_of(desk: Desk, *others: MarketSource, library: MarketSource | None = None) -> MarketSource:
    """All that the desk has, and then any sources of one case's own, such as a typed quote.

    `library` stands in for the desk's, where there is a quicker way to the same rows.
    """
    return Combined(library or desk.library, *databases(desk.settings), *others)


def has_databases(desk: Desk) -> bool:
    return bool(desk.settings.part(Sources).databases)


def market_version(desk: Desk) -> object:
    """Equal from one call to the next only if the desk's data has not changed."""
    imports = desk.library.imported()
    changes_unseen = has_databases(desk) or not all(one.folder for one in imports)  # as Parquet folders do
    return object() if changes_unseen else imports


def evidence_from(
    source: MarketSource,
    request: Request,
    progress: Callable[[float], None] = lambda fraction: None,
    quotes_at_once: int = QUOTES_AT_ONCE,
) -> Tape:
    """The request's excerpt. It is drawn a few strike ladders at a time, so that memory stays bounded."""
    by_ladder: dict[tuple[object, ...], list[Trade]] = defaultdict(list)
    for trade in request.trades:
        by_ladder[trade.series.ladder].append(trade)
    ladders, few = sorted(by_ladder), len({trade.series for trade in request.trades}) <= SERIES_CHECKED

    def read(done: int, count: int) -> tuple[Tape, tuple[Trade, ...]]:
        trades = tuple(trade for ladder in ladders[done : done + count] for trade in by_ladder[ladder])
        wanted = replace(wanted_for(replace(request, trades=trades)), doubts=few)
        return tape_naming_near_series(source, wanted, partial(progress, done / len(ladders))), trades

    (tape, trades), parts, done, count = read(0, 1), [], 1, 1
    with ThreadPoolExecutor(1, "evidence") as ahead:
        while done < len(ladders):
            quotes = len(tape.rows("option_quotes").times)
            count = max(1, min(8 * count, count * quotes_at_once // (quotes + 1)))
            coming = ahead.submit(read, done, count)
            parts.append(excerpt(tape, request, trades))
            (tape, trades), done = coming.result(), done + count
    parts.append(excerpt(tape, request, trades))
    return parts[0] if len(parts) == 1 else _merged(parts)


def _merged(parts: Sequence[Tape]) -> Tape:
    """Rows return to the order of their sources, which decides between those of one stamp."""
    graph = TopologicalSorter[Source]({source: () for part in parts for source in part.sources})
    for part in parts:
        for earlier, later in pairwise(dict.fromkeys(part.sources)):
            graph.add(later, earlier)
    sources, joined = list(graph.static_order()), Tape.joined(parts)
    numbers, tables = np.array(list(map(sources.index, joined.sources)), np.int64), {}
    for kind, columns in COLUMNS.items():
        table = joined.table(kind)
        if "series" not in columns and len(table.column("line")):
            table = table.take(_first_brought(table, [source.name for source in joined.sources]))
        origins = numbers[table.column("source")]
        order = np.lexsort((table.column("line"), origins))
        tables[kind] = {name: (origins if name == "source" else table.cells(name))[order] for name in columns}
    return Tape(tables, sources, joined.cautions)


def _first_brought(table: Table, names: list[str]) -> NDArray[np.int64]:
    """Two ladders of one class bring the same rows of its stock, though their source may grow in between."""
    cells = table.frame.drop(columns="line").assign(name=table.frame["source"].map(dict(enumerate(names))))
    cells["nth"] = cells.groupby(list(cells), dropna=False).cumcount()
    return np.flatnonzero(~cells.drop(columns="source").duplicated())
