"""The administrator's setting up of mail, of trade reports and of the firms' addresses."""

import platform
import re
from pathlib import Path

from floorapp.desk.changes.sending import Engine, EngineSet, Firm, FirmAddressed, MailServer, MailSet
from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.desk.outbox import mail
from floorapp.errors import BadInput
from floorapp.files import write_whole


def this_workstation() -> str:
    return platform.node() or "this workstation"


def set_mail(desk: Desk, passphrase: str, server: MailServer | None, password: str = "") -> None:
    """The server is tried first, with no message sent. With no `password`, the one that is kept stays."""
    change = MailSet(server, this_workstation())
    change.check(desk.refresh())
    with roster.as_administrator(desk, passphrase) as administrator:
        if server:
            with mail.connected(server, password or None):
                pass
            if server.user and password:
                from floorapp.passwords import save_password  # slow to import

                save_password(server.account, password)
        desk.change(administrator, change)


def set_engine(desk: Desk, passphrase: str, engine: Engine | None) -> None:
    change = EngineSet(engine, this_workstation())
    change.check(desk.refresh())
    with roster.as_administrator(desk, passphrase) as administrator:
        if engine:
            folder = Path(engine.folder)
            if not folder.is_absolute() or not folder.is_dir():
                raise BadInput(f'"{engine.folder}" is not a folder. Give the whole path of one that exists.')
            write_whole(folder / ".trial", b"")
            (folder / ".trial").unlink(missing_ok=True)
        desk.change(administrator, change)


def set_addresses(desk: Desk, passphrase: str, firm: str, addresses: str, party_id: str = "") -> None:
    """`addresses` are as typed, with commas, semicolons or spaces between them."""
    if not firm.strip():
        raise BadInput("Give the firm's name.")
    listed = tuple(dict.fromkeys(filter(None, re.split(r"[,;\s]+", addresses))))
    roster.administer(desk, passphrase, FirmAddressed(Firm(firm.strip(), listed, party_id.strip())))
