"""A Parquet file as a table. Its rows are numbered from one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from floorapp.errors import BadInput
from floorapp.feeds.tabular.containers import Stream
from floorapp.feeds.tabular.grid import Block, Grid, Needs

LARGEST_PACKED = 1 << 30  # a Parquet file inside another archive has to be held in memory
_ROWS_IN_A_BLOCK = 100_000


def _partitions(path: Path) -> dict[str, str]:
    """Folders named like `date=2025-03-04` stand for a column."""
    found = {}
    for folder in path.parents:
        key, is_partition, value = folder.name.partition("=")
        if not is_partition:
            break
        found[unquote(key)] = unquote(value)
    return found


def parquet_grid(stream: Stream) -> Grid:
    packed = None if stream.plain else stream.whole(LARGEST_PACKED, "Parquet inside an archive")

    @contextmanager
    def opened() -> Iterator[Any]:
        try:
            with stream.plain.open() if stream.plain else pa.BufferReader(packed) as source:
                yield pq.ParquetFile(source, pre_buffer=False, buffer_size=1 << 20)
        except (pa.ArrowException, OSError, UnicodeError) as error:
            raise BadInput(f"{stream.name} is a damaged or unfinished Parquet file: {error}") from error

    with opened() as file:
        stored = list(file.schema_arrow.names)
    folders = _partitions(stream.plain.path) if stream.plain else {}
    header = stored + [key for key in folders if key not in stored]

    def blocks(needs: Needs) -> Iterator[Callable[[], Block]]:
        first, names = 1, [header[at] for at in needs.columns if at < len(stored)]
        with opened() as file:
            for rows in file.iter_batches(_ROWS_IN_A_BLOCK, columns=names, use_threads=False):
                columns = {
                    at: rows[header[at]] if at < len(stored) else pa.repeat(folders[header[at]], len(rows))
                    for at in needs.columns
                }
                yield partial(Block, columns, np.arange(first, first + len(rows), dtype=np.int64))
                first += len(rows)

    return Grid(stream.name, header, blocks, "Parquet")
