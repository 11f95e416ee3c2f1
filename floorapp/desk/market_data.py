"""Gathers the market data of a request a few strike ladders at a time, so that memory stays bounded."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from floorapp.cases.evidence import excerpt
from floorapp.feeds.library.library import Library
from floorapp.inputs.market_section import wanted_for
from floorapp.market.tables import Kind
from floorapp.market.tape import Source, Tape
from floorapp.rules.request import Request, Trade

QUOTES_AT_ONCE = 1_000_000


def evidence_from(
    library: Library,
    request: Request,
    progress: Callable[[float], None] = lambda fraction: None,
    quotes_at_once: int = QUOTES_AT_ONCE,
) -> Tape:
    """The same rows as an excerpt of all the library's data for the request."""
    imports = library.imported()
    ladders: dict[tuple[object, ...], list[Trade]] = defaultdict(list)
    for trade in request.trades:
        ladders[trade.series.ladder].append(trade)
    names, quotes = sorted(ladders), sum(each.counts["option_quotes"] for each in imports)
    count = max(1, min(len(names), -(-quotes // quotes_at_once)))
    parts = []
    for number in range(count):
        progress(number / count)
        own = names[number * len(names) // count : (number + 1) * len(names) // count]
        trades = tuple(trade for name in own for trade in ladders[name])
        parts.append(excerpt(library.tape(wanted_for(replace(request, trades=trades))), request, trades))
    return parts[0] if count == 1 else _merged(parts, [one.source for each in imports for one in each.tables])


def _merged(parts: Sequence[Tape], in_order: Sequence[Source]) -> Tape:
    """Rows return to the order of their files, which decides between those of one stamp."""
    used = dict.fromkeys(source for part in parts for source in part.sources)
    sources = [source for source in dict.fromkeys((*in_order, *used)) if source in used]
    frames: dict[Kind, list[pd.DataFrame]] = defaultdict(list)
    for part in parts:
        numbers = dict(enumerate(map(sources.index, part.sources)))
        for kind, frame in part.tables.items():
            if len(frame):
                frames[kind].append(frame.assign(source=frame["source"].map(numbers)))
    tables = {}
    for kind, own in frames.items():
        rows = pd.concat(own)
        if "series" not in rows:  # two ladders of one class have each brought the same line of a file
            rows = rows.drop_duplicates()
        tables[kind] = rows.sort_values(["source", "line"], kind="stable", ignore_index=True)
    return Tape(tables, sources, dict.fromkeys(caution for part in parts for caution in part.cautions))
