"""A folder and single files that are imported as they arrive and grow. The caller says when to look."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from floorapp.errors import FloorappError, Refused
from floorapp.feeds.library.library import Imported, Library, Progress
from floorapp.feeds.live.rotation import follow, renamed_to

SETTLED_AFTER = 60  # seconds without a change, after which a last line with no end is taken as whole
_NOT_YET_THERE = (".part", ".partial", ".tmp", ".crdownload", ".filepart", ".download")


@dataclass(frozen=True, slots=True)
class Arrival:
    """A file that is new or has changed, with its import or the reason that there is none."""

    path: Path
    imported: Imported | None
    error: FloorappError | None = None


def _listed(folder: Path) -> list[Path]:
    shown = (path for path in sorted(folder.iterdir()) if not path.name.startswith((".", "~$")))
    return [path for path in shown if path.suffix.lower() not in _NOT_YET_THERE and path.is_file()]


class Watch:
    def __init__(
        self,
        library: Library,
        folder: Path | None,
        files: Sequence[Path] = (),
        now: Callable[[], float] = time.time,
    ) -> None:
        self.library = library
        self._folder, self._files = folder, files
        self._places = {path.resolve() for path in (*files, *filter(None, [folder]))}
        self._now = now
        self._seen: dict[Path, tuple[int, int, bool]] = {}  # size, time, and whether it was growing
        self._told: dict[Path, object] = {}

    def covers(self, imported: Imported) -> bool:
        path = Path(imported.rotated_from or imported.path)
        return path in self._places or path.parent in self._places

    def poll(self, progress: Progress = lambda fraction: None) -> list[Arrival]:
        """What has changed since the last look. A file that fails is tried again when it changes."""
        return [arrival for arrival in self._arrivals(progress) if self._is_news(arrival)]

    def _arrivals(self, progress: Progress) -> Iterator[Arrival]:
        if self._folder:
            try:
                paths = _listed(self._folder)
            except OSError as error:
                cause = f"The watched folder {self._folder} cannot be read: {error.strerror}."
                yield Arrival(self._folder, None, Refused(cause))
            else:
                yield Arrival(self._folder, None)
                for path in paths:
                    yield from self._taken(path, progress)
        for file in self._files:
            with suppress(OSError):  # its last rows may be in the file that it was rotated to
                for path in sorted(file.parent.glob("*")):
                    if path != file and path.name.startswith(file.stem) and path.is_file():
                        yield from self._taken(path, progress, only_if_rotated=True)
            if file.is_file():
                yield from self._taken(file, progress)
            else:
                self._seen.pop(file, None)
                yield Arrival(file, None, Refused(f"The watched file {file} is not there."))

    def _taken(self, path: Path, progress: Progress, *, only_if_rotated: bool = False) -> Iterator[Arrival]:
        try:
            status = path.stat()
        except OSError:
            return
        growing = abs(self._now() - status.st_mtime) < SETTLED_AFTER
        state = status.st_size, status.st_mtime_ns, growing
        if not status.st_size or self._seen.get(path) == state:
            return
        try:
            own = self.library.find(path) if only_if_rotated else None
            if not only_if_rotated or (own and own.rotated_from) or renamed_to(self.library, path.resolve()):
                yield Arrival(path, follow(self.library, path, progress, growing=growing))
        except FloorappError as error:
            yield Arrival(path, None, error)
        self._seen[path] = state

    def _is_news(self, arrival: Arrival) -> bool:
        imported = arrival.imported
        news = (imported.fingerprint, imported.counts) if imported else str(arrival.error)
        told, self._told[arrival.path] = self._told.get(arrival.path, str(None)), news
        return told != news
