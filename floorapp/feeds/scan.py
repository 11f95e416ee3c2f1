"""Every traded series with all of its quotes, a few series at a time, in memory that does not grow."""

import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import IO

import numpy as np
import pyarrow as pa

from floorapp.errors import Refused
from floorapp.feeds.batches import Batch, frames, in_file_order, names_in, together
from floorapp.feeds.columns import Integers
from floorapp.feeds.gather import Gathering
from floorapp.feeds.layout import Layout
from floorapp.feeds.mappings import library_folder
from floorapp.market.series import parse_series
from floorapp.market.tables import Kind
from floorapp.market.tape import Tape

ROWS = 250_000  # quotes to a tape, but that a series is never split
_SHELVES = 4096
_NUMBERS = ("time", "bid", "ask", "bid_size", "ask_size", "line", "source")
_WIDTH = len(_NUMBERS) + 1  # the last packs the series, the exchange and `sampled`


class _Numbering(dict[str, int]):
    def __missing__(self, name: str) -> int:
        return self.setdefault(name, len(self))

    def of(self, batch: Batch, column: str) -> Integers:
        codes, names = names_in(batch, column)
        return np.array([self[name] for name in names], np.int64).take(codes)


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
            self._identities += [self._series[parse_series(symbol).identity.occ] for symbol in new]
        return np.array(self._identities, np.int64)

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
        # The library keeps two spellings of a series apart, and rows of one time count in the file's order.
        return in_file_order(quotes) if traded.sum() > len(np.unique(series)) else quotes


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


def by_series(folder: Path, gather: Callable[[Gathering], None], rows: int) -> Iterator[Tape]:
    held: dict[Kind, list[Batch]] = defaultdict(list)
    try:
        with tempfile.TemporaryFile(prefix="floorapp-") as file:
            shelves = _Shelves(file, rows)

            def sink(kind: Kind, batch: Batch) -> None:
                (shelves.put if kind == "option_quotes" else held[kind].append)(batch)

            gathering = Gathering(folder, sink=sink, kinds=["option_quotes", "option_trades", "volumes"])
            gather(gathering)
            shelves.flush()
            if not held["option_trades"]:
                return
            trades, volumes = in_file_order(together(held.pop("option_trades"))), frames(held)
            series = shelves.series_of(trades)
            on_shelf = series % _SHELVES
            for first, end in _spans(shelves.counts, np.unique(on_shelf), rows):
                own = (first <= on_shelf) & (on_shelf < end)
                quotes = shelves.take(first, end, series[own])
                tables = frames({"option_quotes": [quotes], "option_trades": [trades.filter(own)]})
                yield Tape(tables | volumes, gathering.sources, gathering.cautions)
    except OSError as error:
        place = tempfile.gettempdir()
        raise Refused(f"The quotes could not be put in order in {place}: {error.strerror}.") from error


def tapes_by_series(files: Sequence[tuple[Path, Layout]], rows: int = ROWS) -> Iterator[Tape]:
    """Each option trade is in exactly one tape, with every quote and trade of its series and all volumes.

    A tape has no underlying, and need not have a series' other strikes. Nothing is stored in the desk.
    """
    return by_series(library_folder(), lambda gathering: gathering.everything(files), rows)
