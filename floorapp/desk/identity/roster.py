"""Setting up a desk, and the keys of its administrator and its officials."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from floorapp.cases.answers import exchange_code
from floorapp.cases.ruling import Floor
from floorapp.cases.spelling import to_json
from floorapp.desk.changes import identity as changes
from floorapp.desk.desk import Desk, open_store
from floorapp.desk.identity.unlocking import authority_of as authority_of
from floorapp.desk.identity.unlocking import holding, serving
from floorapp.desk.identity.unlocking import key_of as key_of
from floorapp.desk.identity.unlocking import unlock as unlock
from floorapp.desk.identity.unlocking import unlock_administrator as unlock_administrator
from floorapp.desk.proof.keyring import AUTHORITY_SECRET, open_secret, secret_of
from floorapp.desk.proof.pin import PIN_FILE, ROOT_FILE
from floorapp.desk.proof.signatures import fingerprint, signature_by
from floorapp.desk.replacing import take_place
from floorapp.desk.settings import (
    AUTOMATIC,
    DESK_LOG,
    ROLES,
    Change,
    Enrolled,
    Mark,
    Official,
    OfficialRole,
    SetUp,
    name_key,
)
from floorapp.errors import BadInput, Refused
from floorapp.market.clock import Clock, WallClock
from floorapp.market.times import Instant, eastern
from floorapp.records import certificates, keys, vault
from floorapp.records.revocation import issue_crl
from floorapp.records.tokens import Token
from floorapp.records.vault import Cost
from floorapp.store.entries import Draft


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
    """A marked desk, like any whose keys are cheap to unlock, guards nothing and needs no sign-in."""
    code, clock, cost = exchange_code(exchange), clock or WallClock(), Cost.QUICK if mark else cost
    name = _person(administrator.strip() or "Administrator")
    authority = keys.create_authority(f"{code} {mark}".strip(), passphrase, clock.now(), cost)
    key, root = keys.unlock(authority, passphrase), authority.certificate_pem.decode()
    secrets = {AUTHORITY_SECRET: authority.locked} | (
        {open_secret(root): key.pkcs8} if cost is Cost.QUICK else {}
    )
    first = (SetUp(code, name, root, mark), _revocations(key, {}, clock.now()), changes.SigningBegan())
    take_place(folder)
    with open_store(folder, clock) as store:
        if store.entries(DESK_LOG):
            raise Refused(f"A desk is already set up in {folder}. It is unchanged.")
        for stale in (PIN_FILE, ROOT_FILE):
            (folder / stale).unlink(missing_ok=True)
        store.sign = lambda sealed: signature_by(key, sealed)
        store.append(DESK_LOG, 0, name, [Draft(one.kind, to_json(one)) for one in first], secrets=secrets)
    return Desk.open(folder, clock)


def _person(name: str) -> str:
    if not name.split():
        raise BadInput("Give the official's name.")
    if name_key(name) == name_key(AUTOMATIC):
        raise BadInput(f'The log gives the name "{AUTOMATIC}" to the program itself. Choose another.')
    return " ".join(name.split())


@contextmanager
def _authority(desk: Desk, passphrase: str) -> Iterator[keys.Unlocked]:
    with holding(desk, unlock_administrator(desk, passphrase)) as authority:
        if not desk.settings.crl:  # a desk from before there was one
            desk.change(desk.settings.administrator, _revocations(authority, _retired(desk), desk.now()))
        yield authority


@contextmanager
def as_administrator(desk: Desk, passphrase: str) -> Iterator[str]:
    """Gives the name to log acts under. They are signed with the root's key."""
    with _authority(desk, passphrase):
        yield desk.settings.administrator


def administer(
    desk: Desk, passphrase: str, *made: Change, secrets: Mapping[str, bytes | None] | None = None
) -> None:
    with as_administrator(desk, passphrase) as administrator:
        desk.change(administrator, *made, secrets=secrets)


@contextmanager
def as_official(desk: Desk, name: str, passphrase: str, role: OfficialRole) -> Iterator[str]:
    official = serving(desk, name)
    if official.role != role:
        raise Refused(f"{official.name} is enrolled for {ROLES[official.role]}, not as {ROLES[role]}.")
    with holding(desk, unlock(desk, official, passphrase)):
        yield official.name


def _retired(desk: Desk, *coming: Change) -> dict[str, Instant]:
    """When each certificate that is no longer in use was retired or replaced."""
    retired = {}
    done = [(entry.time, change) for entry, change in desk.history]
    for time, change in (*done, *((desk.now(), change) for change in coming)):
        if isinstance(change, changes.Retired | changes.KeyReplaced) and not change.before.retired:
            retired[change.before.certificate] = time
        if isinstance(change, changes.KeyReplaced):
            retired.pop(change.official.certificate, None)
    return retired


def _revocations(authority: keys.Unlocked, retired: Mapping[str, Instant], now: Instant) -> Change:
    return changes.RevocationsListed(
        tuple(map(fingerprint, retired)), issue_crl(authority, retired, now).decode()
    )


