"""Copying a store into another, and into and out of a backup file."""

import hashlib
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath
from typing import cast

from sqlalchemy import Connection, Table

from floorapp.errors import BadInput, Refused
from floorapp.market.clock import WallClock
from floorapp.store.audit import audit, pages, store_problems
from floorapp.store.entries import Unreachable
from floorapp.store.head import Head, head_of, read_anchor
from floorapp.store.schema import BLOBS, CASES, ENTRIES, SECRETS, TERMS
from floorapp.store.sqlite import SqliteDatabase, mark_moved
from floorapp.store.store import ANCHOR_FILE, STORE_FILE, Store

BACKUP_FORMAT = 1

_MANIFEST = "manifest.json"
_OWN_FILES = (_MANIFEST, ANCHOR_FILE, STORE_FILE, f"{STORE_FILE}-wal", f"{STORE_FILE}-shm")
_TABLES = (ENTRIES, BLOBS, SECRETS, CASES, TERMS)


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
        if any(new.execute(table.select().limit(1)).first() for table in _TABLES):
            raise Refused(f"{target.database.place} is not empty. Nothing was copied: choose a new database.")
        for table in _TABLES:
            if _fingerprint(old, table, into=new) != _fingerprint(new, table):
                raise Refused(f"The copy of the {table.name} did not match. Nothing was copied: try again.")
        copied = head_of(new).position
    target.advance_anchor()
    return copied


def _snapshot(store: Store, folder: Path) -> list[str]:
    """Writes the store and its anchor there. A store with faults is kept as it is, and they are given."""
    anchor = store.anchor.read_bytes() if store.anchor and store.anchor.exists() else None
    problems = _faults(store, store.anchor if anchor is not None else None)
    if problems and isinstance(store.database, SqliteDatabase):
        store.database.copy_pages(folder / STORE_FILE)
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


def _fingerprint(connection: Connection, table: Table, into: Connection | None = None) -> str:
    running = hashlib.sha256()
    for page in pages(connection, table):
        running.update(json.dumps(page, default=lambda blob: hashlib.sha256(blob).hexdigest()).encode())
        if into is not None:
            into.execute(table.insert(), page)
    return running.hexdigest()


def backup(store: Store, path: Path, extra_files: Mapping[str, Path] | None = None) -> list[str]:
    """Writes one file, and reads it back before it takes its name. Gives what the audit found.

    `extra_files` maps a name within the desk's folder, such as `records/a.pdf`, to the file to keep there.
    """
    extras = dict(extra_files or {})
    for name in extras:
        if not _stays_inside(name) or name.lower() in _OWN_FILES:
            raise BadInput(f'"{name}" cannot be the name of a file in a backup.')
    try:
        if path.exists() and not _is_backup(path):
            raise Refused(f"{path} exists, and is not a backup. Choose another name.")
        # The database is built on this workstation's disk, since the backup may well go to a share.
        with (
            tempfile.TemporaryDirectory() as local,
            tempfile.TemporaryDirectory(dir=path.parent, prefix=".partial-") as beside,
        ):
            problems = _snapshot(store, Path(local))
            if problems and path.exists():
                raise Refused(
                    f"The store fails its audit, so it must not replace the backup {path}. "
                    "Save it under a new name.",
                    *problems,
                )
            partial = Path(beside, "backup")
            _pack(partial, extras | {name: Path(local, name) for name in (ANCHOR_FILE, STORE_FILE)}, problems)
            with zipfile.ZipFile(partial) as archive:
                _checked_names(archive, path)
            _flush(partial)
            partial.replace(path)
    except OSError as error:
        cause = f"{error.strerror} ({error.filename})" if error.filename else error.strerror
        raise Refused(f"The backup {path} could not be written: {cause}.") from error
    return problems


def restore(path: Path, folder: Path, *, despite_audit: bool = False) -> list[str]:
    """Unpacks a backup as a SQLite desk, overwriting nothing. Gives what its audit found."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = _checked_names(archive, path)
            return _unpack(archive, names, folder, despite_audit)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise BadInput(f"{path} is damaged, or is not a Floorapp backup. Choose another.") from error
    except OSError as error:
        raise Refused(f"{path} could not be restored to {folder}: {error.strerror}.") from error


def _pack(path: Path, files: Mapping[str, Path], problems: list[str]) -> None:
    path.touch(mode=0o600)  # it holds the officials' encrypted keys
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        hashes = {}
        for name, source in files.items():
            archive.write(source, name)
            with source.open("rb") as file:
                hashes[name] = hashlib.file_digest(file, "sha256").hexdigest()
        manifest = {"floorapp_backup": BACKUP_FORMAT, "fails_audit": problems, "sha256": hashes}
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=1))


def _is_backup(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return bool(json.loads(archive.read(_MANIFEST))["floorapp_backup"] <= BACKUP_FORMAT)
    except (zipfile.BadZipFile, zlib.error, KeyError, TypeError, ValueError):
        return False


def _stays_inside(name: str) -> bool:
    parts = name.split("/")
    return (
        all(part.strip(". ") for part in parts)
        and PureWindowsPath(name).parts == tuple(parts)
        and ":" not in name
    )


def _checked_names(archive: zipfile.ZipFile, path: Path) -> list[str]:
    """The backup's files, once each has matched its hash."""
    try:
        manifest = json.loads(archive.read(_MANIFEST))
        newer = manifest["floorapp_backup"] > BACKUP_FORMAT
        hashes = {} if newer else dict(manifest["sha256"])
    except (KeyError, TypeError, ValueError) as error:
        raise BadInput(f"{path} is not a Floorapp backup. Choose another file.") from error
    if newer:
        raise Refused(f"{path} was written by a newer Floorapp. Update Floorapp to restore it.")
    packed = set(archive.namelist())
    for name in (*hashes, *{STORE_FILE, ANCHOR_FILE} - hashes.keys()):
        if name not in packed or not _stays_inside(name) or _digest(archive, name) != hashes.get(name):
            raise Refused(f"{path} is damaged: its {name} is not as it was written. Choose another backup.")
    return list(hashes)


def _digest(archive: zipfile.ZipFile, name: str) -> str:
    with archive.open(name) as file:
        return hashlib.file_digest(cast(zipfile.ZipExtFile, file), "sha256").hexdigest()


def _unpack(archive: zipfile.ZipFile, names: list[str], folder: Path, despite_audit: bool) -> list[str]:
    for name in (*_OWN_FILES[1:], *names):
        if (folder / name).exists():
            raise Refused(f"{folder} already holds a desk ({name}). Restore into another folder.")
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".partial-") as staging:
        for name in names:
            _flush(Path(archive.extract(name, staging)))
        with Store.sqlite(Path(staging, STORE_FILE), WallClock()) as store:
            problems = _faults(store, store.anchor)
        if problems and not despite_audit:
            raise Refused(f"{archive.filename} fails its audit, so nothing was restored.", *problems)
        for name in sorted(names, key=STORE_FILE.__eq__):  # the store comes last: it is what makes a desk
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            Path(staging, name).rename(folder / name)
    return problems


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())
