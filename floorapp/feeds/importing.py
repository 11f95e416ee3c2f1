"""Turns a file into sorted Parquet in a folder of its own, which counts for nothing until it is recorded."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from floorapp.errors import Refused
from floorapp.feeds.batches import TRADES, Batch, plain
from floorapp.feeds.catalog import Stored, parquet_name, stored_batches
from floorapp.feeds.containers import Snapshot, streams
from floorapp.feeds.layout import Layout
from floorapp.feeds.mappings import Mappings
from floorapp.feeds.parts import parts
from floorapp.feeds.passes import THREADS, Pass, hashing
from floorapp.market.tables import Kind
from floorapp.market.tape import Caution, Source

_READING = 0.6  # of the time that an import takes; the rest is sorting
_SORT_MEMORY = "300MB"
_ROW_GROUP = 61_440


class Cancelled(Refused):
    """The import was stopped on request, and left nothing behind."""


class Progress:
    """Reports a fraction that never falls, and stops the work when asked."""

    def __init__(self, name: str, report: Callable[[float], None], cancelled: Callable[[], bool]) -> None:
        self._name, self._report, self._cancelled = name, report, cancelled
        self._reached = 0.0

    def at(self, fraction: float) -> None:
        if self._cancelled():
            raise Cancelled(f"The import of {self._name} was cancelled.")
        self._reached = max(self._reached, min(fraction, 0.99))
        self._report(self._reached)


def _write(batches: Iterable[tuple[Kind, Batch]], path_of: Callable[[Kind], Path]) -> list[Kind]:
    writers: dict[Kind, Any] = {}
    with ExitStack() as stack:
        for kind, batch in batches:
            if kind not in writers:
                coded = ["subject", "exchange", "bid", "ask", "bid_size", "ask_size"]
                writer = pq.ParquetWriter(
                    path_of(kind), batch.schema, use_dictionary=coded, write_statistics=False
                )
                writers[kind] = stack.enter_context(writer)
            writers[kind].write_table(batch)
    return list(writers)


def _sort(unsorted: Path, target: Path, order: str, tick: Callable[[float], None]) -> None:
    import duckdb

    settings: dict[str, Any] = {
        "memory_limit": _SORT_MEMORY,
        "threads": min(THREADS, 2),
        "temp_directory": str(unsorted.with_suffix(".spill")),
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
    }
    with duckdb.connect(config=settings) as connection, ThreadPoolExecutor(1) as pool:
        connection.execute("SET enable_progress_bar = true; SET enable_progress_bar_print = false")
        copy = (
            f"COPY (FROM read_parquet($unsorted, hive_partitioning = false) ORDER BY {order}) "
            f"TO $target (FORMAT parquet, ROW_GROUP_SIZE {_ROW_GROUP})"
        )
        work = pool.submit(connection.execute, copy, {"unsorted": str(unsorted), "target": str(target)})
        try:
            while wait([work], timeout=0.05).not_done:
                tick(max(0.0, connection.query_progress()) / 100)
        finally:
            while wait([work], timeout=0.01).not_done:
                connection.interrupt()
        try:
            work.result()
        except duckdb.Error as error:
            raise Refused(f"The import could not be sorted into {target.parent}: {error}") from error
    unsorted.unlink()


def _store(
    run: Pass, folder: Path, number: int, tick: Callable[[], None], sorting: Callable[[float], None]
) -> None:
    def read(kind: Kind) -> Path:
        return folder / f"{kind}.read"

    def amended(kind: Kind) -> Iterator[tuple[Kind, Batch]]:
        found = run.amendments(kind, stored_batches(read(kind)) if kind in kinds else ())
        for batch in stored_batches(read(kind)) if kind in kinds else ():
            tick()
            yield kind, plain(found.applied(batch))
        yield from ((kind, batch) for batch in found.added)
        read(kind).unlink(missing_ok=True)

    kinds = _write(run.batches(tick=tick), read)
    unsorted = {kind: read(kind) for kind in kinds if kind not in TRADES}
    for kind in TRADES:
        for written in _write(amended(kind), lambda kind: folder / f"{kind}.amended"):
            unsorted[written] = folder / f"{written}.amended"
    for kind, path in unsorted.items():
        order = "subject, line" if kind == "volumes" else "subject, time, line"
        _sort(path, folder / parquet_name(number, kind), order, sorting)
        with (folder / parquet_name(number, kind)).open("r+b") as file:
            os.fsync(file.fileno())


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

        def share() -> float:
            return min(1.0, snapshot.bytes_read / max(1, snapshot.size))

        def tick() -> None:
            at(share() * (_READING if folder and len(ready) == 1 else 1))

        def sorting(done: float) -> None:
            at(_READING + (1 - _READING) * done if len(ready) == 1 else share())

        for number, part in enumerate(ready):
            run = Pass(part)
            if folder:
                _store(run, folder, number, tick, sorting)
            else:
                _scan(run, tick)
            first, last = run.tally.ends or (None, None)
            source = Source(part.grid.name, digest(), part.format)
            cautions, remarks = tuple(run.cautions()), tuple(run.remarks())
            tables.append(Stored(source, dict(run.tally.counts), first, last, cautions, remarks))
    tables[0] = replace(tables[0], cautions=(*map(Caution, unread), *tables[0].cautions))
    return tables, ready[0].grid.header
