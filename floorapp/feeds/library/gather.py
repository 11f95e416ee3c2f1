"""Reads files, inline tables and the library's imports for a `Collector`."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

import pyarrow as pa

from floorapp.errors import BadInput, Refused
from floorapp.feeds.layout import NO_ANSWERS, Layout
from floorapp.feeds.library.catalog import Catalog, Imported, Stored, messages_name, rows_name
from floorapp.feeds.library.collecting import Collector
from floorapp.feeds.library.digest import meanwhile
from floorapp.feeds.library.sorted_file import Prefixes, stored_batches
from floorapp.feeds.pipeline.batches import (
    TRADES,
    Batch,
    completed,
)
from floorapp.feeds.pipeline.mappings import Mappings
from floorapp.feeds.pipeline.parts import PARQUET, Part, parts
from floorapp.feeds.pipeline.passes import Pass
from floorapp.feeds.tabular.containers import Snapshot, Stream, failures, streams, text_stream
from floorapp.market.tables import Kind
from floorapp.market.tape import Caution, Source

Gather = Callable[[Collector], None]  # gives it the rows of some tables, and finishes it

_QUOTED_SIZES = ("bid_size", "ask_size")
CHECKED_WHOLE = 32 << 20  # bytes; in a larger file, a case checks only the rows that may bear on it


def parquet_files(folder: Path) -> list[Path]:
    """By their content, passing over the hidden and unfinished ones that writers leave."""
    found = []
    with failures(str(folder)):
        for path in sorted(folder.rglob("*")):
            hidden = any(name.startswith((".", "_")) for name in path.relative_to(folder).parts)
            if not hidden and path.is_file() and path.stat().st_size > 2 * len(PARQUET):
                with path.open("rb") as file:
                    if file.read(len(PARQUET)) == PARQUET:
                        found.append(path)
    if not found:
        raise BadInput(f"{folder} is a folder with no Parquet files in it. Name one of its files.")
    return found


def read_stored(
    imported: Imported, paths: Sequence[Path], prefixes: Prefixes | None = None
) -> Iterator[Batch]:
    try:
        for path in paths:
            yield from stored_batches(path, prefixes)
    except (OSError, pa.ArrowException) as error:
        raise _damaged(imported) from error


def _damaged(imported: Imported) -> Refused:
    return Refused(f"The import of {imported.name} is damaged. Remove it, and import it again.")


class Gathering:
    """`folder` is the library's. A tape that will not become evidence need not be `hashed`."""

    def __init__(self, folder: Path, to: Collector, *, hashed: bool = True) -> None:
        self._catalog, self._mappings = Catalog(folder), Mappings(folder)
        self._to, self._sieve, self._hashed = to, to.sieve, hashed
        self._unsieved: set[Kind] = {"option_trades"}  # a message may name one of any series by its id

    def files(self, files: Sequence[tuple[Path, Layout]], tables: Sequence[tuple[str, str]] = ()) -> None:
        """A file named twice is read once. Every bad file is reported."""
        once = {(path.resolve(), layout): partial(self._file, path, layout) for path, layout in files}
        errors = []
        for read in [*once.values(), *(partial(self._text, name, text) for name, text in tables)]:
            try:
                read()
            except BadInput as error:
                errors.append(error)
        if len(errors) > 1:
            raise BadInput(*(problem for error in errors for problem in error.problems))
        if errors:
            raise errors[0]
        self._to.finish()

    def imports(self, imports: Sequence[Imported]) -> None:
        """Trades of other days and series are read only if some message could be about one that is wanted."""
        to, self._unsieved = self._to, set()
        to.amended = set()
        for imported in imports:
            for number, table in enumerate(imported.tables):
                for kind in TRADES if table.messages else ():
                    found = list(self._messages(imported, number, kind))
                    if found or not imported.folder:
                        to.amended.add(kind)
                    if any(map(to.may_concern, found)):
                        self._unsieved.add(kind)
        for imported in imports:
            self._imported(imported)
        to.finish()

    def _text(self, name: str, text: str) -> None:
        digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()
        self._streams([text_stream(name, text)], NO_ANSWERS, lambda: digest)

    def _file(self, path: Path, layout: Layout) -> None:
        """From the library if it has the file as it is now, read with the same answers."""
        try:
            imported = self._catalog.find(path)
        except Refused:  # the library is only a quicker way to the same rows
            imported = None
        if imported and layout not in (NO_ANSWERS, imported.layout):
            imported = None
        if path.is_dir():
            self._folder(path, imported.layout if imported else layout, imported)
            return
        snapshot = Snapshot(path)
        if imported and imported.folder and snapshot.continues(imported.fingerprint):
            same = imported.fingerprint == snapshot.fingerprint() and not imported.unfinished
            if same and not imported.outdated and self._catalog.is_whole(imported):
                self._imported(imported)
                return
            layout = imported.layout
        self._snapshot(snapshot, layout)

    def _snapshot(self, snapshot: Snapshot, layout: Layout) -> None:
        with meanwhile(snapshot.sha256) if self._hashed else nullcontext(lambda: "") as digest:
            self._streams(streams(snapshot), layout, digest, skim=snapshot.size > CHECKED_WHOLE)

    def _messages(self, imported: Imported, table: int, kind: Kind) -> Iterator[Batch]:
        return read_stored(imported, self._catalog.parquet(imported, messages_name(table, kind)))

    def _imported(self, imported: Imported) -> None:
        to = self._to
        if not imported.folder:
            if Path(imported.path).is_dir():
                self._folder(Path(imported.path), imported.layout, imported)
            else:
                to.cautions.append(Caution(f"{imported.name}: the folder is gone, so it was not read."))
            return
        for number, table in enumerate(imported.tables):
            for kind in to.kinds:
                if self._may_matter(table, kind):
                    paths = self._catalog.parquet(imported, rows_name(number, kind))
                    if table.counts.get(kind) and not (paths and self._catalog.is_whole(imported)):
                        raise _damaged(imported)
                    for batch in read_stored(
                        imported, paths, None if kind in self._unsieved else to.prefixes(kind)
                    ):
                        to.give(kind, completed(kind, batch))
                for messages in self._messages(imported, number, kind) if table.messages else ():
                    to.give_messages(kind, messages)
            to.close(table.source, imported.cautions_of(table))

    def _may_matter(self, table: Stored, kind: Kind) -> bool:
        if kind not in table.counts:
            return False
        if self._sieve is None or table.first is None or table.last is None or kind == "volumes":
            return True
        return kind in self._unsieved or self._sieve.overlaps(table.first, table.last)

    def _folder(self, folder: Path, layout: Layout, known: Imported | None) -> None:
        by_place = {table.lies_at: table for table in known.tables} if known and not known.outdated else {}
        for path in parquet_files(folder):
            snapshot, table = Snapshot(path), by_place.get(path.relative_to(folder).as_posix())
            if table is None or table.fingerprint != snapshot.fingerprint():
                self._snapshot(snapshot, layout)
            elif table.messages or any(self._may_matter(table, kind) for kind in self._to.kinds):
                (part,), _ = parts(streams(snapshot), layout, self._mappings)
                self._read(part, skim=True)
                self._to.close(table.source, table.cautions)

    def _streams(
        self, found: Sequence[Stream], layout: Layout, digest: Callable[[], str], *, skim: bool = False
    ) -> None:
        ready, unread = parts(found, layout, self._mappings)
        self._to.cautions += map(Caution, unread)
        for part in ready:
            cautions = self._read(part, skim=skim)
            self._to.close(Source(part.grid.name, digest(), part.format), cautions)

    def _read(self, part: Part, *, skim: bool) -> list[Caution]:
        to, sieve = self._to, self._sieve
        by_id = part.reading.amends_by_id  # a correction may then move a trade to another series

        def narrow(kind: Kind, batch: Batch) -> Batch:
            if kind not in to.kinds:
                return batch.slice(0, 0)
            return batch if sieve is None or (kind in TRADES and by_id) else sieve.by_subject(batch)

        if skim and not to.sizes:
            columns = {name: at for name, at in part.reading.columns.items() if name not in _QUOTED_SIZES}
            part = replace(part, reading=replace(part.reading, columns=columns))
        run = Pass(part, only=sieve if skim and not by_id else None)
        to.give_table(run, narrow)
        return run.cautions()