def _change_keys(
    desk: Desk, authority: keys.Unlocked, made: list[Change], secrets: Mapping[str, bytes | None]
) -> None:
    """A key that the changes put out of use is revoked in the same act."""
    retired = _retired(desk, *made)
    if len(retired) != len(desk.settings.revoked):
        made = [*made, _revocations(authority, retired, desk.now())]
    desk.change(desk.settings.administrator, *made, secrets=secrets)


def _give_key(
    desk: Desk, authority: keys.Unlocked, official: Official, key: keys.Key, passphrase: str
) -> Official:
    """Enrols the official or replaces their key, and trusts its root."""
    settings, certificate = desk.settings, key.certificate_pem.decode()
    if fingerprint(certificate) in settings.revoked:
        raise Refused(f"This certificate of {official.name} was revoked here. Ask its issuer for a new one.")
    for link in key.chain:
        if (end := link.not_valid_after_utc) < eastern(desk.now()):
            raise Refused(f"The certificate of {certificates.name_of(link)} expired on {end.date()}.")
    before = settings.officials.get(name_key(official.name))
    official = replace(official, certificate=certificate, retired=False, token=key.token)
    made: list[Change] = [changes.KeyReplaced(before, official) if before else Enrolled(official)]
    if (root := key.root_pem.decode()) not in (settings.root, *settings.trusted_roots):
        made.insert(0, changes.RootTrusted(certificates.name_of(key.chain[-1]), fingerprint(root), root))
    secrets = {secret_of(official.name): key.locked or None}
    if not desk.guarded and key.locked:
        secrets[open_secret(certificate)] = keys.unlock(key, passphrase).pkcs8
    _change_keys(desk, authority, made, secrets)
    return official


def _issue(
    desk: Desk, authority: keys.Unlocked, official: Official, passphrase: str, token: Token | None = None
) -> Official:
    role = certificate_role(official.role, official.floor)
    if token:
        key = keys.issue_on_token(authority, official.name, role, token, passphrase, desk.now())
    else:
        key = keys.issue(authority, official.name, role, passphrase, desk.now())
    return _give_key(desk, authority, official, key, passphrase)


def _known_or_new(desk: Desk, name: str, role: OfficialRole | None, floor: Floor | None) -> Official:
    known = desk.settings.officials.get(name_key(name)) or Official(
        _person(name), "floor-official", "options", ""
    )
    return replace(known, role=role or known.role, floor=floor or known.floor)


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
    official = Official(_person(name), role, floor, "", _distinct(firms))
    with _authority(desk, admin_passphrase) as authority:
        Enrolled(official).check(desk.settings)
        return _issue(desk, authority, official, passphrase)


def rekey(
    desk: Desk,
    admin_passphrase: str,
    name: str,
    passphrase: str,
    role: OfficialRole | None = None,
    floor: Floor | None = None,
) -> Official:
    """For a forgotten passphrase, a reinstatement, or a new role or floor, which the certificate states."""
    name = desk.refresh().official(name).name
    with _authority(desk, admin_passphrase) as authority:
        return _issue(desk, authority, _known_or_new(desk, name, role, floor), passphrase)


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
    with _authority(desk, admin_passphrase) as authority:
        key = keys.import_pkcs12(pkcs12, its_password, passphrase, vault.cost_of(authority.key.locked))
        return _give_key(desk, authority, _known_or_new(desk, key.name, role, floor), key, passphrase)


def use_token(
    desk: Desk,
    admin_passphrase: str,
    name: str,
    token: Token,
    pin: str,
    chain: bytes | None = None,
    role: OfficialRole | None = None,
    floor: Floor | None = None,
) -> Official:
    """Enrols or rekeys. The token makes a key, unless it has one under the exchange's own `chain`."""
    with _authority(desk, admin_passphrase) as authority:
        official = _known_or_new(desk, name, role, floor)
        if chain is None:
            return _issue(desk, authority, official, pin, token)
        key = keys.find_on_token(token, pin, chain)
        if name_key(key.name) != name_key(name):
            raise Refused(f'The certificate is that of "{key.name}". Enrol them under that name.')
        return _give_key(desk, authority, official, key, pin)


def retire(desk: Desk, admin_passphrase: str, name: str) -> None:
    """Their key is removed and revoked. What they signed until now still verifies."""
    change = changes.Retired(serving(desk, name))
    with _authority(desk, admin_passphrase) as authority:
        _change_keys(desk, authority, [change], {secret_of(name): None})


def set_ties(desk: Desk, admin_passphrase: str, official: Official, firms: Iterable[str]) -> None:
    """`official` is as they were shown, so that a tie added elsewhere meanwhile is not dropped unseen."""
    administer(desk, admin_passphrase, changes.TiesChanged(official, _distinct(firms)))


def change_administrator_passphrase(desk: Desk, old: str, new: str) -> None:
    with _authority(desk, old) as authority:
        secrets = {AUTHORITY_SECRET: keys.change_passphrase(authority, new).locked}
        desk.change(desk.settings.administrator, changes.AdministratorPassphraseChanged(), secrets=secrets)


def change_passphrase(desk: Desk, name: str, old: str, new: str) -> None:
    official = serving(desk, name)
    with holding(desk, unlock(desk, official, old)) as key:
        secrets = {secret_of(name): keys.change_passphrase(key, new).locked}
        desk.change(official.name, changes.PassphraseChanged(official), secrets=secrets)
