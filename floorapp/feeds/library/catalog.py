"""The library's record of each import, and the sorted Parquet that it points to."""

import hashlib
import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from floorapp.feeds.layout import Layout
from floorapp.feeds.pipeline.batches import KINDS, Batch, Sieve
from floorapp.feeds.pipeline.mappings import load, save
from floorapp.market.tables import Kind
from floorapp.market.tape import Caution, Source
from floorapp.market.times import Instant


@dataclass(frozen=True)
class Stored:
    """One table of an import. Its rows are in the library, or else in the Parquet file that `lies_at`."""

    source: Source
    counts: dict[Kind, int]
    first: Instant | None
    last: Instant | None
    cautions: tuple[Caution, ...]
    remarks: tuple[str, ...]
    lies_at: str = ""
    fingerprint: str = ""


@dataclass(frozen=True)
class Imported:
    path: str
    fingerprint: str
    layout: Layout
    folder: str  # of its Parquet, inside the library
    tables: tuple[Stored, ...]
    order: int  # later imports have higher numbers
    unfinished: bool = False  # the file may have been in the middle of a row

    @property
    def name(self) -> str:
        return Path(self.path).name

    @property
    def format(self) -> str:
        return ", ".join(dict.fromkeys(table.source.format for table in self.tables))

    @property
    def counts(self) -> dict[Kind, int]:
        return {kind: sum(table.counts.get(kind, 0) for table in self.tables) for kind in KINDS}

    @property
    def first(self) -> Instant | None:
        return min((table.first for table in self.tables if table.first is not None), default=None)

    @property
    def last(self) -> Instant | None:
        return max((table.last for table in self.tables if table.last is not None), default=None)

    @property
    def warnings(self) -> list[str]:
        texts = ((*(each.text for each in table.cautions), *table.remarks) for table in self.tables)
        return list(dict.fromkeys(chain.from_iterable(texts)))


class Catalog:
    def __init__(self, folder: Path) -> None:
        self.folder = folder / "imports"

    def record_of(self, path: Path) -> Path:
        key = hashlib.sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()[:24]
        return self.folder / f"{key}.json"

    def find(self, path: Path) -> Imported | None:
        return load(self.record_of(path), Imported)

    def all(self) -> list[Imported]:
        found = (load(path, Imported) for path in self.folder.glob("*.json"))
        return sorted(filter(None, found), key=lambda imported: (imported.order, imported.path))

    def keep(self, imported: Imported) -> None:
        save(self.record_of(Path(imported.path)), imported)

    def parquet(self, imported: Imported, table: int, kind: Kind) -> Path:
        return self.folder / imported.folder / parquet_name(table, kind)


def parquet_name(table: int, kind: Kind) -> str:
    return f"{table}-{kind}.parquet"


def stored_batches(path: Path, sieve: Sieve | None = None) -> Iterator[Batch]:
    """A row group at a time. Runs of rows are sorted by subject, so a sieve leaves most groups unread."""
    import pyarrow.parquet as pq

    with pq.ParquetFile(path, read_dictionary=["subject", "exchange"]) as file:
        subject = file.schema_arrow.names.index("subject")
        for group in range(file.num_row_groups):
            span = file.metadata.row_group(group).column(subject).statistics
            if sieve is None:
                yield file.read_row_group(group)
            elif not (span and span.has_min_max) or sieve.may_hold(span.min, span.max):
                yield sieve.by_subject(file.read_row_group(group))
