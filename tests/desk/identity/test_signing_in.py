import pytest

from floorapp.cases.log import acts
from floorapp.desk.admin.auditing import audit
from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster, unlocking
from floorapp.desk.identity.passphrases import weakness
from floorapp.desk.ruling import casework
from floorapp.desk.settings import AUTOMATIC
from floorapp.errors import BadInput, Refused
from floorapp.market.times import MINUTE, SECOND
from tests.desks import ADMIN, OFFICIALS, new_desk, open_case, passphrase
from tests.guarded import guarded_desk, sign_in

A, B, C = OFFICIALS
SAMPLE = "phlx-2004/customer-is-busted"


@pytest.fixture
def desk(home, cheap_scrypt):
    with guarded_desk(home) as desk:
        yield desk


def note(desk, actor):
    worked = casework.load(desk, "PHLX-2004-000001")
    casework.record(desk, worked, actor, acts.Noted("A synthetic note."))


def test_nothing_is_written_until_its_actor_signs_in(desk):
    assert not desk.can_act
    with pytest.raises(Refused, match="Official A is not signed in"):
        open_case(desk, SAMPLE)
    sign_in(desk, A)
    open_case(desk, SAMPLE)
    note(desk, AUTOMATIC)
    for other, refusal in [
        (B, "not signed in"),
        ("Administrator", "not signed in"),
        ("Nobody", "has no key"),
    ]:
        with pytest.raises(Refused, match=refusal):
            note(desk, other)
    sign_in(desk, B)
    with pytest.raises(Refused, match="Official A is not signed in"):
        note(desk, A)
    unlocking.sign_out(desk)
    with pytest.raises(Refused, match="Nobody is signed in"):
        note(desk, AUTOMATIC)
    logged = [(one.entry.actor, one.entry.kind, one.standing) for one in desk.judged("access")]
    assert logged == [
        (name, kind, "authenticated") for name in (A, B) for kind in ("signed-in", "signed-out")
    ]


def test_locked_shift_signs_only_what_the_program_does(desk):
    sign_in(desk, A)
    open_case(desk, SAMPLE)
    desk.keyring.locked = True
    note(desk, AUTOMATIC)
    with pytest.raises(Refused, match="not signed in"):
        note(desk, A)
    sign_in(desk, A)
    note(desk, A)
    assert audit(desk.folder, desk.store).problems == ()


def test_key_unlocked_for_one_act_is_not_kept(desk):
    sign_in(desk, A)
    open_case(desk, SAMPLE)
    key = roster.unlock(desk, desk.settings.official(B), passphrase(B))
    note(desk, B)
    del key
    with pytest.raises(Refused, match="Official B is not signed in"):
        note(desk, B)


def test_shift_ends_when_another_workstation_retires_its_official(desk):
    sign_in(desk, A)
    open_case(desk, SAMPLE)
    worked = casework.load(desk, "PHLX-2004-000001")
    with Desk.open(desk.folder, desk.clock) as other:
        roster.retire(other, ADMIN, A)
    with pytest.raises(Refused, match="has no key"):
        casework.record(desk, worked, A, acts.Noted("Too late."))
    assert (desk.signed_in, audit(desk.folder, desk.store).problems) == (None, ())


def test_administrator_who_is_also_an_official_has_two_keys(desk):
    roster.enrol(desk, ADMIN, "Administrator", "their own")
    unlocking.sign_in(desk, "Administrator", "their own")
    casework.remember_member(desk, "Administrator", "Firm A")
    roster.retire(desk, ADMIN, C)
    assert audit(desk.folder, desk.store).problems == ()
    with pytest.raises(BadInput, match="the program itself"):
        roster.enrol(desk, ADMIN, "floorapp", "new")


def test_wrong_guesses_are_logged_and_slowed_at_every_workstation(desk, waits):
    for _ in range(8):
        with Desk.open(desk.folder, desk.clock) as fresh, pytest.raises(Refused, match="is wrong") as refusal:
            unlocking.sign_in(fresh, A, "guess")
    assert (waits, "held for 30 seconds" in str(refusal.value)) == ([2, 4, 8, 16, 30], True)
    assert 'guess"' not in "".join(one.body for one in desk.store.entries("access"))
    audited = audit(desk.folder, desk.store)
    assert (audited.problems, audited.unauthenticated_spans()) == ((), {"access": "entries 1 to 8"})
    waits.clear()
    sign_in(desk, B)
    desk.clock.advance(20 * SECOND)
    sign_in(desk, A)
    desk.clock.advance(15 * MINUTE)
    sign_in(desk, A)
    assert waits == [10]


def test_desk_that_guards_nothing_needs_no_sign_in_and_still_signs(home):
    new_desk(home).close()
    with Desk.open(home) as desk:
        casework.remember_member(desk, A, "Firm A")
        assert (desk.guarded, desk.log.judged[-1].standing) == (False, "authenticated")


@pytest.mark.parametrize(
    "weak", ["x7#kQ", "password12345", "aaaaaaaaaaaaaaaa", "qwertyuiop123", "Okonkwo Okonkwo"]
)
def test_weak_passphrase(weak):
    assert "is weak" in weakness(weak, "Official Okonkwo")


@pytest.mark.parametrize(
    "strong",
    ["pewter lantern orchard vex", "灯籠と果樹園と錫の杯は青い夜", "vex, " * 3 + "pewter lantern " * 9],
)
def test_strong_passphrase(strong):
    assert weakness(strong, "Official A") == ""
