"""A store in one file on this workstation."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import URL, Connection, create_engine, inspect
from sqlalchemy.exc import DBAPIError, OperationalError

from floorapp.errors import Refused
from floorapp.market.clock import Clock
from floorapp.market.times import Instant
from floorapp.store.database import PATIENCE, Database
from floorapp.store.shares import refuse_share

_PRAGMAS = (
    "synchronous = FULL",
    "fullfsync = ON",
    "recursive_triggers = ON",
    "secure_delete = ON",
    "wal_autocheckpoint = 0",  # see `_checkpoint`
    "journal_size_limit = 0",  # so that the journal's size is that of what it holds
)
_LONG_JOURNAL = 4 * 2**20
_MOVED = "moved_to"  # a table that only a store that has moved has


def in_use(path: Path) -> bool:
    """Whether any program has the store open: the last to close it removes its journal."""
    if not path.is_file():
        return False
    try:
        with closing(sqlite3.connect(path)) as connection:
            connection.execute("PRAGMA schema_version")
    except sqlite3.Error:
        return False
    return path.with_name(f"{path.name}-wal").exists()


def copy_pages(source: Path, target: Path) -> None:
    """An exact copy of one moment, whatever has been done to the tables. Others may write meanwhile."""
    try:
        with (
            closing(sqlite3.connect(source, timeout=PATIENCE)) as old,
            closing(sqlite3.connect(target)) as new,
        ):
            old.backup(new)
    except sqlite3.Error as error:
        raise Refused(f"{source} could not be copied: {error}. Check that the disk is not full.") from error


def mark_moved(connection: Connection, place: str) -> None:
    """The trigger stops a program that already has the file open; the table stops any that opens it later."""
    connection.exec_driver_sql(f"CREATE TABLE {_MOVED} (place TEXT)")
    connection.exec_driver_sql(f"INSERT INTO {_MOVED} VALUES (?)", (place,))
    connection.exec_driver_sql(
        f"CREATE TRIGGER entries_moved BEFORE INSERT ON entries BEGIN SELECT RAISE(ABORT, '{_MOVED}'); END"
    )


class SqliteDatabase(Database):
    BEGIN_READING = "BEGIN"
    BEGIN_WRITING = "BEGIN IMMEDIATE"

    def __init__(self, path: Path) -> None:
        refuse_share(path)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Refused(f"{path.parent} could not be made: {error.strerror}.") from error
        self.path = path.resolve()
        engine = create_engine(
            URL.create("sqlite", database=str(self.path)),
            creator=self._connect,
            isolation_level="AUTOCOMMIT",
            max_overflow=-1,
            hide_parameters=True,
        )
        super().__init__(engine, str(path))

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self.path, timeout=PATIENCE, check_same_thread=False)
        try:
            for pragma in _PRAGMAS:
                connection.execute(f"PRAGMA {pragma}")
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    def prepare(self) -> None:
        # A change of journal mode does not wait for a lock as other statements do.
        give_up = time.monotonic() + PATIENCE
        with self.connected() as connection:
            if inspect(connection).has_table(_MOVED):
                place = connection.exec_driver_sql(f"SELECT place FROM {_MOVED}").scalar()
                raise Refused(f"{self.place} is no longer in use: its desk moved to {place}. Join that desk.")
            while True:
                try:
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL").all()
                    return
                except OperationalError as error:
                    if _code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > give_up:
                        raise
                    time.sleep(0.01)

    def explain(self, error: DBAPIError) -> Refused:
        code = _code(error)
        if str(error.orig) == _MOVED:
            return Refused("This desk has moved to a server. Nothing was saved: open Floorapp again.")
        if code == sqlite3.SQLITE_FULL:
            return self.full()
        if code == sqlite3.SQLITE_BUSY:
            return self.busy()
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            return Refused(f"{self.place} is damaged, or is not a store: {error.orig}. Restore a backup.")
        return Refused(
            f"{self.place} could not be used: {error.orig}. "
            "Check that its disk is not full and that you may write there, then try again."
        )

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        with super().writing() as connection:
            yield connection
        with suppress(Refused, OSError):  # the act is already saved
            if self.path.with_name(f"{self.path.name}-wal").stat().st_size > _LONG_JOURNAL:
                self._checkpoint()

    def _checkpoint(self) -> bool:
        """Copies the journal into the file while no one can write. Gives whether all of it was copied.

        SQLite before 3.51.3 can lose a commit that resets the journal just as a checkpoint starts ("The
        WAL-Reset Bug" in sqlite.org/wal.html). Its own checkpoints do not always hold the writer's lock, so
        they are turned off. The one at the last connection's close is safe: it has the file to itself.
        """
        with super().writing(), self.connected() as other:
            busy, held, copied = other.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)").one()
        return not busy and held == copied

    def now(self, connection: Connection, clock: Clock) -> Instant:
        return clock.now()

    def drop_old_secrets(self) -> None:
        # The act is already saved. If a reader holds the journal, it is emptied when the store closes.
        with suppress(Refused):
            for pause in (0, 0.05, 0.2, 0.5):
                time.sleep(pause)
                if self._checkpoint():
                    with self.connected() as connection:  # any write now starts the journal afresh
                        connection.exec_driver_sql("PRAGMA user_version = 0")
                    return


def _code(error: DBAPIError) -> int:
    return int(getattr(error.orig, "sqlite_errorcode", 0)) & 0xFF
