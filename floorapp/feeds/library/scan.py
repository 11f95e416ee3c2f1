"""Every traded series with its quotes, a few series at a time, in memory that does not grow."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
import pyarrow as pa

from floorapp.errors import Refused
from floorapp.feeds.library.gather import Gather, Gathering
from floorapp.feeds.library.thinning import Thinning
from floorapp.feeds.pipeline.arrow_tables import ArrowTable
from floorapp.feeds.pipeline.batches import Batch, in_file_order, names_in, together
from floorapp.feeds.values.columns import Integers
from floorapp.market.series import parse_series
from floorapp.market.source import Tick, carry_on
from floorapp.market.tables import Kind
from floorapp.market.tape import Tape

ROWS = 250_000  # quotes to a tape, but that a series is never split

_OF_A_STOCK: tuple[Kind, ...] = ("underlying_quotes", "underlying_trades")
_SHELVES = 4096
_NUMBERS = ("time", "bid", "ask", "bid_size", "ask_size", "line", "source")
_WIDTH = len(_NUMBERS) + 1  # the last packs the series, the exchange and `sampled`


class _Numbering(dict[str, int]):
    def __missing__(self, name: str) -> int:
        return self.setdefault(name, len(self))

    def of(self, batch: Batch, column: str) -> Integers:
        codes, names = names_in(batch, column)
        used = np.bincount(codes, minlength=len(names)).tolist()
        numbers = [self[name] if rows else 0 for name, rows in zip(names, used, strict=True)]
        return np.array(numbers, np.int64).take(codes)


class _Shelves:
    """Quotes put away in a scratch file, in runs, each run ordered by the shelf that a series falls on."""

    def __init__(self, file: IO[bytes], rows: int) -> None:
        self._file, self._rows = file, rows
        self._symbols, self._exchanges, self._series = _Numbering(), _Numbering(), _Numbering()
        self._identities: list[int] = []  # by symbol: both spellings of a series have one
        self._waiting: list[Integers] = []
        self._runs: list[Integers] = []  # the row in the file at which each shelf starts
        self.counts = np.zeros(_SHELVES, np.int64)

    def _identity(self) -> Integers:
        if len(self._symbols) > len(self._identities):
            new = list(self._symbols)[len(self._identities) :]
            self._identities += map(self.number_of, new)
        return np.array(self._identities, np.int64)

    def number_of(self, symbol: str) -> int:
        return self._series[parse_series(symbol).identity.occ]

    def series_of(self, batch: Batch) -> Integers:
        symbols = self._symbols.of(batch, "subject")
        return self._identity()[symbols]

    def put(self, quotes: Batch) -> None:
        packed = self._symbols.of(quotes, "subject") << 32 | self._exchanges.of(quotes, "exchange") << 1
        packed |= quotes["sampled"].to_numpy()
        self._waiting.append(np.stack([*(quotes[name].to_numpy() for name in _NUMBERS), packed]))
        if sum(own.shape[1] for own in self._waiting) >= self._rows:
            self.flush()

    def flush(self) -> None:
        if not self._waiting:
            return
        columns, self._waiting = np.concatenate(self._waiting, axis=1), []
        shelves = (self._identity() % _SHELVES).astype(np.uint16)[columns[-1] >> 32]
        counts = np.bincount(shelves, minlength=_SHELVES)
        self._runs.append(self.counts.sum() + np.append(0, counts.cumsum()))
        self.counts += counts
        self._file.write(np.ascontiguousarray(columns.T).take(shelves.argsort(kind="stable"), axis=0).data)

    def take(self, first: int, end: int, series: Integers) -> Batch:
        """The quotes of these series, which are on the shelves from `first` up to `end`."""
        rows, at = np.empty((self.counts[first:end].sum(), _WIDTH), np.int64), 0
        for run in self._runs:
            if count := run[end] - run[first]:
                self._file.seek(int(run[first]) * _WIDTH * 8)
                self._file.readinto(rows[at : at + count].data)  # type: ignore[attr-defined]
                at += count
        traded = np.isin(self._identity(), series)
        kept = traded[rows[:, -1] >> 32]
        *numbers, packed = np.ascontiguousarray((rows if kept.all() else rows[kept]).T)
        quotes = pa.table(
            {
                **dict(zip(_NUMBERS, numbers, strict=True)),
                "subject": pa.array(list(self._symbols), pa.large_string()).take(packed >> 32),
                "exchange": pa.array(list(self._exchanges), pa.large_string()).take(
                    (packed & 0xFFFFFFFF) >> 1
                ),
                "sampled": (packed & 1).astype(bool),
            }
        )
        return in_file_order(quotes)


def _spans(counts: Integers, traded: Integers, rows: int) -> Iterator[tuple[int, int]]:
    totals = np.append(0, counts.cumsum())
    first, *others = traded.tolist()
    last = first
    for shelf in others:
        if totals[shelf + 1] - totals[first] > rows:
            yield first, last + 1
            first = shelf
        last = shelf
    yield first, last + 1


@dataclass(frozen=True, slots=True)
class Sight:
    """What must be known of the market at each trade."""

    look_back: int | None = None  # how far before it the series' quotes matter; with none, all are kept
    underlying: bool = False  # the stock's quote just prior
    tick: Tick = carry_on


WHOLE = Sight()


def _thinnings(trades: Batch, series: Integers, shelves: _Shelves, sight: Sight) -> dict[Kind, Thinning]:
    times, found = trades["time"].to_numpy(), dict[Kind, Thinning]()
    if sight.look_back is not None:
        found["option_quotes"] = Thinning(series, times, sight.look_back, shelves.number_of)
    if sight.underlying:
        stocks, (codes, names) = _Numbering(), names_in(trades, "subject")
        pairs = [(stocks[own.root], stocks[own.option_class]) for own in map(parse_series, names)]
        numbers = np.array(pairs, np.int64)[codes].T.reshape(-1)
        found |= {kind: Thinning(numbers, np.tile(times, 2), 0, stocks.__getitem__) for kind in _OF_A_STOCK}
    return found


def by_series(
    folder: Path, gather_trades: Gather, gather_quotes: Gather, rows: int, sight: Sight
) -> Iterator[Tape]:
    """Each option trade is in exactly one tape, with its series' trades and quotes, and all volumes.

    A tape need not have a series' other strikes. The trades are read first: they say which quotes matter.
    """
    held: dict[Kind, list[Batch]] = defaultdict(list)
    first = Gathering(folder, kinds=["option_trades"], tick=sight.tick)
    gather_trades(first)
    trades = first.kept().get("option_trades")
    try:
        with tempfile.TemporaryFile(prefix="floorapp-") as file:
            shelves = _Shelves(file, rows)
            series = None if trades is None else shelves.series_of(trades)
            thinnings = {} if series is None else _thinnings(trades, series, shelves, sight)

            def keep(kind: Kind, batch: Batch) -> None:
                (shelves.put if kind == "option_quotes" else held[kind].append)(batch)

            def sink(kind: Kind, batch: Batch) -> None:
                if trades is not None:  # with none, the files are still checked
                    keep(kind, thinnings[kind].offer(batch) if kind in thinnings else batch)

            kinds: list[Kind] = ["option_quotes", "volumes", *_OF_A_STOCK * sight.underlying]
            second = Gathering(folder, sink=sink, kinds=kinds, tick=sight.tick)
            second.sources += first.sources
            gather_quotes(second)
            if trades is None or series is None:
                return
            for kind, thinning in thinnings.items():
                for batch in thinning.rest():
                    keep(kind, batch)
            shelves.flush()
            shared = {kind: ArrowTable(kind, in_file_order(together(own))) for kind, own in held.items()}
            cautions, on_shelf = dict.fromkeys(first.cautions + second.cautions), series % _SHELVES
            for start, end in _spans(shelves.counts, np.unique(on_shelf), rows):
                sight.tick()
                own = (start <= on_shelf) & (on_shelf < end)
                quotes = shelves.take(start, end, series[own])
                theirs = ArrowTable("option_quotes", quotes), ArrowTable("option_trades", trades.filter(own))
                yield Tape({table.kind: table for table in theirs} | shared, second.sources, cautions)
    except OSError as error:
        place = tempfile.gettempdir()
        raise Refused(f"The quotes could not be put in order in {place}: {error.strerror}.") from error
