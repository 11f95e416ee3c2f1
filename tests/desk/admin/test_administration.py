import shutil
from dataclasses import replace
from datetime import date, time
from pathlib import Path

import pytest

from floorapp.desk.admin import administration
from floorapp.desk.admin.auditing import audit
from floorapp.desk.archive.verifying import verify
from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.desk.proof.keyring import secret_of
from floorapp.desk.ruling import casework, signing
from floorapp.desk.settings import Member
from floorapp.desk.workstation import Workstation, read_workstation
from floorapp.errors import BadInput, Refused
from floorapp.market.times import MINUTE
from floorapp.rules.request import Declaration
from tests.desks import ADMIN, OFFICIALS, new_desk, open_case, passphrase, sign
from tests.harness.work import steps
from tests.records.outside import bundle, certify

A, B, C = OFFICIALS
HARMONIZED = "3-harmonized-adjust"  # undecided until the customer's limit is known


@pytest.fixture
def desk(home):
    with new_desk(home) as desk:
        yield desk


def ready_to_sign(desk):
    worked = None
    for step in list(steps(desk).values())[:4]:
        worked = step(worked)
    return worked


def test_nothing_is_administered_without_the_administrators_passphrase(desk):
    official = desk.settings.official(A)
    before = desk.store.cursor()
    for act, *arguments in [
        (administration.set_exchange, "CBOE", "Administrator"),
        (administration.set_review_minutes, 15),
        (administration.set_closure, date(2004, 6, 14)),
        (administration.set_class_close, "XYZ", time(16, 15)),
        (administration.set_idle_minutes, 5),
        (roster.enrol, "Official D", "new"),
        (roster.set_ties, official, ["Firm A"]),
        (roster.rekey, A, "new"),
        (roster.retire, A),
        (roster.import_certificate, b"", "", "new"),
        (roster.change_administrator_passphrase, "new"),
    ]:
        with pytest.raises(Refused, match="administrator's passphrase is wrong"):
            act(desk, passphrase(A), *arguments)
    assert desk.store.cursor() == before


def test_halt_busts_an_open_case_in_its_span_until_it_is_ended_or_withdrawn(desk):
    worked = open_case(desk, HARMONIZED)
    traded = worked.case.basis.request.trades[0].time
    halt = Declaration("halt", traded - MINUTE)

    def outcome():
        return casework.load(desk, worked.number).ruling.outcome

    elsewhere = replace(halt, option_class="OTHER")
    assert administration.declare(desk, None, ADMIN, elsewhere, "News").changed == ()
    assert administration.declare(desk, A, passphrase(A), halt, "News").changed == (worked.number,)
    assert outcome() == "bust"
    administration.end_declaration(desk, B, passphrase(B), halt, traded)
    assert outcome() == "undecided"
    administration.end_declaration(desk, B, passphrase(B), replace(halt, end=traded), traded + 1)
    assert outcome() == "bust"
    administration.withdraw_declaration(desk, A, passphrase(A), replace(halt, end=traded + 1), "In error")
    assert outcome() == "undecided"
    assert [entry.actor for entry, _ in desk.history[-5:]] == ["Administrator", A, B, B, A]


def test_only_a_serving_floor_official_who_proves_it_declares(desk):
    roster.rekey(desk, ADMIN, B, passphrase(B), "panel")
    roster.retire(desk, ADMIN, C)
    for name, typed, refusal in [
        (A, "guess", "is wrong"),
        (B, passphrase(B), "Panel"),
        (C, passphrase(C), "retired"),
    ]:
        with pytest.raises(Refused, match=refusal):
            administration.declare(desk, name, typed, Declaration("halt", desk.now()), "News")
    assert desk.settings.declarations == ()


def test_closure_and_later_close_reach_an_open_case(desk):
    number = open_case(desk, "phlx-2004/customer-is-busted").number
    assert administration.set_closure(desk, ADMIN, date(2004, 6, 14)).changed == (number,)
    administration.set_class_close(desk, ADMIN, "xyz", time(16, 15))
    calendar = casework.load(desk, number).case.basis.calendar
    assert not calendar.is_trading_day(date(2004, 6, 14))
    assert calendar.class_closes["XYZ"] == time(16, 15)
    administration.set_closure(desk, ADMIN, date(2004, 6, 14), closed=False)
    assert casework.load(desk, number).case.basis.calendar.is_trading_day(date(2004, 6, 14))


