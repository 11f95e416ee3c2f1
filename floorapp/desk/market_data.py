"""The one place where a desk's sources of market data are put together, and a case's evidence is drawn."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from graphlib import TopologicalSorter
from itertools import pairwise

from floorapp.cases.evidence import excerpt
from floorapp.desk.desk import Desk
from floorapp.inputs.market_section import wanted_for
from floorapp.market.source import Combined, MarketSource
from floorapp.market.tape import Source, Tape
from floorapp.rules.request import Request, Trade

QUOTES_AT_ONCE = 1_000_000


def market_of(desk: Desk, *others: MarketSource) -> MarketSource:
    """All that the desk has, and then any sources of one case's own, such as a typed quote."""
    return Combined(desk.library, *others)


def market_version(desk: Desk) -> object:
    """Equal from one call to the next only if the desk's data has not changed."""
    imports = desk.library.imported()
    return imports if all(one.folder for one in imports) else object()  # a folder of Parquet changes unseen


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
    ladders, parts, done, count = sorted(by_ladder), [], 0, 1
    while done < len(ladders):
        trades = tuple(trade for ladder in ladders[done : done + count] for trade in by_ladder[ladder])
        tape = source.tape(
            wanted_for(replace(request, trades=trades)), partial(progress, done / len(ladders))
        )
        parts.append(excerpt(tape, request, trades))
        done += count
        quotes = len(tape.rows("option_quotes").times)
        count = max(1, min(8 * count, count * quotes_at_once // (quotes + 1)))
    return parts[0] if len(parts) == 1 else _merged(parts)


def _merged(parts: Sequence[Tape]) -> Tape:
    """Rows return to the order of their sources, which decides between those of one stamp."""
    order = TopologicalSorter[Source]({source: () for part in parts for source in part.sources})
    for part in parts:
        for earlier, later in pairwise(dict.fromkeys(part.sources)):
            order.add(later, earlier)
    sources, joined = list(order.static_order()), Tape.joined(parts)
    numbers = dict(enumerate(map(sources.index, joined.sources)))
    tables = {}
    for kind, frame in joined.tables.items():
        rows = frame.assign(source=frame["source"].map(numbers))
        if "series" not in rows:  # two ladders of one class have each brought the same line of a file
            rows = rows.drop_duplicates()
        tables[kind] = rows.sort_values(["source", "line"], kind="stable", ignore_index=True)
    return Tape(tables, sources, joined.cautions)
