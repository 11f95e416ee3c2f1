"""Setting up a desk, and the keys of its administrator and its officials."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from floorapp.cases.answers import exchange_code
from floorapp.cases.ruling import Floor
from floorapp.desk import changes
from floorapp.desk.desk import ROOT_FILE, Desk, open_store
from floorapp.desk.replacing import take_place
from floorapp.desk.settings import ROLES, Change, Enrolled, Mark, Official, OfficialRole, SetUp, name_key
from floorapp.errors import BadInput, Refused
from floorapp.files import write_whole
from floorapp.market.clock import Clock, WallClock
from floorapp.market.times import eastern
from floorapp.records import certificates, keys, vault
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
    take_place(folder)
    desk = Desk(folder, open_store(folder, clock), clock)
    try:
        administrator = administrator.strip() or "Administrator"
        change = SetUp(code, administrator, authority.certificate_pem.decode(), mark)
        desk.change(administrator, change, secrets={AUTHORITY_SECRET: authority.locked})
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


def unlock(desk: Desk, official: Official, passphrase: str) -> keys.Unlocked:
    return keys.unlock(key_of(desk, official), passphrase)


def unlock_administrator(desk: Desk, passphrase: str) -> keys.Unlocked:
    desk.refresh()
    return keys.unlock(authority_of(desk), passphrase)


@contextmanager
def as_administrator(desk: Desk, passphrase: str) -> Iterator[str]:
    """Gives the name to log acts under."""
    unlock_administrator(desk, passphrase)
    yield desk.settings.administrator


def administer(
    desk: Desk, passphrase: str, *made: Change, secrets: Mapping[str, bytes | None] | None = None
) -> None:
    with as_administrator(desk, passphrase) as administrator:
        desk.change(administrator, *made, secrets=secrets)


def _serving(desk: Desk, name: str) -> Official:
    official = desk.refresh().official(name)
    if official.retired:
        raise Refused(f"{official.name} has retired. A new key from the administrator reinstates them.")
    return official


@contextmanager
def as_official(desk: Desk, name: str, passphrase: str, role: OfficialRole) -> Iterator[str]:
    official = _serving(desk, name)
    if official.role != role:
        raise Refused(f"{official.name} is enrolled for {ROLES[official.role]}, not as {ROLES[role]}.")
    unlock(desk, official, passphrase)
    yield official.name


def _distinct(firms: Iterable[str]) -> tuple[str, ...]:
    return tuple({name_key(firm): firm.strip() for firm in firms if firm.strip()}.values())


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
    return _issue(desk, admin_passphrase, Official(name, role, floor, "", _distinct(firms)), passphrase)


def _issue(desk: Desk, admin_passphrase: str, official: Official, passphrase: str) -> Official:
    role = certificate_role(official.role, official.floor)
    key = keys.issue_key(authority_of(desk), admin_passphrase, official.name, role, passphrase, desk.now())
    return _give_key(desk, official, key)


def _give_key(desk: Desk, official: Official, key: keys.Key, *first: Change) -> Official:
    before = desk.settings.officials.get(name_key(official.name))
    official = replace(official, certificate=key.certificate_pem.decode(), retired=False)
    change = changes.KeyReplaced(before, official) if before else Enrolled(official)
    desk.change(desk.settings.administrator, *first, change, secrets={secret_of(official.name): key.locked})
    return official


def set_ties(desk: Desk, admin_passphrase: str, official: Official, firms: Iterable[str]) -> None:
    """`official` is as they were shown, so that a tie added elsewhere meanwhile is not dropped unseen."""
    administer(desk, admin_passphrase, changes.TiesChanged(official, _distinct(firms)))


def change_administrator_passphrase(desk: Desk, old: str, new: str) -> None:
    key = keys.change_passphrase(authority_of(desk), old, new)
    change = changes.AdministratorPassphraseChanged()
    desk.change(desk.refresh().administrator, change, secrets={AUTHORITY_SECRET: key.locked})


def change_passphrase(desk: Desk, name: str, old: str, new: str) -> None:
    official = _serving(desk, name)
    key = keys.change_passphrase(key_of(desk, official), old, new)
    desk.change(official.name, changes.PassphraseChanged(official), secrets={secret_of(name): key.locked})


def rekey(
    desk: Desk,
    admin_passphrase: str,
    name: str,
    passphrase: str,
    role: OfficialRole | None = None,
    floor: Floor | None = None,
) -> Official:
    """For a forgotten passphrase, a reinstatement, or a new role or floor, which the certificate states."""
    before = desk.refresh().official(name)
    official = replace(before, role=role or before.role, floor=floor or before.floor)
    return _issue(desk, admin_passphrase, official, passphrase)


def import_certificate(
    desk: Desk,
    admin_passphrase: str,
    pkcs12: bytes,
    its_password: str,
    passphrase: str,
    role: OfficialRole | None = None,
    floor: Floor | None = None,
) -> Official:
    """Enrols the person whom the certificate names, or replaces their key, and trusts its root."""
    unlock_administrator(desk, admin_passphrase)
    key = keys.import_pkcs12(pkcs12, its_password, passphrase, vault.cost_of(authority_of(desk).locked))
    for certificate in key.chain:
        if (end := certificate.not_valid_after_utc) < eastern(desk.now()):
            raise Refused(f"The certificate of {certificates.name_of(certificate)} expired on {end.date()}.")
    newcomer = Official(" ".join(key.name.split()), "floor-official", "options", "")
    known = desk.settings.officials.get(name_key(key.name), newcomer)
    issuer = certificates.name_of(key.chain[-1])
    trust = changes.RootTrusted(issuer, keys.fingerprint(key.root_pem), key.root_pem.decode())
    first = [] if key.root_pem in desk.settings.roots else [trust]
    official = _give_key(
        desk, replace(known, role=role or known.role, floor=floor or known.floor), key, *first
    )
    desk.publish_root()
    return official


def retire(desk: Desk, admin_passphrase: str, name: str) -> None:
    """Their key is removed. Their certificate stays in the log, so what they signed still verifies."""
    administer(desk, admin_passphrase, changes.Retired(_serving(desk, name)), secrets={secret_of(name): None})
