"""The desk's imported market data. Some threads may import while others read."""

import secrets
import shutil
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from functools import lru_cache, partial
from pathlib import Path

from floorapp.errors import FloorappError, Refused
from floorapp.feeds.layout import NO_ANSWERS, Layout
from floorapp.feeds.library.appending import appended, merged, resume_point
from floorapp.feeds.library.catalog import Catalog, Imported, Stored, rows_name
from floorapp.feeds.library.collecting import Collector
from floorapp.feeds.library.digest import Digest
from floorapp.feeds.library.files import OPTIONS, Files
from floorapp.feeds.library.gather import Gathering, parquet_files
from floorapp.feeds.library.importing import read_tables
from floorapp.feeds.library.scan import ROWS, Sight, by_series
from floorapp.feeds.library.search import search
from floorapp.feeds.library.sorted_file import subjects_in
from floorapp.feeds.pipeline.mappings import Damaged, Mappings, library_folder
from floorapp.feeds.tabular.containers import Snapshot
from floorapp.market.revisions import NEWEST
from floorapp.market.series import Series, parse_series
from floorapp.market.source import FoundTrade, Tick, TradeQuery, Wanted, carry_on
from floorapp.market.tape import Tape

__all__ = ["Imported", "Library", "Progress", "for_another_file", "library_folder"]

Progress = Callable[[float], None]

_ALL_BUT_DONE = 0.99  # the last chance to cancel
_LEGS = 8  # a tape of more series than an order has is too large to keep
_ABANDONED_AFTER = 6 * 3600  # seconds; until then an unrecorded folder may be another program's import


