"""Whatever someone who can write to the store puts there, the audit finds, and no workstation obeys."""

import shutil
from dataclasses import replace

import pytest

from floorapp.cases.log import acts
from floorapp.desk.admin import administration
from floorapp.desk.admin.auditing import audit
from floorapp.desk.changes import floor, identity
from floorapp.desk.desk import Desk, existing_store
from floorapp.desk.identity import roster
from floorapp.desk.proof.keyring import secret_of
from floorapp.desk.ruling import casework
from floorapp.desk.settings import AUTOMATIC, Enrolled, Official
from floorapp.desk.workstation import Workstation, write_workstation
from floorapp.errors import Refused
from floorapp.market.clock import ManualClock
from floorapp.records import keys
from floorapp.rules.request import Declaration
from floorapp.store.entries import Draft
from floorapp.store.store import Store
from tests.desks import ADMIN, OFFICIALS, passphrase, sign
from tests.guarded import forge, guarded_desk, released_desk, sign_in
from tests.harness.work import steps
from tests.store.acts import outside_sql, tamper

A, B, C = OFFICIALS
CASE = "PHLX-2004-000001"
NOTE = acts.Noted("The buyer agreed to a bust.")

pytestmark = pytest.mark.usefixtures("cheap_scrypt")


@pytest.fixture
def desk(home, request):
    """Official A is signed in, and has a case ready to sign."""
    if getattr(request, "param", "") == "postgres":
        write_workstation(home, Workstation(store=request.getfixturevalue("postgres_url")))
    with guarded_desk(home) as desk:
        sign_in(desk, A)
        worked = None
        for step in list(steps(desk).values())[:4]:
            worked = step(worked)
        assert findings(desk) == ""
        yield desk


on_either_store = pytest.mark.parametrize("desk", ["sqlite", "postgres"], indirect=True)


def its_case(desk):
    """A server dates it, and so numbers it, by its own clock."""
    return next(desk.store.summaries()).number


def findings(desk):
    with existing_store(desk.folder, desk.clock) as store:
        return "\n".join(audit(desk.folder, store).problems)


def key_of(desk, name):
    return keys.unlock(roster.key_of(desk, desk.settings.official(name)), passphrase(name))


def stranger(desk):
    """A root of the forger's own, under the same names as the desk's, and a key for Official A from it."""
    root = keys.create_authority("PHLX", "x", desk.now(), keys.Cost.QUICK)
    own = keys.issue_key(root, "x", A, "Floor Official, options", "x", desk.now())
    return keys.unlock(root, "x"), keys.unlock(own, "x")


@on_either_store
def test_honest_work_is_all_authenticated(desk):
    sign(desk, casework.load(desk, its_case(desk)), A, B)
    audited = audit(desk.folder, desk.store)
    assert (audited.problems, audited.unauthenticated) == ((), {})
    assert (audited.authenticated, audited.keys, audited.cases) == (audited.entries, 4, 1)


@on_either_store
def test_unsigned_entry_under_an_officials_name(desk):
    case = its_case(desk)
    forge(desk, case, B, NOTE)
    assert findings(desk).startswith(f"{case}: Entry 5, under the name {B}, is not signed")
    with pytest.raises(Refused, match="holds a forged entry"):
        sign(desk, casework.load(desk, case), A, B)


@pytest.mark.parametrize("signer", ["a colleague", "a stranger", "the administrator"])
def test_entry_signed_by_someone_else(desk, signer):
    held = {"a colleague": key_of(desk, B), "a stranger": stranger(desk)[1]}
    forge(desk, CASE, A, NOTE, held.get(signer) or roster.unlock_administrator(desk, ADMIN))
    assert "Entry 5, under the name Official A, is not signed with a key that was allowed" in findings(desk)


