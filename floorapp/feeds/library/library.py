"""The desk's imported market data. One thread may import while others read."""

import secrets
import shutil
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from floorapp.errors import Refused
from floorapp.feeds.layout import NO_ANSWERS, Layout
from floorapp.feeds.library.catalog import Catalog, Imported, Stored
from floorapp.feeds.library.gather import Gathering, parquet_files
from floorapp.feeds.library.importing import read_tables
from floorapp.feeds.library.scan import ROWS, Sight, by_series
from floorapp.feeds.library.search import search
from floorapp.feeds.pipeline.mappings import Damaged, Mappings, library_folder
from floorapp.feeds.tabular.containers import Snapshot
from floorapp.market.source import FoundTrade, Tick, TradeQuery, Wanted, carry_on
from floorapp.market.tape import Tape

__all__ = ["Imported", "Library", "library_folder"]

_ALL_BUT_DONE = 0.99  # the last chance to cancel
_ABANDONED_AFTER = 6 * 3600  # seconds; until then an unrecorded folder may be another program's import


class Library:
    """`folder` is usually `library_folder()`. It is made by the first import."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.mappings = Mappings(folder)
        self._catalog = Catalog(folder)
        self._lock = threading.Lock()
        self._readers = 0
        self._retired: list[str] = []

    def add(
        self,
        path: Path,
        layout: Layout = NO_ANSWERS,
        progress: Callable[[float], None] = lambda fraction: None,
        *,
        growing: bool = False,
    ) -> Imported:
        """Imports a file, or notes a folder of Parquet, in place of any earlier import of that path.

        With no layout, the earlier import's answers hold. With `growing`, a last line that has no
        end is left for next time. If it fails, or `progress` raises to cancel it, the library is as it was.
        """
        path, earlier = path.resolve(), self._earlier(path)
        snapshot = None if path.is_dir() else Snapshot(path, growing=growing)
        fingerprint = snapshot.fingerprint() if snapshot else ""
        if earlier and layout == NO_ANSWERS:
            same = earlier.fingerprint == fingerprint
            layout = earlier.layout if same else _for_a_later_version(earlier, snapshot)
        if snapshot and earlier and self._is_current(earlier, fingerprint, layout, growing):
            progress(1.0)
            return earlier
        folder = secrets.token_hex(12) if snapshot else ""
        try:
            progress(0)
            if snapshot:
                (self._catalog.folder / folder).mkdir(parents=True)
                tables, header = read_tables(
                    snapshot, layout, self.mappings, self._catalog.folder / folder, progress
                )
            else:
                known = earlier.tables if earlier and earlier.layout == layout else ()
                tables, header = self._scan_folder(path, layout, known, progress)
            progress(_ALL_BUT_DONE)
            if layout.columns and header:
                known_as = self.mappings.for_header(header)
                self.mappings.remember(known_as.name if known_as else path.name, header, layout)
            unfinished = bool(snapshot and growing and not snapshot.ends_a_line())
            order = earlier.order if earlier else time.time_ns()
            imported = Imported(str(path), fingerprint, layout, folder, tuple(tables), order, unfinished)
            self._catalog.keep(imported)
            folder = earlier.folder if earlier else ""
        except OSError as error:
            raise Refused(
                f"{path.name} could not be stored in {self.folder}: {error.strerror or error}."
            ) from error
        finally:
            self._retire(folder)
        self._sweep()
        progress(1.0)
        return imported

    def _earlier(self, path: Path) -> Imported | None:
        with suppress(Damaged):  # a new import replaces a damaged record
            return self._catalog.find(path)
        return None

    def _is_current(self, earlier: Imported, fingerprint: str, layout: Layout, growing: bool) -> bool:
        same = (earlier.fingerprint, earlier.layout) == (fingerprint, layout)
        return (
            same and (growing or not earlier.unfinished) and (self._catalog.folder / earlier.folder).is_dir()
        )

    def _scan_folder(
        self, folder: Path, layout: Layout, known: tuple[Stored, ...], progress: Callable[[float], None]
    ) -> tuple[list[Stored], list[str]]:
        by_place, files = {table.lies_at: table for table in known}, parquet_files(folder)
        tables: list[Stored] = []
        header: list[str] = []

        def share(done: float) -> None:
            progress((len(tables) + done) / len(files) * _ALL_BUT_DONE)

        for path in files:
            snapshot, place = Snapshot(path), path.relative_to(folder).as_posix()
            table, fingerprint = by_place.get(place), snapshot.fingerprint()
            if table is None or table.fingerprint != fingerprint:
                (table,), header = read_tables(snapshot, layout, self.mappings, None, share)
            tables.append(replace(table, lies_at=place, fingerprint=fingerprint))
        return tables, header

    def imported(self) -> list[Imported]:
        """In the order in which they were first imported."""
        return self._catalog.all()

    def remove(self, imported: Imported | Path) -> None:
        """Forgets an import. The file that it came from is not touched."""
        path = imported if isinstance(imported, Path) else Path(imported.path)
        found = self._earlier(path)
        self._catalog.record_of(path).unlink(missing_ok=True)
        self._retire(found.folder if found else "")

    def trades(self, query: TradeQuery, tick: Tick = carry_on) -> list[FoundTrade]:
        return search(self.folder, self._gather, query, tick)

    def tape(self, wanted: Wanted, tick: Tick = carry_on) -> Tape:
        """Its sources are those that gave it a row."""
        gathering = Gathering(self.folder, wanted, tick=tick, idle_sources=False)
        self._gather(gathering)
        return gathering.tape()

    def tapes_by_series(self, sight: Sight, rows: int = ROWS) -> Iterator[Tape]:
        """`scan.by_series`, over all that has been imported."""
        return by_series(self.folder, self._gather, self._gather, rows, sight)

    def _gather(self, gathering: Gathering) -> None:
        with self._reading():
            seen = set()
            for imported in self._catalog.all():
                content = (imported.layout, *(table.source.sha256 for table in imported.tables))
                if content not in seen:  # a copy of a file is not more trades
                    seen.add(content)
                    gathering.imported(imported)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        with self._lock:
            self._readers += 1
        try:
            yield
        finally:
            with self._lock:
                self._readers -= 1
            self._retire("")

    def _retire(self, folder: str) -> None:
        """Deletes Parquet that is no longer recorded, once nobody can be reading it."""
        with self._lock:
            self._retired.append(folder)
            if self._readers:
                return
            due, self._retired = self._retired, []
        for name in due:
            if name.isalnum():
                shutil.rmtree(self._catalog.folder / name, ignore_errors=True)

    def _sweep(self) -> None:
        """Clears what a program left when it was killed in the middle of an import."""
        with suppress(Refused, OSError):
            recorded = {imported.folder for imported in self._catalog.all()}
            for path in self._catalog.folder.iterdir():
                old = time.time() - path.stat().st_mtime > _ABANDONED_AFTER
                if old and path.is_dir() and path.name not in recorded:
                    self._retire(path.name)


def _for_a_later_version(earlier: Imported, snapshot: Snapshot | None) -> Layout:
    """The date given for a file holds while it grows, but not for another file put in its place."""
    if snapshot is None or snapshot.continues(earlier.fingerprint):
        return earlier.layout
    return replace(earlier.layout, date=None, accept_rounded=False, skip_bad_rows=False)
