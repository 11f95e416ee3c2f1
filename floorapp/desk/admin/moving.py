"""Moving a desk to a PostgreSQL server, and bringing another workstation to it."""

from contextlib import suppress
from pathlib import Path

from floorapp.desk.admin.backups import check_may_replace, workstation_with
from floorapp.desk.changes.floor import Moved
from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.desk.proof.history import History
from floorapp.desk.proof.pin import found_in, write_pin
from floorapp.desk.replacing import newcomer
from floorapp.desk.settings import Settings
from floorapp.desk.workstation import read_workstation, write_workstation
from floorapp.errors import FloorappError, Refused
from floorapp.market.clock import Clock, WallClock
from floorapp.passwords import save_password
from floorapp.records import certificates
from floorapp.store import copying
from floorapp.store.backup_file import ANCHOR_FILE
from floorapp.store.head import holds, read_anchor
from floorapp.store.sqlite import SqliteDatabase
from floorapp.store.store import Store


def move(desk: Desk, admin_passphrase: str, url: str, password: str | None = None) -> int:
    """Gives the number of entries copied. The desk must then be opened again: its old store takes no more."""
    roster.unlock_administrator(desk, admin_passphrase)
    if not isinstance(desk.store.database, SqliteDatabase):
        raise Refused(
            "This desk is already on a server. To change servers, have the database's administrator copy "
            "the database, then join it at its new address."
        )
    with Store.postgres(url, desk.clock, password=password) as server:
        if password:
            save_password(url, password)
        copied = copying.move(desk.store, server)
        write_workstation(desk.folder, workstation_with(desk.folder, url))
        server.anchor = desk.store.anchor
        moved = Desk(desk.folder, server, desk.clock, desk.log.pin)
        roster.administer(moved, admin_passphrase, Moved(url, copied))
    return copied


def join(
    folder: Path,
    url: str,
    password: str | None = None,
    admin_passphrase: str | None = None,
    clock: Clock | None = None,
    root: bytes | None = None,
) -> Settings:
    """It takes the folder's place when that is next opened. With `root`, it must be that root's desk."""
    with Store.postgres(url, clock or WallClock(), password=password, folder=folder) as server:
        pin = found_in(server)
        if pin is None:
            raise Refused(f"{url} holds no desk. Move one there first, from the workstation that has it.")
        if root is not None and certificates.read_certificates(root)[:1] != certificates.read_certificates(
            pin.root.encode()
        ):
            raise Refused(
                f"The desk at {url} has another root than the one that you gave. It was not joined."
            )
        history = History(pin)
        history.catch_up(server)
        same_desk = _continues(server, folder)
        if not same_desk:
            check_may_replace(folder, admin_passphrase)
        if password:
            save_password(url, password)
        if same_desk:  # only its address or password has changed
            write_workstation(folder, workstation_with(folder, url))
            return history.settings
        with newcomer(folder) as new:
            write_workstation(new, workstation_with(folder, url))
            server.anchor = new / ANCHOR_FILE
            server.advance_anchor()
            write_pin(new, pin)
    return history.settings


def upgrade(folder: Path, url: str, password: str | None = None) -> None:
    """Upgrades a desk on a server as the database's owner, whose address and password are not kept."""
    with Store.postgres(url, WallClock(), password=password, folder=folder) as server:
        if found_in(server) is None:
            raise Refused(f"{url} holds no desk.")


def _continues(server: Store, folder: Path) -> bool:
    """Whether this workstation already works on a server, and this one has every entry that it has seen."""
    with suppress(FloorappError), server.database.reading() as connection:
        return bool(read_workstation(folder).store) and holds(connection, read_anchor(folder / ANCHOR_FILE))
    return False
