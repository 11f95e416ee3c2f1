"""Turns a file into sorted Parquet in a folder of its own, which counts for nothing until it is recorded."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from floorapp.feeds.layout import Layout
from floorapp.feeds.library.catalog import Stored, messages_name, rows_name
from floorapp.feeds.library.digest import Digest, meanwhile
from floorapp.feeds.library.sorted_file import SortedFile, stored_batches, write_sorted
from floorapp.feeds.pipeline.batches import KINDS, TRADES, Batch
from floorapp.feeds.pipeline.mappings import Mappings
from floorapp.feeds.pipeline.parts import Part, parts
from floorapp.feeds.pipeline.passes import Pass
from floorapp.feeds.tabular.containers import Snapshot, streams
from floorapp.market.tables import Kind
from floorapp.market.tape import Caution, Source


def store(run: Pass, folder: Path, number: int, tick: Callable[[], None]) -> int:
    """Gives the count of messages that found no trade in the file. They are stored beside the trades.

    Trades wait in a file of their own, since a cancel may come at any distance after its trade.
    """
    waiting: dict[Kind, Any] = {}
    messages = 0

    def scratch(kind: Kind) -> Path:
        return folder / f"{kind}.read"

    def trades(kind: Kind) -> Iterable[Batch]:
        return stored_batches(scratch(kind)) if kind in waiting else ()

    with ExitStack() as stack:
        files = {
            kind: stack.enter_context(closing(SortedFile(folder / rows_name(number, kind)))) for kind in KINDS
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
                files[kind].add(batch)
            scratch(kind).unlink(missing_ok=True)
            if found.unmatched is not None:
                messages += len(found.unmatched)
                write_sorted(folder / messages_name(number, kind), [found.unmatched])
        for file in files.values():
            file.finish()
    return messages


def _scan(run: Pass, tick: Callable[[], None]) -> int:
    """Checks a file that stays where it lies. Its trades are read again only if some are cancelled."""
    for _ in run.batches(tick=tick):
        pass
    found = [
        run.amendments(kind, (batch for own, batch in Pass(run.part).batches(tick=tick) if own == kind))
        for kind in TRADES
    ]
    return sum(len(each.unmatched) for each in found if each.unmatched is not None)


def table_of(run: Pass, sha256: str, messages: int) -> Stored:
    """What a finished pass has found."""
    first, last = run.tally.ends or (None, None)
    source, counts = Source(run.name, sha256, run.part.format), dict(run.tally.counts)
    return Stored(source, counts, first, last, tuple(run.cautions()), tuple(run.remarks()), messages=messages)


def read_tables(
    snapshot: Snapshot, layout: Layout, mappings: Mappings, folder: Path | None, at: Callable[[float], None]
) -> tuple[list[Stored], Part, Digest]:
    """The file's tables, stored in `folder` if there is one, and how the first was read."""
    tables: list[Stored] = []

    def tick() -> None:
        at(min(0.99, snapshot.bytes_read / max(1, snapshot.size)))

    with meanwhile(partial(Digest().carried_on, snapshot, snapshot.size)) as digest:
        ready, unread = parts(streams(snapshot), layout, mappings)
        for number, part in enumerate(ready):
            run = Pass(part)
            messages = store(run, folder, number, tick) if folder else _scan(run, tick)
            tables.append(table_of(run, digest().sha256, messages))
        tables[0] = replace(tables[0], cautions=(*map(Caution, unread), *tables[0].cautions))
        return tables, ready[0], digest()
