"""Copying a store into another, and into and out of a backup file."""

import tempfile
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path

from sqlalchemy import Connection

from floorapp.errors import BadInput, Refused
from floorapp.market.clock import WallClock
from floorapp.store import backup_file
from floorapp.store.audit import audit, store_problems
from floorapp.store.backup_file import ANCHOR_FILE, OWN_FILES, STORE_FILE
from floorapp.store.entries import Unreachable
from floorapp.store.head import Head, head_of, read_anchor
from floorapp.store.rows import copy_tables
from floorapp.store.schema import CONTENTS
from floorapp.store.sqlite import SqliteDatabase, copy_pages, mark_moved
from floorapp.store.store import Store


def move(source: Store, target: Store) -> int:
    """Copies a SQLite store into an empty one, and closes it to writing. Gives the number of entries."""
    remembered = read_anchor(source.anchor) if source.anchor and source.anchor.exists() else Head()
    with source.database.writing() as old:
        if problems := store_problems(old, remembered):
            raise Refused(f"{source.database.place} fails its audit, so nothing was copied.", *problems)
        copied = _transfer(old, target)
        mark_moved(old, target.database.place)
    return copied


def _transfer(old: Connection, target: Store) -> int:
    with target.database.writing() as new:
        if any(new.execute(table.select().limit(1)).first() for table in CONTENTS):
            raise Refused(f"{target.database.place} is not empty. Nothing was copied: choose a new database.")
        copy_tables(old, new, CONTENTS)
        copied = head_of(new).position
    target.advance_anchor()
    return copied


def _snapshot(store: Store, folder: Path) -> list[str]:
    """Writes the store and its anchor there. A store with faults is kept as it is, and they are given."""
    anchor = store.anchor.read_bytes() if store.anchor and store.anchor.exists() else None
    problems = _faults(store, store.anchor if anchor is not None else None)
    if problems and isinstance(store.database, SqliteDatabase):
        copy_pages(store.database.path, folder / STORE_FILE)
    else:
        with Store.sqlite(folder / STORE_FILE, store.clock) as snapshot, store.database.reading() as old:
            _transfer(old, snapshot)
    if problems:  # the anchor may be the only evidence of a removal
        (folder / ANCHOR_FILE).write_bytes(anchor or b"")
    return problems


def _faults(store: Store, anchor: Path | None) -> list[str]:
    try:
        return audit(store, anchor)
    except Unreachable:
        raise
    except Refused as refusal:
        return list(refusal.problems)


def backup(store: Store, path: Path, extra_files: Mapping[str, Path] | None = None) -> list[str]:
    """Writes one file, and reads it back before it takes its name. Gives what the audit found.

    `extra_files` maps a name within the desk's folder, such as `records/a.pdf`, to the file to keep there.
    """
    extras = dict(extra_files or {})
    for name in extras:
        if not backup_file.stays_inside(name) or name.lower() in OWN_FILES:
            raise BadInput(f'"{name}" cannot be the name of a file in a backup.')
    try:
        if path.exists() and not backup_file.is_backup(path):
            raise Refused(f"{path} exists, and is not a backup. Choose another name.")
        # The database is built on this workstation's disk, since the backup may well go to a share.
        with tempfile.TemporaryDirectory() as local:
            problems = _snapshot(store, Path(local))
            if problems and path.exists():
                raise Refused(
                    f"The store fails its audit, so it must not replace the backup {path}. "
                    "Save it under a new name.",
                    *problems,
                )
            own = {name: Path(local, name) for name in (ANCHOR_FILE, STORE_FILE)}
            backup_file.write(path, extras | own, problems)
    except OSError as error:
        cause = f"{error.strerror} ({error.filename})" if error.filename else error.strerror
        raise Refused(f"The backup {path} could not be written: {cause}.") from error
    return problems


def restore(path: Path, folder: Path, *, despite_audit: bool = False) -> list[str]:
    """Unpacks a backup as a SQLite desk, overwriting nothing. Gives what its audit found."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = backup_file.checked_names(archive, path)
            return _unpack(archive, names, folder, despite_audit)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise BadInput(f"{path} is damaged, or is not a Floorapp backup. Choose another.") from error
    except OSError as error:
        raise Refused(f"{path} could not be restored to {folder}: {error.strerror}.") from error


def _unpack(archive: zipfile.ZipFile, names: list[str], folder: Path, despite_audit: bool) -> list[str]:
    for name in (*OWN_FILES, *names):
        if (folder / name).exists():
            raise Refused(f"{folder} already holds a desk ({name}). Restore into another folder.")
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    with backup_file.scratch(folder) as staging:
        for name in names:
            backup_file.flush(Path(archive.extract(name, staging)))
        with Store.sqlite(staging / STORE_FILE, WallClock()) as store:
            problems = _faults(store, store.anchor)
        if problems and not despite_audit:
            raise Refused(f"{archive.filename} fails its audit, so nothing was restored.", *problems)
        for name in sorted(names, key=STORE_FILE.__eq__):  # the store comes last: it is what makes a desk
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (staging / name).rename(folder / name)
    return problems
