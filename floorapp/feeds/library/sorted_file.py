"""Parquet in which a subject's rows lie together, so that a case reads few of its row groups."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from floorapp.feeds.pipeline.batches import Batch, names_in, plain

_RUN = 96 << 20  # bytes of rows that are sorted together
_ROW_GROUP = 24_576
_RISING = ("time", "line")


class SortedFile:
    """Sorts a run of rows at a time, in memory that does not grow. Nothing counts until `finish`."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._writer: Any = None
        self._waiting: list[Batch] = []
        self._size = 0

    def add(self, batch: Batch) -> None:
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