def test_signature_copied_from_a_genuine_entry(desk):
    genuine = desk.store.sealed(CASE)[1]
    with existing_store(desk.folder, desk.clock) as store:
        store.sign = lambda _: genuine.signature
        store.append(CASE, None, A, [Draft(genuine.entry.kind, genuine.entry.body)])
    assert "Entry 5" in findings(desk)


def test_entry_signed_with_a_key_that_was_retired(desk):
    kept = key_of(desk, A)
    roster.retire(desk, ADMIN, A)
    assert findings(desk) == ""  # what it signed before stays valid
    forge(desk, CASE, A, NOTE, kept)
    assert "Entry 5" in findings(desk)


@on_either_store
def test_signature_stripped_from_an_entry(desk):
    tamper(desk.store, f"UPDATE entries SET signature = '' WHERE log = '{its_case(desk)}' AND number = 2")
    assert "Entry 2, under the name Official A, is not signed" in findings(desk)


@pytest.mark.parametrize("actor", [AUTOMATIC, "Nobody"])
def test_whole_case_that_nobody_signed(desk, actor):
    forge(desk, "PHLX-2004-000002", actor, casework.load(desk, CASE).case.log[0].act)
    assert "PHLX-2004-000002: Entry 1" in findings(desk)


@pytest.mark.parametrize("signer", ["nobody", "an official", "another root"])
@pytest.mark.parametrize("actor", ["Administrator", A, AUTOMATIC])
def test_change_that_does_not_trace_to_the_root_is_neither_obeyed_nor_passed(desk, signer, actor):
    root, own = stranger(desk)
    key = {"nobody": None, "an official": key_of(desk, A), "another root": root}[signer]
    before, published = desk.settings, (desk.folder / "root.pem").read_bytes()
    forged = [
        floor.ReviewMinutesSet(1),
        identity.RootTrusted("PHLX", keys.fingerprint(root.key), root.key.certificate_pem.decode()),
        Enrolled(Official("Official Z", "floor-official", "options", own.key.certificate_pem.decode())),
        identity.SigningBegan(),
    ]
    for change in forged:
        forge(desk, "desk", actor, change, key)
    with Desk.open(desk.folder, desk.clock) as opened_later:
        assert desk.refresh() == opened_later.settings == before
    assert (desk.folder / "root.pem").read_bytes() == published
    assert findings(desk).count("It is not obeyed.") == len(forged)
    administration.set_review_minutes(desk, ADMIN, 20)
    assert desk.settings.dispute_review_minutes == 20
    assert [one.body for one in desk.entries_of([floor.ReviewMinutesSet.kind])] == ['{"minutes":20}']


def test_halt_declared_by_one_who_may_not(desk):
    roster.rekey(desk, ADMIN, B, passphrase(B), "panel")
    forge(desk, "desk", B, floor.Declared(Declaration("halt", desk.now()), "News"), key_of(desk, B))
    assert (desk.refresh().declarations, "It is not obeyed." in findings(desk)) == ((), True)


def test_unsigned_entry_of_an_unknown_kind_does_not_close_the_desk_but_a_genuine_one_asks_for_an_upgrade(
    desk,
):
    with existing_store(desk.folder) as store:
        store.append("desk", None, "Administrator", [Draft("from-the-future", "{}")])
    Desk.open(desk.folder).close()
    with roster.as_administrator(desk, ADMIN) as administrator:
        desk.store.append("desk", None, administrator, [Draft("from-the-future", "{}")])
    with pytest.raises(Refused, match="newer Floorapp"):
        Desk.open(desk.folder)


def test_act_hidden_among_the_entries_that_need_no_signature(desk):
    record = sign(desk, casework.load(desk, CASE), A, B).case.signed.record
    for log in ("access", f"timestamps/{record}"):
        forge(desk, log, AUTOMATIC, NOTE)
        assert log in findings(desk)


