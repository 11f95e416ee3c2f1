"""Moving a desk to a PostgreSQL server, and bringing another workstation to it."""

from contextlib import suppress
from pathlib import Path

from floorapp.desk.admin.backups import check_may_replace, workstation_with
from floorapp.desk.changes import Moved
from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.desk.replacing import newcomer
from floorapp.desk.workstation import read_workstation, write_workstation
from floorapp.errors import FloorappError, Refused
from floorapp.market.clock import Clock, WallClock
from floorapp.passwords import save_password
from floorapp.store import copying
from floorapp.store.head import holds, read_anchor
from floorapp.store.sqlite import SqliteDatabase
from floorapp.store.store import ANCHOR_FILE, Store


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
        roster.administer(Desk(desk.folder, server, desk.clock), admin_passphrase, Moved(url, copied))
    return copied


def join(
    folder: Path,
    url: str,
    password: str | None = None,
    admin_passphrase: str | None = None,
    clock: Clock | None = None,
) -> str:
    """Gives the desk's exchange. It takes the folder's place when that is next opened."""
    clock = clock or WallClock()
    with Store.postgres(url, clock, password=password) as server:
        exchange = Desk(folder, server, clock).settings.exchange
        if not exchange:
            raise Refused(f"{url} holds no desk. Move one there first, from the workstation that has it.")
        same_desk = _continues(server, folder)
        if not same_desk:
            check_may_replace(folder, admin_passphrase)
        if password:
            save_password(url, password)
        if same_desk:  # only its address or password has changed
            write_workstation(folder, workstation_with(folder, url))
            return exchange
        with newcomer(folder) as new:
            write_workstation(new, workstation_with(folder, url))
            server.anchor = new / ANCHOR_FILE
            server.advance_anchor()
    return exchange


def _continues(server: Store, folder: Path) -> bool:
    """Whether this workstation already works on a server, and this one has every entry that it has seen."""
    with suppress(FloorappError), server.database.reading() as connection:
        return bool(read_workstation(folder).store) and holds(connection, read_anchor(folder / ANCHOR_FILE))
    return False
