"""Bringing a store of format 1 to format 2, in one transaction, after a backup that format 1 can restore."""

import json
import tempfile
from dataclasses import asdict
from pathlib import Path

from sqlalchemy import Column, Connection, Index, MetaData, Table

from floorapp.errors import Refused
from floorapp.store import backup_file, head, schema
from floorapp.store.backup_file import ANCHOR_FILE, STORE_FILE
from floorapp.store.database import Database
from floorapp.store.entries import NeedsOwner
from floorapp.store.rows import copy_tables
from floorapp.store.schema import ADDED_IN_2, CONTENTS, ENTRIES, FORMATS
from floorapp.store.sqlite import SqliteDatabase, copy_pages

_OWNS = "SELECT pg_has_role(relowner, 'USAGE') FROM pg_class WHERE oid = 'entries'::regclass"
_KEPT = [column for column in ENTRIES.c if column.name not in ADDED_IN_2]


def upgrade(database: Database, anchor: Path | None, backups: Path) -> None:
    """A program of format 1 that is still open can write no more: its rows lack the new columns."""
    with database.writing() as connection:
        if schema.format_of(connection, database.place) == schema.FORMAT:
            return  # another program got here first
        if isinstance(database, SqliteDatabase):
            _back_up(database, connection, anchor, backups)
            _rebuild_entries(connection)
        else:
            if not connection.exec_driver_sql(_OWNS).scalar():
                raise NeedsOwner(
                    f"The desk at {database.place} is from an earlier Floorapp. Only the database's owner "
                    "can upgrade it. It is unchanged. Choose “Upgrade the desk” in the window, or run "
                    "`floorapp store upgrade` with the owner's address."
                )
            connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
            _back_up(database, connection, anchor, backups)
            for name in ADDED_IN_2:
                connection.exec_driver_sql(f"ALTER TABLE entries ADD {name} text NOT NULL DEFAULT ''")
                connection.exec_driver_sql(f"ALTER TABLE entries ALTER {name} DROP DEFAULT")
        connection.execute(FORMATS.update().values(version=schema.FORMAT))


def _rebuild_entries(connection: Connection) -> None:
    """SQLite adds a column only with a default, which would let an older program go on writing."""
    connection.exec_driver_sql("ALTER TABLE entries RENAME TO earlier")
    connection.exec_driver_sql("DROP INDEX IF EXISTS entries_by_log")
    ENTRIES.create(connection)
    names = ", ".join(column.name for column in _KEPT)
    connection.exec_driver_sql(f"INSERT INTO entries SELECT {names}, '', '' FROM earlier")
    connection.exec_driver_sql("DROP TABLE earlier")
    schema.add_triggers(connection)


def _back_up(database: Database, connection: Connection, anchor: Path | None, backups: Path) -> None:
    """Named after the store's end, so that it replaces only a backup of the same contents."""
    end = head.head_of(connection)
    path = backups / f"before-upgrade-{end.position}-{end.seal[:8]}.zip"
    try:
        backups.mkdir(parents=True, exist_ok=True, mode=0o700)
        with tempfile.TemporaryDirectory() as local:
            files = {name: Path(local, name) for name in (ANCHOR_FILE, STORE_FILE)}
            here = json.dumps({"format": head.FORMAT} | asdict(end)).encode()
            files[ANCHOR_FILE].write_bytes(anchor.read_bytes() if anchor and anchor.exists() else here)
            if isinstance(database, SqliteDatabase):
                copy_pages(database.path, files[STORE_FILE])
            else:
                _copy_from_server(connection, files[STORE_FILE])
            backup_file.write(path, files, version=1)
    except OSError as error:
        raise Refused(
            f"{database.place} is from an earlier Floorapp, and must be backed up before it is upgraded. "
            f"{path} could not be written: {error.strerror}. The store is unchanged."
        ) from error


def _copy_from_server(server: Connection, path: Path) -> None:
    columns = (Column(one.name, one.type, primary_key=one.primary_key, nullable=False) for one in _KEPT)
    entries = Table("entries", MetaData(), *columns, Index("entries_by_log", "log", "number", unique=True))
    copy = SqliteDatabase(path)
    try:
        with copy.writing() as connection:
            for table in (FORMATS, entries, *CONTENTS[1:]):
                table.create(connection)
            schema.add_triggers(connection)
            connection.execute(FORMATS.insert().values(version=1))
            copy_tables(server, connection, (entries, *CONTENTS[1:]))
    finally:
        copy.engine.dispose()
