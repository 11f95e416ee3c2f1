"""Putting another desk in a folder's place, by restoring or joining. The one that was there is set aside.

The newcomer is made ready in a hidden folder while the old desk may still be open. The exchange is made
when the folder is next opened, by renames alone, and is taken up again if a crash cuts it short.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from floorapp.desk.proof.pin import PIN_FILE, ROOT_FILE
from floorapp.desk.workstation import FILE as WORKSTATION_FILE
from floorapp.errors import Refused
from floorapp.store.backup_file import ANCHOR_FILE, STORE_FILE
from floorapp.store.sqlite import in_use

RECORDS_FOLDER = "records"
TRAINING_FOLDER = "training"
MAPPINGS_FILE = "market/mappings.json"

_JOURNALS = (f"{STORE_FILE}-wal", f"{STORE_FILE}-shm")
_DESK_FILES = (STORE_FILE, *_JOURNALS, ANCHOR_FILE, WORKSTATION_FILE, ROOT_FILE, PIN_FILE, RECORDS_FOLDER)
_KEPT_UNLESS_BROUGHT = (TRAINING_FOLDER, MAPPINGS_FILE)
_PREPARING, _READY, _LEAVING, _ARRIVING = ".preparing", ".ready", ".leaving", ".arriving"


@contextmanager
def newcomer(folder: Path) -> Iterator[Path]:
    """Gives an empty folder in which to make the new desk."""
    preparing = folder / _PREPARING
    try:
        shutil.rmtree(preparing, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        preparing.mkdir(mode=0o700)
        yield preparing
        preparing.rename(folder / _READY)
    except OSError as error:
        raise Refused(f"{folder} could not take the desk: {error.strerror}.") from error
    finally:
        shutil.rmtree(preparing, ignore_errors=True)


def take_place(folder: Path) -> Path | None:
    """Does nothing unless a newcomer waits. Gives the folder to which the old desk went, if there was one."""
    ready, leaving, arriving = folder / _READY, folder / _LEAVING, folder / _ARRIVING
    aside = None
    try:
        if ready.is_dir():
            if in_use(folder / STORE_FILE):
                raise Refused(
                    f"Another desk is ready to take the place of the one in {folder}, which is still open. "
                    "Close every Floorapp window, then open Floorapp again."
                )
            for name in (*_DESK_FILES, *(name for name in _KEPT_UNLESS_BROUGHT if (ready / name).exists())):
                _move(folder, leaving, name)
            if leaving.exists():
                aside = next(path for n in count(1) if not (path := folder / f"set-aside-{n}").exists())
                leaving.rename(aside)
            ready.rename(arriving)
        if arriving.is_dir():
            for name in (*_KEPT_UNLESS_BROUGHT, *_DESK_FILES):
                _move(arriving, folder, name)
            shutil.rmtree(arriving)
    except OSError as error:
        raise Refused(
            f"The desk in {folder} could not be replaced: {error.strerror}. "
            "Close any program that has its files open, then open Floorapp again."
        ) from error
    return aside


def _move(source: Path, target: Path, name: str) -> None:
    if (source / name).exists():
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).replace(target / name)
