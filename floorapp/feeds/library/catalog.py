"""The library's record of each import, and where its rows are kept."""

import hashlib
import os
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from floorapp.feeds.layout import Layout
from floorapp.feeds.pipeline.batches import KINDS
from floorapp.feeds.pipeline.mappings import load, save
from floorapp.market.revisions import FIRST, NEWEST
from floorapp.market.tables import Kind
from floorapp.market.tape import Caution, Source
from floorapp.market.times import Instant

VERSION = 2  # of a record. Version 1 lacks the fields that have defaults, and its rows lack conditions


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
    messages: int = 0  # cancels and corrections whose trades may be in another file


@dataclass(frozen=True)
class Piece:
    """Rows that were appended to a file after its import. They have a folder of their own."""

    folder: str
    before_line: int  # all of its rows come before this line
    merges: int = 0


@dataclass(frozen=True)
class Imported:
    path: str
    fingerprint: str
    layout: Layout
    folder: str  # of its Parquet, inside the library
    tables: tuple[Stored, ...]
    order: int  # later imports have higher numbers
    unfinished: bool = False  # the file may have been in the middle of a row
    revision: int = FIRST  # of the tape reading that read it
    resume_at: tuple[int, int] | None = None  # the byte and the line, if what is appended can be read alone
    pieces: tuple[Piece, ...] = ()
    rotated_from: str = ""  # the path that it had while it grew, if another file has it now
    gone: bool = False  # only the library has these rows now

    @property
    def name(self) -> str:
        return Path(self.path).name

    @property
    def size(self) -> int:
        """Of its file, in bytes, when it was last read."""
        return int(self.fingerprint.partition(":")[0] or 0)

    @property
    def folders(self) -> tuple[str, ...]:
        return (self.folder, *(piece.folder for piece in self.pieces)) if self.folder else ()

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
    def outdated(self) -> bool:
        return self.revision < NEWEST

    def cautions_of(self, table: Stored) -> tuple[Caution, ...]:
        """Parquet that is queried where it lies is always read by the newest revision."""
        if not (self.outdated and self.folder and table.first is not None):
            return table.cautions
        text = (
            f"{table.source.name} was read without conditions, by an earlier Floorapp. Its non-firm quotes,"
            " legs and late prints cannot be told apart. Import the file again."
        )
        return (Caution(text), *table.cautions)

    @property
    def warnings(self) -> list[str]:
        texts = ((*(each.text for each in self.cautions_of(table)), *table.remarks) for table in self.tables)
        return list(dict.fromkeys(chain.from_iterable(texts)))


class Catalog:
    def __init__(self, folder: Path) -> None:
        self.folder = folder / "imports"
        self._read: dict[str, tuple[object, Imported | None]] = {}  # by record, with its stamp on the disk

    def record_of(self, path: Path, gone: str = "") -> Path:
        """An import that is `gone` is filed under its folder, which leaves its path free."""
        key = hashlib.sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()[:24]
        return self.folder / f"{gone or key}.json"

    def find(self, path: Path) -> Imported | None:
        return load(self.record_of(path), Imported, VERSION)

    def all(self) -> list[Imported]:
        """A record is read again only if it has changed. One that was being moved in a crash counts once."""
        known, read = self._read, {}
        for path in self.folder.glob("*.json"):
            with suppress(FileNotFoundError):
                status = path.stat()
                stamp = status.st_ino, status.st_mtime_ns, status.st_size
                same = path.name in known and known[path.name][0] == stamp
                read[path.name] = known[path.name] if same else (stamp, load(path, Imported, VERSION))
        self._read = read
        found = sorted(filter(None, (one for _, one in read.values())), key=_in_order)
        return list({one.folder or one.path: one for one in found}.values())

    def keep(self, imported: Imported) -> None:
        save(self._record(imported), imported, VERSION)

    def drop(self, imported: Imported) -> None:
        self._record(imported).unlink(missing_ok=True)

    def _record(self, imported: Imported) -> Path:
        return self.record_of(Path(imported.path), imported.folder if imported.gone else "")

    def is_whole(self, imported: Imported) -> bool:
        return all((self.folder / name).is_dir() for name in imported.folders)

    def parquet(self, imported: Imported, name: str, after_line: int = 0) -> list[Path]:
        """The files of that name in the import's folders, but for those that have no row past the line."""
        later = (piece.folder for piece in imported.pieces if piece.before_line > after_line + 1)
        folders = later if after_line else imported.folders
        return [path for folder in folders if (path := self.folder / folder / name).exists()]


def _in_order(imported: Imported) -> tuple[int, str]:
    return imported.order, imported.path


def rows_name(table: int, kind: Kind) -> str:
    return f"{table}-{kind}.parquet"


def messages_name(table: int, kind: Kind) -> str:
    return f"{table}-{kind}-messages.parquet"
