"""Setting up a desk, and the keys of its administrator and its officials."""

from collections.abc import Iterable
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
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Refused(f"The desk's folder {folder} cannot be made: {error.strerror}.") from error
    take_place(folder)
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


def check_administrator(desk: Desk, passphrase: str) -> str:
    """Gives the name to log the act under."""
    desk.refresh()
    keys.unlock(authority_of(desk), passphrase)
    return desk.settings.administrator


def _serving(desk: Desk, name: str) -> Official:
    official = desk.refresh().official(name)
    if official.retired:
        raise Refused(f"{official.name} has retired. A new key from the administrator reinstates them.")
    return official


def check_official(desk: Desk, name: str, passphrase: str, role: OfficialRole) -> Official:
    official = _serving(desk, name)
    if official.role != role:
        raise Refused(f"{official.name} is enrolled for {ROLES[official.role]}, not as {ROLES[role]}.")
    keys.unlock(key_of(desk, official), passphrase)
    return official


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
    key = keys.issue_key(
        authority_of(desk), admin_passphrase, name, certificate_role(role, floor), passphrase, desk.now()
    )
    official = Official(name, role, floor, key.certificate_pem.decode(), _distinct(firms))
    desk.change(desk.settings.administrator, Enrolled(official), {secret_of(name): key.locked})
    return official


def set_ties(desk: Desk, admin_passphrase: str, official: Official, firms: Iterable[str]) -> None:
    """`official` is as they were shown, so that a tie added elsewhere meanwhile is not dropped unseen."""
    desk.change(check_administrator(desk, admin_passphrase), changes.TiesChanged(official, _distinct(firms)))


def change_administrator_passphrase(desk: Desk, old: str, new: str) -> None:
    key = keys.change_passphrase(authority_of(desk), old, new)
    change = changes.AdministratorPassphraseChanged()
    desk.change(desk.refresh().administrator, change, {AUTHORITY_SECRET: key.locked})


def change_passphrase(desk: Desk, name: str, old: str, new: str) -> None:
    official = _serving(desk, name)
    key = keys.change_passphrase(key_of(desk, official), old, new)
    desk.change(official.name, changes.PassphraseChanged(official), {secret_of(name): key.locked})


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
    role, floor = role or before.role, floor or before.floor
    key = keys.issue_key(
        authority_of(desk),
        admin_passphrase,
        before.name,
        certificate_role(role, floor),
        passphrase,
        desk.now(),
    )
    official = replace(
        before, role=role, floor=floor, certificate=key.certificate_pem.decode(), retired=False
    )
    change = changes.KeyReplaced(before, official)
    desk.change(desk.settings.administrator, change, {secret_of(name): key.locked})
    return official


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
    administrator = check_administrator(desk, admin_passphrase)
    key = keys.import_pkcs12(pkcs12, its_password, passphrase, vault.cost_of(authority_of(desk).locked))
    for certificate in key.chain:
        if (end := certificate.not_valid_after_utc) < eastern(desk.now()):
            raise Refused(f"The certificate of {certificates.name_of(certificate)} expired on {end.date()}.")
    before = desk.settings.officials.get(name_key(key.name))
    known = before or Official(" ".join(key.name.split()), "floor-official", "options", "")
    official = Official(
        known.name, role or known.role, floor or known.floor, key.certificate_pem.decode(), known.firms
    )
    made: list[Change] = [changes.KeyReplaced(before, official) if before else Enrolled(official)]
    if key.root_pem not in desk.settings.roots:
        issuer = certificates.name_of(key.chain[-1])
        made.insert(0, changes.RootTrusted(issuer, keys.fingerprint(key.root_pem), key.root_pem.decode()))
    desk.change_together(administrator, made, {secret_of(official.name): key.locked})
    desk.publish_root()
    return official


def retire(desk: Desk, admin_passphrase: str, name: str) -> None:
    """Their key is removed. Their certificate stays in the log, so what they signed still verifies."""
    change = changes.Retired(_serving(desk, name))
    desk.change(check_administrator(desk, admin_passphrase), change, {secret_of(name): None})
