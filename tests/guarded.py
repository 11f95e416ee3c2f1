"""A desk that needs a sign-in, as a real one does, and a forger who can write to its store."""

import shutil
from functools import partial
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

from floorapp.cases.spelling import to_json
from floorapp.desk.desk import existing_store
from floorapp.desk.identity import roster, unlocking
from floorapp.desk.proof.signatures import signature_by
from floorapp.market.clock import ManualClock
from floorapp.market.times import parse_time
from floorapp.records import vault
from floorapp.store.entries import Draft
from tests.desks import ADMIN, OFFICIALS, passphrase

FORMATS = Path(__file__).parent / "formats"


@pytest.fixture
def waits(monkeypatch):
    """The seconds for which guesses were held. They are not really waited."""
    waited = []
    monkeypatch.setattr(unlocking, "sleep", waited.append)
    return waited


@pytest.fixture
def cheap_scrypt(monkeypatch):
    monkeypatch.setattr(vault, "Scrypt", lambda **given: Scrypt(**given | {"n": min(given["n"], 1024)}))


def guarded_desk(folder, now="2004-06-10 10:17:00"):
    """Nobody is signed in. Use it with `cheap_scrypt`."""
    desk = roster.set_up(folder, "PHLX", "Administrator", ADMIN, ManualClock(parse_time(now)))
    for name in OFFICIALS:
        roster.enrol(desk, ADMIN, name, passphrase(name))
    return desk


def sign_in(desk, name):
    unlocking.sign_in(desk, name, passphrase(name))


def released_desk(folder):
    """A copy of a desk that the first release made. Its second case is open."""
    return shutil.copytree(FORMATS / "desk-1", folder)


def forge(desk, log, actor, act, key=None, secrets=None):
    """Appends a well-formed entry behind the desk's back, signed with `key` if there is one."""
    with existing_store(desk.folder, desk.clock) as store:
        if key:
            store.sign = partial(signature_by, key)
        store.append(log, None, actor, [Draft(act.kind, to_json(act))], secrets=secrets)
