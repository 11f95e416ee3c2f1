"""Every traded series with its quotes, a few series at a time, in memory that does not grow."""

import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np

from floorapp.errors import Refused
from floorapp.feeds.library.collecting import Collector
from floorapp.feeds.library.gather import Gather
from floorapp.feeds.library.sorted_file import Prefixes, SortedFile, stored_batches
from floorapp.feeds.library.thinning import Thinning
from floorapp.feeds.pipeline.arrow_tables import ArrowTable
from floorapp.feeds.pipeline.batches import Batch, distinct_in, in_file_order, names_in, together
from floorapp.market.series import parse_series
from floorapp.market.source import Tick, carry_on
from floorapp.market.tables import Kind
from floorapp.market.tape import Tape
from floorapp.market.times import HOUR, session_day

ROWS = 250_000  # quotes to a tape, but that a series is never split

_OF_A_STOCK: tuple[Kind, ...] = ("underlying_quotes", "underlying_trades")


@dataclass(frozen=True, slots=True)
class Sight:
    """What must be known of the market at each trade."""

    look_back: Callable[[date], int]  # how far before a trade of that day the series' quotes matter
    underlying: bool = False  # the stock's quote just prior
    tick: Tick = carry_on


def _thinnings(trades: Batch, sight: Sight) -> dict[Kind, Thinning]:
    times, (codes, names) = trades["time"].to_numpy(), distinct_in(trades, "subject")
    series = list(map(parse_series, names))
    look_back = max(sight.look_back(session_day(hour * HOUR)) for hour in np.unique(times // HOUR).tolist())
    found: dict[Kind, Thinning] = {
        "option_quotes": Thinning([own.spellings for own in series], codes, times, look_back)
    }
    for kind in _OF_A_STOCK if sight.underlying else ():
        found[kind] = Thinning([(own.root, own.option_class) for own in series], codes, times, 0)
    return found


def _groups(trades: Batch, quotes: Counter[str], rows: int) -> Iterator[set[str]]:
    """The traded series in the order of their symbols, with about so many quotes to a group."""
    group, count = set[str](), 0
    traded = {parse_series(name).identity for name in distinct_in(trades, "subject")[1]}
    for series in sorted(traded, key=lambda series: series.occ):
        own = sum(quotes[name] for name in series.spellings)
        if group and count + own > rows:
            yield group
            group, count = set(), 0
        group.update(series.spellings)
        count += own
    yield group


def _of(symbols: set[str], batch: Batch) -> Batch:
    codes, names = names_in(batch, "subject")
    return batch.filter(np.array([name in symbols for name in names], bool).take(codes))


def by_series(gather_trades: Gather, gather_quotes: Gather, rows: int, sight: Sight) -> Iterator[Tape]:
    """Each option trade is in exactly one tape, with its series' trades and quotes, and all volumes.

    A tape need not have a series' other strikes. The trades are read first: they say which quotes matter.
    Those wait in a scratch file.
    """
    first = Collector(kinds=["option_trades"], tick=sight.tick)
    gather_trades(first)
    trades = first.kept().get("option_trades")
    thinnings = {} if trades is None else _thinnings(trades, sight)
    held, counts = defaultdict[Kind, list[Batch]](list), Counter[str]()

    def keep(kind: Kind, batch: Batch) -> None:
        if kind != "option_quotes":
            held[kind].append(batch)
        elif len(batch):
            codes, names = names_in(batch, "subject")
            counts.update(dict(zip(names, np.bincount(codes).tolist(), strict=False)))
            scratch.add(batch)

    def sink(kind: Kind, batch: Batch) -> None:
        if trades is not None:  # with none, the files are still checked
            keep(kind, thinnings[kind].offer(batch) if kind in thinnings else batch)

    kinds: list[Kind] = ["option_quotes", "volumes", *_OF_A_STOCK * sight.underlying]
    second = Collector(sink=sink, kinds=kinds, tick=sight.tick)
    second.sources, second.sizes = list(first.sources), False
    try:
        with tempfile.TemporaryDirectory(prefix="floorapp-") as place:
            with closing(SortedFile(path := Path(place, "quotes"))) as scratch:
                gather_quotes(second)
                for kind, thinning in thinnings.items():
                    for batch in thinning.rest():
                        keep(kind, batch)
                scratch.finish()
            shared = {kind: in_file_order(together(own)) for kind, own in held.items()}
            for group in () if trades is None else _groups(trades, counts, rows):
                sight.tick()
                own: dict[Kind, Batch] = {**shared, "option_trades": _of(group, trades)}
                if counts and (quotes := [_of(group, own) for own in stored_batches(path, Prefixes(group))]):
                    own["option_quotes"] = in_file_order(together(quotes))
                tables = {kind: ArrowTable(kind, batch) for kind, batch in own.items()}
                yield Tape(
                    tables, second.sources, dict.fromkeys(first.all_cautions() + second.all_cautions())
                )
    except OSError as error:
        raise Refused(
            f"The quotes could not be sorted in {tempfile.gettempdir()}: {error.strerror}."
        ) from error
