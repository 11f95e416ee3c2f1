"""Parquet in which a subject's rows lie together, so that a case reads few of its row groups."""

import os
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from floorapp.feeds.pipeline.batches import Batch, names_in, plain

_RUN = 96 << 20  # bytes of rows that are sorted together
_ROW_GROUP = 16_384
_READ_AT_ONCE = 8  # row groups
_RISING = ("time", "line", "sequence")


class SortedFile:
    """Sorts a run of rows at a time, in memory that does not grow. Nothing counts until `finish`."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._writer: Any = None
        self._waiting: list[Batch] = []
        self._size = 0

    def add(self, batch: Batch) -> None:
        if self._waiting and not batch.schema.equals(self._waiting[0].schema):
            self._waiting, batch = list(map(plain, self._waiting)), plain(batch)
        if len(batch):
            self._waiting.append(batch)
            self._size += batch.nbytes
        if self._size >= _RUN:
            self._write_run()

    def _write_run(self) -> None:
        run = pa.concat_tables(self._waiting).combine_chunks()
        self._waiting, self._size = [], 0
        codes, names = names_in(run, "subject")
        ranks = np.unique(names, return_inverse=True)[1].astype(np.min_scalar_type(len(names)))
        order = ranks.take(codes).argsort(kind="stable")
        for start in range(0, len(order), _ROW_GROUP):
            group = plain(run.take(order[start : start + _ROW_GROUP]))
            self._writer = self._writer or self._open(group.schema)
            self._writer.write_table(group)

    def _open(self, schema: Any) -> Any:
        import pyarrow.parquet as pq  # late, since most commands read no Parquet

        return pq.ParquetWriter(
            self._path,
            schema,
            use_dictionary=[name for name in schema.names if name not in _RISING],
            column_encoding={name: "DELTA_BINARY_PACKED" for name in schema.names if name in _RISING},
            write_statistics=["subject"],
            store_schema=False,
        )

    def finish(self) -> None:
        if self._waiting:
            self._write_run()
        if self._writer:
            self._writer.close()
            with self._path.open("r+b") as file:
                os.fsync(file.fileno())

    def close(self) -> None:
        if self._writer:
            self._writer.close()


def write_sorted(path: Path, batches: Iterable[Batch]) -> None:
    with closing(SortedFile(path)) as file:
        for batch in batches:
            file.add(batch)
        file.finish()


class Prefixes:
    """The beginnings of the subjects that are wanted."""

    def __init__(self, given: Iterable[str]) -> None:
        self._sorted: list[str] = []
        for prefix in sorted(given):
            if not (self._sorted and prefix.startswith(self._sorted[-1])):
                self._sorted.append(prefix)

    def between(self, lowest: str, highest: str) -> bool:
        at = bisect_left(self._sorted, lowest)
        if at and lowest.startswith(self._sorted[at - 1]):
            return True
        return at < len(self._sorted) and self._sorted[at] <= highest


def _opened(path: Path, footer: Any = None) -> Any:
    import pyarrow.parquet as pq

    return pq.ParquetFile(path, metadata=footer, read_dictionary=["subject", "exchange"])


@lru_cache(maxsize=512)
def _footer(path: Path, stamp: object) -> tuple[Any, list[tuple[str, str] | None]]:
    """With the lowest and highest subject of each row group."""
    with _opened(path) as file:
        footer, subject = file.metadata, file.schema_arrow.names.index("subject")
    spans = (footer.row_group(group).column(subject).statistics for group in range(footer.num_row_groups))
    return footer, [(span.min, span.max) if span and span.has_min_max else None for span in spans]


def _stamp(path: Path) -> object:
    status = path.stat()
    return status.st_mtime_ns, status.st_size


def stored_batches(path: Path, prefixes: Prefixes | None = None) -> Iterator[Batch]:
    """A few row groups at a time, but for those that can have none of the subjects."""
    footer, spans = _footer(path, _stamp(path))
    groups = [at for at, span in enumerate(spans) if not (prefixes and span) or prefixes.between(*span)]
    if groups:
        with _opened(path, footer) as file:
            for at in range(0, len(groups), _READ_AT_ONCE):
                yield file.read_row_groups(groups[at : at + _READ_AT_ONCE]).combine_chunks()


def subjects_in(path: Path) -> frozenset[str]:
    return _subjects(path, _stamp(path))


@lru_cache(maxsize=512)
def _subjects(path: Path, stamp: object) -> frozenset[str]:
    with _opened(path) as file:
        groups = (file.read_row_group(group, ["subject"]) for group in range(file.num_row_groups))
        return frozenset(name for group in groups for name in names_in(group, "subject")[1])
