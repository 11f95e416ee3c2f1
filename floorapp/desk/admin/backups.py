"""Backing a desk up to one file, by hand or each day, and restoring it."""

import tempfile
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from floorapp.desk.changes.floor import Restored
from floorapp.desk.desk import Desk, holds_desk
from floorapp.desk.identity import roster
from floorapp.desk.proof.pin import PIN_FILE, ROOT_FILE
from floorapp.desk.replacing import MAPPINGS_FILE, RECORDS_FOLDER, TRAINING_FOLDER, newcomer, take_place
from floorapp.desk.settings import AUTOMATIC
from floorapp.desk.workstation import Workstation, read_workstation, write_workstation
from floorapp.errors import FloorappError, Refused
from floorapp.files import move_into_place
from floorapp.market.clock import Clock
from floorapp.market.times import Instant, day_of, eastern, from_datetime
from floorapp.store import copying
from floorapp.store.backup_file import BACKUPS_FOLDER, scratch
from floorapp.store.sqlite import copy_pages
from floorapp.store.store import Store

DAYS_KEPT = 14

_DAILY = "daily-%Y-%m-%d-%H%M%SZ.zip"
_NOT_TRAINING = ("sittings", BACKUPS_FOLDER)  # the scratch desks of past sittings, and older copies


@dataclass(frozen=True, slots=True)
class Daily:
    """A daily backup has its name only once it has been restored."""

    time: Instant
    path: Path


def back_up(folder: Path, store: Store, path: Path) -> list[str]:
    """Gives what the store's audit found. If that is anything, the file is marked as failing it.

    The databases named as sources, the profiles and the figures are settings, so they are in the store.
    """
    named = (folder / name for name in (ROOT_FILE, PIN_FILE, MAPPINGS_FILE))
    found = (*named, *(folder / RECORDS_FOLDER).rglob("*.pdf"), *_training_files(folder / TRAINING_FOLDER))
    files = {one.relative_to(folder).as_posix(): one for one in found if one.is_file()}
    try:
        with tempfile.TemporaryDirectory() as local:
            for number, name in enumerate(name for name in files if name.endswith(".sqlite")):
                copy_pages(files[name], copied := Path(local, str(number)))  # a class may be writing to it
                files[name] = copied
            return copying.backup(store, path, files)
    except OSError as error:
        raise Refused(f"The backup {path} could not be written: {error.strerror}.") from error


def _training_files(folder: Path) -> list[Path]:
    """The classroom's anchor is left out: it may run ahead of the copy. The next result makes another."""
    tops = [one for one in folder.glob("*") if one.name not in _NOT_TRAINING]
    every = [*tops, *(one for top in tops if top.is_dir() for one in top.rglob("*"))]
    return [one for one in every if not one.name.endswith(("-wal", "-shm", ".head", ".partial"))]


def daily_folder(folder: Path) -> Path:
    return Path(read_workstation(folder).backup_folder or folder / BACKUPS_FOLDER)


def dailies(folder: Path) -> list[Daily]:
    """The oldest first."""
    found = []
    with suppress(OSError):
        for path in sorted(daily_folder(folder).glob("daily-*.zip")):
            with suppress(ValueError):
                found.append(
                    Daily(from_datetime(datetime.strptime(path.name, _DAILY).replace(tzinfo=UTC)), path)
                )
    return found


def is_due(folder: Path, now: Instant) -> bool:
    return all(day_of(one.time) != day_of(now) for one in dailies(folder))


def back_up_daily(folder: Path, store: Store, now: Instant) -> Daily:
    """Makes a backup, proves it by restoring it, and only then lets the oldest go."""
    path = daily_folder(folder) / eastern(now).astimezone(UTC).strftime(_DAILY)
    try:
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with scratch(path.parent) as beside:
            unproved, entries = beside / path.name, store.cursor()
            if problems := back_up(folder, store, unproved):
                raise Refused(
                    "The store fails its audit, so no daily backup was kept. Run the audit.", *problems
                )
            _prove(unproved, entries)
            move_into_place(unproved, path)
        days = sorted({day_of(one.time) for one in dailies(folder)})[-DAYS_KEPT:]
        for old in dailies(folder):
            if day_of(old.time) not in days and old.path != path:
                old.path.unlink(missing_ok=True)
    except OSError as error:
        raise Refused(f"The daily backup could not be written in {path.parent}: {error.strerror}.") from error
    return Daily(now, path)


def _prove(path: Path, entries: int) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as trial:
        copying.restore(path, Path(trial))
        with Desk.open(Path(trial)) as desk:
            if desk.store.cursor() < entries:
                raise Refused("The daily backup lacks entries when it is restored, so it was not kept.")


def opens(folder: Path) -> bool:
    try:
        Desk.open(folder).close()
    except FloorappError:
        return False
    return True


def check_may_replace(folder: Path, admin_passphrase: str | None) -> None:
    """None means that no desk may be replaced. One that no longer opens has no passphrase to check."""
    take_place(folder)
    if not holds_desk(folder):
        return
    if admin_passphrase is None:
        raise Refused(f"{folder} already holds a desk. It is unchanged.")
    if opens(folder):
        with Desk.open(folder) as desk:
            roster.unlock_administrator(desk, admin_passphrase)


def workstation_with(folder: Path, url: str | None) -> Workstation:
    """This workstation's preferences outlive the desk that it works at."""
    try:
        return replace(read_workstation(folder), store=url)
    except FloorappError:
        return Workstation(store=url)


def restore(
    path: Path,
    folder: Path,
    admin_passphrase: str | None = None,
    *,
    despite_audit: bool = False,
    clock: Clock | None = None,
) -> list[str]:
    """The restored desk takes the folder's place when that is next opened. Gives what its audit found."""
    check_may_replace(folder, admin_passphrase)
    with newcomer(folder) as new:
        problems = copying.restore(path, new, despite_audit=despite_audit)
        if not problems:  # otherwise it is evidence, and stays as it was found
            with Desk.open(new, clock) as desk:
                desk.change(AUTOMATIC, Restored(path.name, desk.store.cursor()))
        write_workstation(new, workstation_with(folder, None))
    return problems