def test_senseless_settings_are_refused(desk):
    for act, *arguments in [
        (administration.set_closure, date(2004, 6, 12)),
        (administration.set_class_close, "XYZ", time(4, 15)),
        (administration.set_review_minutes, 0),
        (administration.set_idle_minutes, 0),
    ]:
        with pytest.raises(BadInput):
            act(desk, ADMIN, *arguments)
    with pytest.raises(BadInput, match="must be after the start"):
        administration.declare(desk, None, ADMIN, Declaration("halt", desk.now(), desk.now()), "News")


def test_what_was_signed_outlives_a_new_passphrase_a_new_key_and_retirement(desk):
    worked = ready_to_sign(desk)
    roster.change_administrator_passphrase(desk, ADMIN, "another")
    roster.change_passphrase(desk, A, passphrase(A), "new")
    with pytest.raises(Refused, match="is wrong"):
        sign(desk, worked, A)
    roster.change_passphrase(desk, A, "new", passphrase(A))
    worked = sign(desk, worked, A)
    roster.rekey(desk, "another", A, "new")
    worked = sign(desk, worked, B)
    roster.retire(desk, "another", B)
    assert desk.store.secret(secret_of(B)) is None
    assert verify(signing.record_of(desk, worked), desk.settings.roots).valid
    assert audit(desk.folder, desk.store).problems == ()
    assert not roster.rekey(desk, "another", B, "back").retired


def test_exchanges_own_certificate_signs_and_its_root_is_published(desk):
    root = certify("Synthetic root", ca=True)
    with pytest.raises(Refused, match="expired on 2003-01-01"):
        roster.import_certificate(desk, ADMIN, bundle(certify(A, root, until=2003), root), "file", "new")
    for name in (A, "Official D"):
        roster.import_certificate(desk, ADMIN, bundle(certify(name, root), root), "file", passphrase(name))
    record = signing.record_of(desk, sign(desk, ready_to_sign(desk), A, "Official D"))
    assert len(desk.settings.trusted_roots) == 1
    assert not verify(record, [desk.settings.root.encode()]).valid
    assert verify(record, [(desk.folder / "root.pem").read_bytes()]).valid
    assert audit(desk.folder, desk.store).problems == ()


def test_change_made_elsewhere_at_the_same_moment_refuses_only_one_that_it_touches(desk, monkeypatch):
    append, shown = desk.store.append, desk.settings.official(A)

    def beaten_by(act):
        def late(*arguments, **named):
            monkeypatch.setattr(desk.store, "append", append)
            with Desk.open(desk.folder, desk.clock) as other:
                act(other)
            return append(*arguments, **named)

        monkeypatch.setattr(desk.store, "append", late)

    beaten_by(lambda other: administration.save_member(other, B, Member("Firm B")))
    administration.set_review_minutes(desk, ADMIN, 15)
    assert (desk.settings.dispute_review_minutes, list(desk.settings.members)) == (15, ["firm b"])
    beaten_by(lambda other: roster.set_ties(other, ADMIN, shown, ["Firm B"]))
    with pytest.raises(Refused, match="Someone else changed"):
        roster.set_ties(desk, ADMIN, shown, ["Firm C"])
    assert desk.settings.official(A).firms == ("Firm B",)


def test_first_workstation_file_opens_and_a_newer_one_is_refused(tmp_path):
    path = shutil.copy(
        Path(__file__).parents[2] / "formats/workstation-1.toml", tmp_path / "workstation.toml"
    )
    assert read_workstation(tmp_path) == Workstation(
        "postgresql://desk@server/floor", "feeds", A, "dark", True
    )
    path.write_text("format = 3")
    with pytest.raises(Refused, match="newer Floorapp"):
        read_workstation(tmp_path)
