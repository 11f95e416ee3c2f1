"""Files and inline tables as a source of market data. Nothing is stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from floorapp.errors import BadInput
from floorapp.feeds.layout import Layout
from floorapp.feeds.library.collecting import Collector
from floorapp.feeds.library.gather import Gathering, parquet_files
from floorapp.feeds.library.scan import ROWS, Sight, by_series
from floorapp.feeds.library.search import search
from floorapp.feeds.pipeline.batches import Batch, distinct_in
from floorapp.feeds.pipeline.mappings import Mappings, library_folder
from floorapp.feeds.pipeline.parts import parts
from floorapp.feeds.tabular.containers import Snapshot, streams
from floorapp.market.series import Series, parse_series
from floorapp.market.source import FoundTrade, Tick, TradeQuery, Wanted, carry_on
from floorapp.market.tables import Kind
from floorapp.market.tape import Tape

OPTIONS: tuple[Kind, ...] = ("option_quotes", "option_trades")


@dataclass(frozen=True)
class Files:
    """Every bad file is reported, with all of its bad rows."""

    files: Sequence[tuple[Path, Layout]]
    tables: Sequence[tuple[str, str]] = ()  # each text, after a name for messages
    hashed: bool = True  # a tape that will not become evidence needs no hash, which saves a second reading

    def _gather(self, to: Collector) -> None:
        Gathering(library_folder(), to, hashed=self.hashed).files(self.files, self.tables)

    def tape(self, wanted: Wanted | None = None, tick: Tick = carry_on) -> Tape:
        """With nothing `wanted`, every row."""
        self._gather(collector := Collector(wanted, tick=tick))
        return collector.tape()

    def trades(self, query: TradeQuery, tick: Tick = carry_on) -> list[FoundTrade]:
        return search(self._gather, query, tick)

    def known_series(self, day: date | None = None, tick: Tick = carry_on) -> frozenset[Series]:
        symbols: set[str] = set()

        def note(_: Kind, batch: Batch) -> None:
            symbols.update(distinct_in(batch, "subject")[1])

        replace(self, hashed=False)._gather(Collector(sink=note, kinds=OPTIONS, tick=tick))
        return frozenset(map(parse_series, symbols))

    def tapes_by_series(self, sight: Sight, rows: int = ROWS) -> Iterator[Tape]:
        """See `scan.by_series`. A file is read twice only if it may hold both trades and quotes."""
        gives = {file: _gives(*file) for file in self.files}
        trades = [file for file in self.files if "trades" in gives[file]]
        others = [file for file in self.files if gives[file] != {"trades"} or sight.underlying]
        first, second = replace(self, files=trades), replace(self, files=others)
        return by_series(first._gather, second._gather, rows, sight)


def _gives(path: Path, layout: Layout) -> set[str]:
    """By the headers alone. A file that cannot say is taken for trades, so that its fault is reported."""
    try:
        mappings, files = Mappings(library_folder()), parquet_files(path) if path.is_dir() else [path]
        tables = (part for file in files for part in parts(streams(Snapshot(file)), layout, mappings)[0])
        return {name for part in tables for name in part.reading.gives}
    except BadInput:
        return {"trades", "quotes"}
