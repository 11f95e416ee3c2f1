"""A store in one file on this workstation."""

import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path

from sqlalchemy import URL, Connection, create_engine, inspect
from sqlalchemy.exc import DBAPIError, OperationalError

from floorapp.errors import Refused
from floorapp.market.clock import Clock
from floorapp.market.times import Instant
from floorapp.store.database import PATIENCE, Database
from floorapp.store.shares import refuse_share

_PRAGMAS = ("synchronous = FULL", "fullfsync = ON", "recursive_triggers = ON", "secure_delete = ON")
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

    def copy_pages(self, path: Path) -> None:
        """An exact copy, whatever has been done to the tables."""
        try:
            with closing(self._connect()) as source, closing(sqlite3.connect(path)) as target:
                source.backup(target)
        except sqlite3.Error as error:
            raise Refused(f"{self.place} could not be copied: {error}. Keep the file itself.") from error

    def now(self, connection: Connection, clock: Clock) -> Instant:
        return clock.now()

    def drop_old_secrets(self) -> None:
        # The act is already saved. If a reader holds the journal, it is emptied when the store closes.
        with suppress(Refused), self.connected() as connection:
            connection.exec_driver_sql("PRAGMA busy_timeout = 2000")
            try:
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").all()
            finally:
                connection.exec_driver_sql(f"PRAGMA busy_timeout = {PATIENCE * 1000}")


def _code(error: DBAPIError) -> int:
    return int(getattr(error.orig, "sqlite_errorcode", 0)) & 0xFF
