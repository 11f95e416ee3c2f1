"""Collects rows from files and from the library, with their sources and cautions."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa

from floorapp.errors import BadInput, Refused
from floorapp.feeds.layout import NO_ANSWERS, Layout
from floorapp.feeds.library.catalog import Catalog, Imported, Stored, stored_batches
from floorapp.feeds.pipeline.arrow_tables import ArrowTable
from floorapp.feeds.pipeline.batches import (
    TRADES,
    Batch,
    Sieve,
    in_file_order,
    names_in,
    together,
    with_source,
)
from floorapp.feeds.pipeline.checks import Tally
from floorapp.feeds.pipeline.mappings import Mappings
from floorapp.feeds.pipeline.parts import PARQUET, Part, parts
from floorapp.feeds.pipeline.passes import Pass, hashing
from floorapp.feeds.tabular.containers import Snapshot, Stream, failures, streams, text_stream
from floorapp.market.source import Tick, Wanted, carry_on
from floorapp.market.tables import COLUMNS, Kind
from floorapp.market.tape import Caution, Source, Tape

Sink = Callable[[Kind, Batch], None]
Gather = Callable[["Gathering"], None]  # hands it the rows of some files

CHECKED_WHOLE = 32 << 20  # bytes; in a larger file, a case checks only the rows that may bear on it
_SERIES_CHECKED = 50  # past this, a request is a batch, and the file's own warnings serve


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


class Gathering:
    """Hands each batch to `sink`, with the number of its source, or else keeps them for `tape`."""

    def __init__(
        self,
        folder: Path,
        wanted: Wanted | None = None,
        sink: Sink | None = None,
        kinds: Sequence[Kind] = tuple(COLUMNS),
        *,
        tick: Tick = carry_on,
        idle_sources: bool = True,
        hashed: bool = True,
    ) -> None:
        self.sources: list[Source] = []
        self.cautions: list[Caution] = []
        self._catalog, self._mappings = Catalog(folder), Mappings(folder)
        self._wanted, self._sieve = wanted, Sieve(wanted) if wanted else None
        self._sink, self._kinds, self._tick = sink, kinds, tick
        self._idle_sources = idle_sources  # whether a source that gave no row is listed
        self._hashed = hashed
        self._used = False
        self._kept: dict[Kind, list[Batch]] = defaultdict(list)

    def _give(self, kind: Kind, batch: Batch) -> None:
        self._tick()
        if len(batch) and kind in self._kinds:
            self._used, batch = True, with_source(batch, len(self.sources))
            if self._sink:
                self._sink(kind, batch)
            else:
                self._kept[kind].append(batch)

    def _close(self, source: Source, cautions: Sequence[Caution]) -> None:
        if self._used or self._idle_sources:
            self.sources.append(source)
        else:
            cautions = [each for each in cautions if each.subject]
        self._used = False
        sieve = self._sieve
        self.cautions += [
            each for each in cautions if not (sieve and each.subject) or sieve.keeps(each.subject)
        ]

    def everything(
        self, files: Sequence[tuple[Path, Layout]], tables: Sequence[tuple[str, str]] = ()
    ) -> None:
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
            self._folder(path, imported.layout if imported else layout, imported.tables if imported else ())
            return
        snapshot = Snapshot(path)
        if imported and not imported.unfinished and imported.fingerprint == snapshot.fingerprint():
            if (self._catalog.folder / imported.folder).is_dir():
                self.imported(imported)
                return
            layout = imported.layout
        self._snapshot(snapshot, layout)

    def _snapshot(self, snapshot: Snapshot, layout: Layout) -> None:
        with hashing(snapshot) if self._hashed else nullcontext(lambda: "") as digest:
            self._streams(streams(snapshot), layout, digest, skim=snapshot.size > CHECKED_WHOLE)

    def imported(self, imported: Imported) -> None:
        if not imported.folder:
            if Path(imported.path).is_dir():
                self._folder(Path(imported.path), imported.layout, imported.tables)
            else:
                self.cautions.append(Caution(f"{imported.name}: the folder is gone, so it was not read."))
            return
        for number, table in enumerate(imported.tables):
            if self._may_matter(table):
                for kind in self._kinds:
                    path = self._catalog.parquet(imported, number, kind)
                    if not (table.counts.get(kind) or path.exists()):
                        continue
                    try:
                        for batch in stored_batches(path, self._sieve):
                            self._give(kind, self._sieve.by_day(batch) if self._sieve else batch)
                    except (OSError, pa.ArrowException) as error:
                        cause = f"The import of {imported.name} is damaged. Remove it, and import it again."
                        raise Refused(cause) from error
            self._close(table.source, table.cautions)

    def _may_matter(self, table: Stored) -> bool:
        if not table.counts.keys() & self._kinds:
            return False
        if self._sieve is None or table.first is None or table.last is None or "volumes" in table.counts:
            return True
        return self._sieve.overlaps(table.first, table.last)

    def _folder(self, folder: Path, layout: Layout, known: Sequence[Stored]) -> None:
        by_place = {table.lies_at: table for table in known}
        for path in parquet_files(folder):
            snapshot, table = Snapshot(path), by_place.get(path.relative_to(folder).as_posix())
            if table is None or table.fingerprint != snapshot.fingerprint():
                self._snapshot(snapshot, layout)
            elif self._may_matter(table):
                (part,), _ = parts(streams(snapshot), layout, self._mappings)
                self._read(part, skim=True)
                self._close(table.source, table.cautions)

    def _streams(
        self, found: Sequence[Stream], layout: Layout, digest: Callable[[], str], *, skim: bool = False
    ) -> None:
        ready, unread = parts(found, layout, self._mappings)
        self.cautions += map(Caution, unread)
        for part in ready:
            cautions = self._read(part, skim=skim)
            self._close(Source(part.grid.name, digest(), part.format), cautions)

    def _read(self, part: Part, *, skim: bool) -> list[Caution]:
        sieve = self._sieve
        by_id = "refers_to" in part.reading.columns  # a correction may then move a trade to another series

        def narrow(kind: Kind, batch: Batch) -> Batch:
            if kind not in self._kinds:
                return batch.slice(0, 0)
            if sieve is None or (kind in TRADES and by_id):
                return batch
            return sieve.by_subject(batch) if kind in TRADES else sieve.by_day(sieve.by_subject(batch))

        run = Pass(part, only=sieve if skim and not by_id else None)
        trades: dict[Kind, list[Batch]] = {kind: [] for kind in TRADES if kind in self._kinds}
        for kind, batch in run.batches(narrow, self._tick):
            if kind in trades:
                trades[kind].append(batch)
            else:
                self._give(kind, batch)
        for kind, own in trades.items():
            found = run.amendments(kind, own)
            for batch in [*map(found.applied, own), *found.added]:
                self._give(kind, sieve.by_day(sieve.by_subject(batch)) if sieve else batch)
        return run.cautions()

    def kept(self) -> dict[Kind, Batch]:
        """Each table in the order of its sources and their lines, wherever the rows came from."""
        return {kind: in_file_order(together(self._kept.pop(kind))) for kind in list(self._kept)}

    def tape(self) -> Tape:
        tables = self.kept()
        cautions = self.cautions + self._doubts(tables.get("option_quotes"))
        made = self._wanted.tape_type if self._wanted else Tape
        return made({kind: ArrowTable(kind, own) for kind, own in tables.items()}, self.sources, cautions)

    def _doubts(self, quotes: Batch | None) -> list[Caution]:
        if quotes is None:
            return []
        codes, names = names_in(quotes, "subject")
        asked = (
            {name for series in self._wanted.series for name in series.spellings} if self._wanted else None
        )
        checked = [code for code, name in enumerate(names) if asked is None or name in asked]
        found = []
        for code in checked if len(checked) <= _SERIES_CHECKED else ():
            own = quotes.take(np.flatnonzero(codes == code))
            tally, sources = Tally.of("option_quotes", own), own["source"].to_numpy()
            notes = [f"In {names[code]}, {note}." for note in (*tally.gaps(), *tally.stale_exchanges())]
            for source in np.unique(sources).tolist() if tally.crossed else ():
                crossings = Tally.of("option_quotes", own.filter(sources == source)).crossings()
                notes += [f"{self.sources[source].name}: in {names[code]}, {note}." for note in crossings]
            found += [Caution(note, names[code]) for note in notes]
        return found
