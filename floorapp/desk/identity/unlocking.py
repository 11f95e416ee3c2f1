"""Proving who one is: unlocking a key, and signing in for a shift. Wrong guesses are logged and slowed."""

import hashlib
import platform
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import sleep

from floorapp.cases.log.acts import Act
from floorapp.cases.spelling import from_json, to_json
from floorapp.desk.desk import Desk
from floorapp.desk.proof.access import ACCESS_LOG, SignedIn, SignedOut, WrongGuess
from floorapp.desk.proof.keyring import AUTHORITY_SECRET, secret_of
from floorapp.desk.settings import AUTOMATIC, Official
from floorapp.errors import BadInput, Refused
from floorapp.market.times import MINUTE, SECOND, Instant
from floorapp.records import keys
from floorapp.store.entries import Draft, Unreachable

_ADMINISTRATOR = "the administrator"
_FREE_GUESSES = 3
_REMEMBERED = 15 * MINUTE
_LONGEST_WAIT = (
    30  # seconds. Nobody is locked out: anyone could do that to an official whose clock is running
)
_READ_BACK = 500  # entries


def _stored_key(desk: Desk, certificate: str, secret: str, whose: str) -> keys.Key:
    for _ in range(2):  # a second time, in case its passphrase was changed just now
        locked = desk.store.secret(secret)
        desk.refresh()
        if isinstance(locked, bytes) and hashlib.sha256(locked).hexdigest() == desk.log.secrets.get(secret):
            return keys.Key(certificate.encode(), locked)
    if locked is None:
        raise Refused(f"The store has no key for {whose}.")
    raise Refused(f"The stored key of {whose} is not the one that the desk's log names. Run an audit.")


def authority_of(desk: Desk) -> keys.Key:
    return _stored_key(desk, desk.settings.root, AUTHORITY_SECRET, "the desk's authority")


def key_of(desk: Desk, official: Official) -> keys.Key:
    if official.token and not official.retired:
        return keys.Key(official.certificate.encode(), b"", official.token)
    return _stored_key(desk, official.certificate, secret_of(official.name), official.name)


def unlock(desk: Desk, official: Official, passphrase: str) -> keys.Unlocked:
    """The key signs the official's acts for as long as the caller keeps it."""
    return _unlock(desk, key_of(desk, official), official.name, passphrase)


def unlock_administrator(desk: Desk, passphrase: str) -> keys.Unlocked:
    return _unlock(desk, authority_of(desk), _ADMINISTRATOR, passphrase)


@contextmanager
def holding(desk: Desk, key: keys.Unlocked) -> Iterator[keys.Unlocked]:
    try:
        yield key
    finally:
        desk.keyring.take_back(key)


def _unlock(desk: Desk, key: keys.Key, whose: str, passphrase: str) -> keys.Unlocked:
    if not desk.guarded:
        return desk.keyring.lend(keys.unlock(key, passphrase))
    guesses = _wrong_guesses(desk, whose)
    if wait := _wait_after(len(guesses)):
        sleep(max(0, min(wait, wait - (desk.now() - guesses[-1]) / SECOND)))
    try:
        return desk.keyring.lend(keys.unlock(key, passphrase))
    except keys.WrongPassphrase as wrong:
        _log(desk, AUTOMATIC, WrongGuess(whose, _workstation()))
        if wait := _wait_after(len(guesses) + 1):
            raise keys.WrongPassphrase(f"{wrong} The next try is held for {wait} seconds.") from None
        raise


def _wait_after(guesses: int) -> int:
    return 0 if guesses < _FREE_GUESSES else min(2 << (guesses - _FREE_GUESSES), _LONGEST_WAIT)


def _wrong_guesses(desk: Desk, whose: str) -> list[Instant]:
    """When the recent ones were made, at any workstation."""
    times = []
    for entry in (one.entry for one in desk.store.sealed(ACCESS_LOG, newest=_READ_BACK)):
        with suppress(BadInput):  # what cannot be read is the audit's to report
            recent = entry.kind == WrongGuess.kind and desk.now() - entry.time < _REMEMBERED
            if recent and from_json(WrongGuess, entry.body).whose == whose:
                times.append(entry.time)
    return times


def _workstation() -> str:
    return platform.node() or "a workstation"


def _log(desk: Desk, actor: str, act: Act) -> None:
    with suppress(Refused):  # a full disk must not keep an official from their cases
        desk.store.append(ACCESS_LOG, None, actor, [Draft(act.kind, to_json(act))])


def serving(desk: Desk, name: str) -> Official:
    official = desk.refresh().official(name)
    if official.retired:
        raise Refused(f"{official.name} has retired. A new key from the administrator reinstates them.")
    return official


def sign_in(desk: Desk, name: str | None, passphrase: str) -> None:
    """Begins or resumes the shift of an official, or with None of the administrator. Any other ends."""
    try:
        key = (
            unlock(desk, serving(desk, name), passphrase) if name else unlock_administrator(desk, passphrase)
        )
    except Unreachable:
        if not desk.keyring.shift or desk.signed_in != (name or desk.settings.administrator):
            raise
        sleep(_wait_after(_FREE_GUESSES))  # a wrong guess cannot be logged, so every guess is slowed
        keys.unlock(desk.keyring.shift.key, passphrase)
        desk.keyring.locked = False
        return
    if earlier := desk.keyring.shift:
        if earlier.key.certificate_pem != key.key.certificate_pem:
            sign_out(desk)
        desk.keyring.take_back(earlier)
    desk.keyring.shift, desk.keyring.locked = key, False
    _log(desk, desk.signed_in or "", SignedIn(_workstation()))


def sign_out(desk: Desk) -> None:
    if name := desk.signed_in:
        _log(desk, AUTOMATIC if desk.keyring.locked else name, SignedOut(name, _workstation()))
    if desk.keyring.shift:
        desk.keyring.take_back(desk.keyring.shift)
    desk.keyring.shift = None
