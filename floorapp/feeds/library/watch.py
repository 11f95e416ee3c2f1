"""A folder whose files are imported as they arrive and as they grow. The caller says when to look."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from floorapp.errors import FloorappError, Refused
from floorapp.feeds.library.library import Imported, Library

SETTLED_AFTER = 60  # seconds without a change, after which a last line with no end is taken as whole
_NOT_YET_THERE = (".part", ".partial", ".tmp", ".crdownload", ".filepart", ".download")


@dataclass(frozen=True, slots=True)
class Arrival:
    """A file that is new or has changed, with its import or the reason that there is none."""

    path: Path
    imported: Imported | None
    error: FloorappError | None = None


class WatchedFolder:
    def __init__(self, library: Library, folder: Path, now: Callable[[], float] = time.time) -> None:
        self.library = library
        self.folder = folder
        self._now = now
        self._seen: dict[Path, tuple[int, int, bool]] = {}  # size, time, and whether it was growing
        self._told: dict[Path, object] = {}

    def _files(self) -> list[Path]:
        try:
            found = sorted(self.folder.iterdir())
        except OSError as error:
            raise Refused(f"The watched folder {self.folder} cannot be read: {error.strerror}.") from error
        shown = (path for path in found if not path.name.startswith((".", "~$")))
        return [path for path in shown if path.suffix.lower() not in _NOT_YET_THERE and path.is_file()]

    def poll(self, progress: Callable[[float], None] = lambda fraction: None) -> list[Arrival]:
        """What has changed since the last look. A file that fails is tried again when it changes."""
        arrivals = []
        for path in self._files():
            try:
                status = path.stat()
            except OSError:
                continue
            growing = abs(self._now() - status.st_mtime) < SETTLED_AFTER
            state = status.st_size, status.st_mtime_ns, growing
            if not status.st_size or self._seen.get(path) == state:
                continue
            try:
                arrival = Arrival(path, self.library.add(path, progress=progress, growing=growing))
            except FloorappError as error:
                arrival = Arrival(path, None, error)
            self._seen[path] = state
            news = (
                (arrival.imported.fingerprint, arrival.imported.counts)
                if arrival.imported
                else str(arrival.error)
            )
            if self._told.get(path) != news:
                self._told[path] = news
                arrivals.append(arrival)
        return arrivals