def test_store_swapped_for_a_sound_one_under_another_root(desk, tmp_path):
    desk.close()
    guarded_desk(tmp_path / "other").close()
    for name in ("store.sqlite", "store.head", "root.pem"):
        shutil.copy(tmp_path / "other" / name, desk.folder)
    with pytest.raises(Refused, match="does not begin as it did"):
        Desk.open(desk.folder)
    assert "does not begin as it did" in findings(desk)


@on_either_store
def test_key_removed_or_added(desk):
    outside_sql(desk.store, f"UPDATE secrets SET name = 'official:z' WHERE name = '{secret_of(B)}'")
    assert findings(desk).splitlines() == [
        'The stored keys: "official:official b" was removed.',
        'The stored keys: "official:z" was put there by no signed entry.',
    ]


def test_key_swapped_for_its_copy_under_an_old_passphrase(desk):
    old = desk.store.secret(secret_of(B))
    roster.change_passphrase(desk, B, passphrase(B), "new")
    assert findings(desk) == ""
    outside_sql(desk.store, f"UPDATE secrets SET content = x'{old.hex()}' WHERE name = '{secret_of(B)}'")
    forge(desk, "desk", AUTOMATIC, floor.Restored("cover.zip", 1), secrets={secret_of(B): old})
    forge(
        desk,
        "desk",
        A,
        identity.PassphraseChanged(desk.settings.official(A)),
        key_of(desk, A),
        {secret_of(B): old},
    )
    assert "swapped for an older copy" in findings(desk)
    with pytest.raises(Refused, match="not the one that the desk's log names"):
        sign_in(desk, B)


def test_old_entries_stay_valid_and_a_new_unsigned_one_does_not_pass_for_old(home):
    with Desk.open(released_desk(home)) as desk:
        audited = audit(home, desk.store)
        assert (audited.problems, audited.authenticated) == ((), 0)
        assert sum(map(len, audited.unauthenticated.values())) == audited.entries
        desk.store.clock = desk.clock = ManualClock(
            desk.store.entries(CASE)[0].time
        )  # dated among the old ones
        forge(desk, "PHLX-2004-000002", A, NOTE)
        forge(desk, "desk", AUTOMATIC, identity.SigningBegan())  # as if signing began only now
        assert findings(desk).count("is too new to be one of the old entries") == 2


def rebuild(desk, folder, reword):
    """The same logs in a new store with sound chains, and an anchor to match: all that its owner can do."""
    with Store.sqlite(folder / "store.sqlite", desk.clock) as forged:
        logs = [one for log in desk.store.logs() for one in desk.store.sealed(log)]
        for old in sorted(logs, key=lambda one: one.position):
            entry = reword(old.entry)
            forged.clock, forged.sign = ManualClock(entry.time), lambda _, old=old: old.signature
            forged.append(entry.log, None, entry.actor, [Draft(entry.kind, entry.body)])
        with desk.store.database.connected() as connection:
            blobs = connection.exec_driver_sql("SELECT content FROM blobs").scalars().all()
        forged.append("timestamps/0", None, AUTOMATIC, [Draft("none", "{}")], blobs)
        shutil.copy(desk.folder / "desk.pin", folder)
        return "\n".join(audit(folder, forged).problems)


def test_old_entry_rewritten_with_sound_chains_is_given_away_by_the_pin(home, tmp_path):
    with Desk.open(released_desk(home)) as desk:
        found = rebuild(
            desk,
            tmp_path,
            lambda entry: replace(entry, actor=C) if entry.log == "PHLX-2004-000002" else entry,
        )
    assert "the old entries are not those that" in found


def test_log_rewritten_with_sound_chains_is_given_away_by_its_signatures_and_its_record(desk, tmp_path):
    sign(desk, casework.load(desk, CASE), A, B)
    found = rebuild(
        desk, tmp_path, lambda entry: replace(entry, body=entry.body.replace("A synthetic", "A forged"))
    )
    assert f"{CASE}: Entry 2, under the name Official A, is not signed with a key" in found
    assert "differs from the copy that was signed" in found
