"""Turns a file into sorted Parquet in a folder of its own, which counts for nothing until it is recorded."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from floorapp.feeds.layout import Layout
from floorapp.feeds.library.catalog import Stored, parquet_name, stored_batches
from floorapp.feeds.library.sorted_file import SortedFile
from floorapp.feeds.pipeline.batches import KINDS, TRADES, Batch, plain
from floorapp.feeds.pipeline.mappings import Mappings
from floorapp.feeds.pipeline.parts import parts
from floorapp.feeds.pipeline.passes import Pass, hashing
from floorapp.feeds.tabular.containers import Snapshot, streams
from floorapp.market.tables import Kind
from floorapp.market.tape import Caution, Source


def _store(run: Pass, folder: Path, number: int, tick: Callable[[], None]) -> None:
    """Trades wait in a file of their own, since a cancel may come at any distance after its trade."""
    waiting: dict[Kind, Any] = {}

    def scratch(kind: Kind) -> Path:
        return folder / f"{kind}.read"

    def trades(kind: Kind) -> Iterable[Batch]:
        return stored_batches(scratch(kind)) if kind in waiting else ()

    with ExitStack() as stack:
        files = {
            kind: stack.enter_context(closing(SortedFile(folder / parquet_name(number, kind))))
            for kind in KINDS
        }
        for kind, batch in run.batches(tick=tick):
            if kind not in TRADES:
                files[kind].add(batch)
                continue
            if kind not in waiting:
                waiting[kind] = stack.enter_context(pq.ParquetWriter(scratch(kind), batch.schema))
            waiting[kind].write_table(batch)
        for writer in waiting.values():
            writer.close()
        for kind in TRADES:
            found = run.amendments(kind, trades(kind))
            for batch in chain(map(found.applied, trades(kind)), found.added):
                tick()
                files[kind].add(plain(batch))
            scratch(kind).unlink(missing_ok=True)
        for file in files.values():
            file.finish()


def _scan(run: Pass, tick: Callable[[], None]) -> None:
    """Checks a file that stays where it lies. Its trades are read again only if some are cancelled."""
    for _ in run.batches(tick=tick):
        pass
    for kind in TRADES:
        run.amendments(kind, (batch for own, batch in Pass(run.part).batches(tick=tick) if own == kind))


def read_tables(
    snapshot: Snapshot, layout: Layout, mappings: Mappings, folder: Path | None, at: Callable[[float], None]
) -> tuple[list[Stored], list[str]]:
    """The file's tables, stored in `folder` if there is one, and the first one's header."""
    tables: list[Stored] = []
    with hashing(snapshot) as digest:
        ready, unread = parts(streams(snapshot), layout, mappings)

        def tick() -> None:
            at(min(0.99, snapshot.bytes_read / max(1, snapshot.size)))

        for number, part in enumerate(ready):
            run = Pass(part)
            if folder:
                _store(run, folder, number, tick)
            else:
                _scan(run, tick)
            first, last = run.tally.ends or (None, None)
            source = Source(part.grid.name, digest(), part.format)
            cautions, remarks = tuple(run.cautions()), tuple(run.remarks())
            tables.append(Stored(source, dict(run.tally.counts), first, last, cautions, remarks))
    tables[0] = replace(tables[0], cautions=(*map(Caution, unread), *tables[0].cautions))
    return tables, ready[0].grid.header
