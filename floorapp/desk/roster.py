"""Setting up a desk, enrolling its officials, and unlocking their keys."""

from collections.abc import Iterable
from pathlib import Path

from floorapp.cases.answers import exchange_code
from floorapp.cases.ruling import Floor
from floorapp.desk.desk import ROOT_FILE, Desk, open_store
from floorapp.desk.settings import ROLES, Enrolled, Mark, Official, OfficialRole, SetUp, name_key
from floorapp.errors import BadInput, Refused
from floorapp.files import write_whole
from floorapp.market.clock import Clock, WallClock
from floorapp.records import keys
from floorapp.records.vault import Cost

AUTHORITY_SECRET = "authority"


def secret_of(name: str) -> str:
    return f"official:{name_key(name)}"


def certificate_role(role: OfficialRole, floor: Floor) -> str:
    """What a certificate says of its holder. `verify` reads it, so it is a stored format."""
    return f"{ROLES[role]}, {floor}"


def set_up(
    folder: Path,
    exchange: str,
    administrator: str,
    passphrase: str,
    clock: Clock | None = None,
    mark: Mark = "",
    cost: Cost = Cost.STRONG,
) -> Desk:
    """A marked desk guards nothing, so its keys are made cheap to unlock."""
    code, clock = exchange_code(exchange), clock or WallClock()
    name = f"{code} {mark}".strip()
    authority = keys.create_authority(name, passphrase, clock.now(), Cost.QUICK if mark else cost)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Refused(f"The desk's folder {folder} cannot be made: {error.strerror}.") from error
    desk = Desk(folder, open_store(folder, clock), clock)
    try:
        if desk.settings.exchange:
            raise Refused(
                f"A desk for {desk.settings.exchange} is already set up in {folder}. It is unchanged."
            )
        administrator = administrator.strip() or "Administrator"
        change = SetUp(code, administrator, authority.certificate_pem.decode(), mark)
        desk.change(administrator, change, {AUTHORITY_SECRET: authority.locked})
        write_whole(folder / ROOT_FILE, authority.certificate_pem)
    except BaseException:
        desk.close()
        raise
    return desk


def _stored_key(desk: Desk, certificate: str, secret: str, whose: str) -> keys.Key:
    locked = desk.store.secret(secret)
    if locked is None:
        raise Refused(f"The store has no key for {whose}.")
    return keys.Key(certificate.encode(), locked)


def authority_of(desk: Desk) -> keys.Key:
    return _stored_key(desk, desk.settings.root, AUTHORITY_SECRET, "the desk's authority")


def key_of(desk: Desk, official: Official) -> keys.Key:
    return _stored_key(desk, official.certificate, secret_of(official.name), official.name)


def enrol(
    desk: Desk,
    admin_passphrase: str,
    name: str,
    passphrase: str,
    role: OfficialRole = "floor-official",
    floor: Floor = "options",
    firms: Iterable[str] = (),
) -> Official:
    name = " ".join(name.split())
    if not name:
        raise BadInput("Give the official's name.")
    if name_key(name) in desk.refresh().officials:
        raise Refused(f'"{name}" is already enrolled at this desk.')
    key = keys.issue_key(
        authority_of(desk), admin_passphrase, name, certificate_role(role, floor), passphrase, desk.now()
    )
    official = Official(name, role, floor, key.certificate_pem.decode(), tuple(firms))
    desk.change(desk.settings.administrator, Enrolled(official), {secret_of(name): key.locked})
    return official
