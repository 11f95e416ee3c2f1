"""A backup as a file: a ZIP of the store, its anchor and the desk's other files, with their hashes."""

import hashlib
import json
import os
import shutil
import tempfile
import time
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath
from typing import cast

from floorapp.errors import BadInput, Refused
from floorapp.files import move_into_place

FORMAT = 2  # it holds a store of the same format
STORE_FILE = "store.sqlite"  # its name in a desk's folder, and in a backup
ANCHOR_FILE = "store.head"
BACKUPS_FOLDER = "backups"

_MANIFEST = "manifest.json"
OWN_FILES = (ANCHOR_FILE, STORE_FILE, f"{STORE_FILE}-wal", f"{STORE_FILE}-shm", _MANIFEST)
_ABANDONED = 24 * 3600  # seconds, after which a half-written backup is one that a crash left


@contextmanager
def scratch(parent: Path) -> Iterator[Path]:
    """A private folder that is removed afterwards. Those that crashes left there go too."""
    for left in parent.glob(".partial-*"):
        with suppress(OSError):
            if time.time() - left.stat().st_mtime > _ABANDONED:
                shutil.rmtree(left)
    with tempfile.TemporaryDirectory(dir=parent, prefix=".partial-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def write(path: Path, files: Mapping[str, Path], faults: Sequence[str] = (), version: int = FORMAT) -> None:
    """The file is read back before it takes its name. `faults` are what the store's audit found."""
    with scratch(path.parent) as beside:
        partial, hashes = beside / "backup", {}
        partial.touch(mode=0o600)  # it holds the officials' encrypted keys
        with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, source in files.items():
                with source.open("rb") as file, archive.open(name, "w", force_zip64=True) as packed:
                    running = hashlib.sha256()
                    while chunk := file.read(1 << 20):
                        running.update(chunk)
                        packed.write(chunk)
                hashes[name] = running.hexdigest()
            manifest = {"floorapp_backup": version, "fails_audit": faults, "sha256": hashes}
            archive.writestr(_MANIFEST, json.dumps(manifest, indent=1))
        with zipfile.ZipFile(partial) as archive:
            checked_names(archive, path)
        flush(partial)
        move_into_place(partial, path)


def flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def is_backup(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return bool(json.loads(archive.read(_MANIFEST))["floorapp_backup"] <= FORMAT)
    except (zipfile.BadZipFile, zlib.error, KeyError, TypeError, ValueError, RecursionError):
        return False


def stays_inside(name: str) -> bool:
    parts = name.split("/")
    plain = all(part.strip(". ") for part in parts) and ":" not in name
    return plain and PureWindowsPath(name).parts == tuple(parts)


def checked_names(archive: zipfile.ZipFile, path: Path) -> list[str]:
    """The backup's files, once each has matched its hash."""
    try:
        manifest = json.loads(archive.read(_MANIFEST))
        newer = manifest["floorapp_backup"] > FORMAT
        hashes = {} if newer else dict(manifest["sha256"])
    except (KeyError, TypeError, ValueError) as error:
        raise BadInput(f"{path} is not a Floorapp backup. Choose another file.") from error
    if newer:
        raise Refused(f"{path} was written by a newer Floorapp. Update Floorapp to restore it.")
    packed = set(archive.namelist())
    for name in (*hashes, *{STORE_FILE, ANCHOR_FILE} - hashes.keys()):
        if name not in packed or not stays_inside(name) or _digest(archive, name) != hashes.get(name):
            raise Refused(f"{path} is damaged: its {name} is not as it was written. Choose another backup.")
    return list(hashes)


def _digest(archive: zipfile.ZipFile, name: str) -> str:
    with archive.open(name) as file:
        return hashlib.file_digest(cast(zipfile.ZipExtFile, file), "sha256").hexdigest()
