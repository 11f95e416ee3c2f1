"""Backing a desk up to one file, and restoring it."""

from dataclasses import replace
from pathlib import Path

from floorapp.desk.changes import Restored
from floorapp.desk.desk import Desk, holds_desk
from floorapp.desk.identity import roster
from floorapp.desk.replacing import RECORDS_FOLDER, ROOT_FILE, newcomer, take_place
from floorapp.desk.workstation import Workstation, read_workstation, write_workstation
from floorapp.errors import FloorappError, Refused
from floorapp.market.clock import Clock
from floorapp.store import copying
from floorapp.store.store import Store


def back_up(folder: Path, store: Store, path: Path) -> list[str]:
    """Gives what the store's audit found. If that is anything, the file is marked as failing it."""
    filed = (folder / RECORDS_FOLDER).rglob("*.pdf")
    files = {one.relative_to(folder).as_posix(): one for one in (folder / ROOT_FILE, *filed) if one.is_file()}
    return copying.backup(store, path, files)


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
                desk.change(desk.settings.administrator, Restored(path.name, desk.store.cursor()))
        write_workstation(new, workstation_with(folder, None))
    return problems