class Library:
    """`folder` is usually `library_folder()`. It is made by the first import."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.mappings = Mappings(folder)
        self.catalog = Catalog(folder)
        self._lock = threading.Lock()
        self._writing: dict[Path, threading.RLock] = defaultdict(threading.RLock)  # one for each file
        self._digests: dict[Path, Digest] = {}  # so that a growing file is not hashed from its start again
        self._last_tape: tuple[object, Tape | None] = None, None  # a call asks for it again at each key
        self._readers = 0
        self._retired: list[str] = []

    def add(
        self,
        path: Path,
        layout: Layout = NO_ANSWERS,
        progress: Progress = lambda fraction: None,
        *,
        growing: bool = False,
    ) -> Imported:
        """Imports a file, or notes a folder of Parquet, in place of any earlier import of that path.

        With no layout, the earlier import's answers hold. Of a file that has grown, only the new rows are
        read. With `growing`, a last line that has no end is left for next time. If it fails, or `progress`
        raises to cancel it, the library is as it was.
        """
        path, made = path.resolve(), list[str]()

        def new_folder() -> Path:
            made.append(secrets.token_hex(12))
            return self.catalog.folder / made[-1]

        with self._writing[path]:
            earlier = kept = self.find(path)
            try:
                progress(0)
                if path.is_dir():
                    imported = self._noted(path, layout, earlier, progress)
                else:
                    imported = self._read(
                        Snapshot(path, growing=growing), layout, earlier, new_folder, progress
                    )
                progress(_ALL_BUT_DONE)
                if imported != earlier:
                    self.catalog.keep(imported)
                kept = imported
            except OSError as error:
                cause = error.strerror or error
                raise Refused(f"{path.name} could not be stored in {self.folder}: {cause}.") from error
            finally:
                self._retire(
                    {*made, *(earlier.folders if earlier else ())} - {*(kept.folders if kept else ())}
                )
        if not (earlier and earlier.folder == imported.folder):
            self._sweep()
        progress(1.0)
        return imported

    def _read(
        self,
        snapshot: Snapshot,
        layout: Layout,
        earlier: Imported | None,
        new_folder: Callable[[], Path],
        progress: Progress,
    ) -> Imported:
        path, fingerprint = snapshot.path, snapshot.fingerprint()
        continues = bool(earlier and earlier.folder and snapshot.continues(earlier.fingerprint))
        if earlier and layout == NO_ANSWERS:
            layout = earlier.layout if continues else for_another_file(earlier.layout)
        unfinished = snapshot.growing and not snapshot.ends_a_line()
        if (
            earlier
            and continues
            and layout == earlier.layout
            and not earlier.outdated
            and self.catalog.is_whole(earlier)
        ):
            if earlier.fingerprint == fingerprint and (snapshot.growing or not earlier.unfinished):
                return earlier
            if earlier.resume_at:
                (folder := new_folder()).mkdir()
                known, tick = self._digests.get(path), partial(progress, 0)
                if grown := appended(earlier, snapshot, known, self.mappings, folder, tick):
                    imported, self._digests[path] = grown
                    return replace(
                        merged(imported, new_folder()), fingerprint=fingerprint, unfinished=unfinished
                    )
        (folder := new_folder()).mkdir(parents=True)
        tables, part, self._digests[path] = read_tables(snapshot, layout, self.mappings, folder, progress)
        progress(_ALL_BUT_DONE)
        self._remember(path, part.grid.header, layout)
        order, resume_at = _order(earlier), resume_point(snapshot, part, self._digests[path])
        imported = Imported(str(path), fingerprint, layout, folder.name, tuple(tables), order, unfinished)
        rotated_from = earlier.rotated_from if earlier and continues else ""
        return replace(imported, revision=NEWEST, resume_at=resume_at, rotated_from=rotated_from)

    def _noted(self, folder: Path, layout: Layout, earlier: Imported | None, progress: Progress) -> Imported:
        """Checks each file of a folder of Parquet that is new or has changed."""
        layout = earlier.layout if earlier and layout == NO_ANSWERS else layout
        known = earlier.tables if earlier and earlier.layout == layout and not earlier.outdated else ()
        by_place, files = {table.lies_at: table for table in known}, parquet_files(folder)
        tables: list[Stored] = []
        header: list[str] = []

        def share(done: float) -> None:
            progress((len(tables) + done) / len(files) * _ALL_BUT_DONE)

        for path in files:
            snapshot, place = Snapshot(path), path.relative_to(folder).as_posix()
            table, fingerprint = by_place.get(place), snapshot.fingerprint()
            if table is None or table.fingerprint != fingerprint:
                (table,), part, _ = read_tables(snapshot, layout, self.mappings, None, share)
                header = part.grid.header
            tables.append(replace(table, lies_at=place, fingerprint=fingerprint))
        self._remember(folder, header, layout)
        return Imported(str(folder), "", layout, "", tuple(tables), _order(earlier), revision=NEWEST)

    def _remember(self, path: Path, header: list[str], layout: Layout) -> None:
        if layout.columns and header:
            known_as = self.mappings.for_header(header)
            self.mappings.remember(known_as.name if known_as else path.name, header, layout)

    def renew(self, progress: Progress = lambda fraction: None) -> list[Imported]:
        """Reads again each file that an earlier revision read, if it is still there. Gives those it read."""
        renewed = []
        for old in self.imported():
            path = Path(old.path)
            with suppress(FloorappError):  # it keeps its rows, and its warning
                if (
                    old.outdated
                    and not old.gone
                    and (not old.folder or Snapshot(path).continues(old.fingerprint))
                ):
                    renewed.append(self.add(path, progress=progress, growing=old.unfinished))
        return renewed

    def find(self, path: Path) -> Imported | None:
        with suppress(Damaged):  # a new import replaces a damaged record
            return self.catalog.find(path)
        return None

    def imported(self) -> list[Imported]:
        """In the order in which they were first imported."""
        return self.catalog.all()

    def refile(self, imported: Imported, moved: Imported) -> None:
        """The same rows under another record, as when a log is rotated."""
        with self._writing[Path(imported.path)]:
            self.catalog.keep(moved)
            if (moved.path, moved.gone) != (imported.path, imported.gone):
                self.catalog.drop(imported)

    def remove(self, imported: Imported) -> None:
        """Forgets an import. The file that it came from is not touched."""
        with self._writing[Path(imported.path)]:
            found = imported if imported.gone else self.find(Path(imported.path)) or imported
            self.catalog.drop(found)
            self._retire(found.folders)

    def trades(self, query: TradeQuery, tick: Tick = carry_on) -> list[FoundTrade]:
        return search(self._gather, query, tick)

    def tape(self, wanted: Wanted, tick: Tick = carry_on) -> Tape:
        """Its sources are those that gave it a row."""
        with self.reading() as imports:
            asked, tape = self._last_tape
            if tape is None or asked != (imports, wanted):
                collector = Collector(wanted, tick=tick, idle_sources=False)
                Gathering(self.folder, collector).imports(imports)
                tape = collector.tape()
        if len(wanted.series) <= _LEGS and all(imported.folder for imported in imports):
            self._last_tape = (imports, wanted), tape
        return tape

    def known_series(self, day: date | None = None, tick: Tick = carry_on) -> frozenset[Series]:
        found: set[Series] = set()
        with self.reading() as imports:
            for imported in imports:
                if not imported.folder and Path(imported.path).is_dir():
                    found |= Files([(Path(imported.path), imported.layout)]).known_series(day, tick)
                names = (rows_name(table, kind) for table in range(len(imported.tables)) for kind in OPTIONS)
                for path in (path for name in names for path in self.catalog.parquet(imported, name)):
                    tick()
                    found |= _series(subjects_in(path))
        return frozenset(found)

    def tapes_by_series(self, sight: Sight, rows: int = ROWS) -> Iterator[Tape]:
        """`scan.by_series`, over all that has been imported."""
        return by_series(self._gather, self._gather, rows, sight)

    def _gather(self, to: Collector) -> None:
        with self.reading() as imports:
            Gathering(self.folder, to).imports(imports)

    @contextmanager
    def reading(self) -> Iterator[list[Imported]]:
        """The imports that count. None of their Parquet is deleted meanwhile."""
        with self._lock:
            self._readers += 1
        try:
            by_content: dict[object, Imported] = {}
            for imported in self.catalog.all():  # a copy of a file is not more trades
                content = (imported.layout, *(table.source.sha256 for table in imported.tables))
                if content not in by_content or by_content[content].revision < imported.revision:
                    by_content[content] = imported
            yield list(by_content.values())
        finally:
            with self._lock:
                self._readers -= 1
            self._retire(())

    def _retire(self, folders: Iterable[str]) -> None:
        """Deletes Parquet that is no longer recorded, once nobody can be reading it."""
        with self._lock:
            self._retired += folders
            if self._readers:
                return
            due, self._retired = self._retired, []
        for name in due:
            if name.isalnum():
                shutil.rmtree(self.catalog.folder / name, ignore_errors=True)

    def _sweep(self) -> None:
        """Clears what a program left when it was killed in the middle of an import."""
        with suppress(Refused, OSError):
            recorded = {folder for imported in self.catalog.all() for folder in imported.folders}
            for path in self.catalog.folder.iterdir():
                if (
                    path.name not in recorded
                    and path.is_dir()
                    and time.time() - path.stat().st_mtime > _ABANDONED_AFTER
                ):
                    self._retire([path.name])


@lru_cache(maxsize=512)
def _series(symbols: frozenset[str]) -> frozenset[Series]:
    return frozenset(map(parse_series, symbols))


def _order(earlier: Imported | None) -> int:
    return earlier.order if earlier else time.time_ns()


def for_another_file(layout: Layout) -> Layout:
    """The date given for a file holds while it grows, but not for another file put in its place."""
    return replace(layout, date=None, newest_first=None, accept_rounded=False, skip_bad_rows=False)
