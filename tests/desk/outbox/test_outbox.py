"""Signed rulings go out by mail and as trade reports."""

from dataclasses import replace

import pytest

from floorapp import passwords
from floorapp.cases.log import acts
from floorapp.desk.admin.auditing import audit
from floorapp.desk.archive.verifying import verify
from floorapp.desk.changes.sending import Engine, Sending
from floorapp.desk.identity import roster
from floorapp.desk.outbox import outbox, setting_up
from floorapp.desk.outbox.outbox import PAUSE, Outbox
from floorapp.desk.ruling import casework, corrections, departures
from floorapp.errors import BadInput, Refused
from floorapp.inputs.case_file import read_case_file
from floorapp.records.vault import Cost
from floorapp.rules.request import PARTIES
from tests.desk.outbox.servers import PASSWORD, USER, Mailbox, address, reports_in, set_up_sending, text_of
from tests.desks import ADMIN, WORKED, new_desk, open_case, sign
from tests.panels import decided, panel_desk, seated, voted

A = "Official A"
BOUGHT = "harmonized-2022/fifty-contracts"  # bought 50 at 4.00, which goes to 2.85
FIRM_A, FIRM_B = address("Firm A"), address("Firm B")


@pytest.fixture
def mailbox(tmp_path):
    with Mailbox(tmp_path) as mailbox:
        yield mailbox


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "engine"


@pytest.fixture
def desk(home, mailbox, folder):
    with panel_desk(home, now="2025-01-08 10:17:00") as desk:
        set_up_sending(desk, mailbox, folder)
        yield desk


def opened(desk, name=BOUGHT, buyer="Firm A", seller="Firm B"):
    trades = tuple(
        replace(one, buyer=replace(one.buyer, firm=buyer), seller=replace(one.seller, firm=seller))
        for one in read_case_file(WORKED / f"{name}.toml").request.trades
    )
    return open_case(desk, name, trades=trades)


def ruled(desk, *arguments, **given):
    return sign(desk, opened(desk, *arguments, **given), A)


def deliveries(desk, worked):
    return list(casework.load(desk, worked.number).case.every(acts.Delivered))


def told(reports):
    return [(one["487"], one["150"], one["32"], one["31"], one.get("572")) for one in reports]


def test_each_firm_gets_its_notice_and_a_record_that_verifies(desk, mailbox, folder):
    worked = ruled(desk)
    assert Outbox(desk).deliver() == []
    (to_buyer,), (to_seller,) = mailbox.to(FIRM_A), mailbox.to(FIRM_B)
    assert ("You bought 50" in text_of(to_buyer), "You sold 50" in text_of(to_seller)) == (True, True)
    (record,) = to_buyer.iter_attachments()
    assert verify(record.get_content(), desk.settings.roots).valid
    assert told(reports_in(folder / f"{worked.number}.fix")) == [("2", "G", "50", "2.85", None)]
    assert [(one.way, one.last) for one in deliveries(desk, worked)] == [
        ("fix", False),
        ("mail", False),
        ("mail", True),
    ]
    assert (Outbox(desk).deliver(), len(mailbox.received)) == ([], 2)
    assert not audit(desk.folder, desk.store).problems


def test_nothing_goes_out_unsigned_or_from_before_sending_was_set_up(tmp_path, mailbox, folder):
    with new_desk(tmp_path / "other") as desk:
        ruled(desk)
        assert Outbox(desk).deliver() == []
        set_up_sending(desk, mailbox, folder)
        opened(desk)
        assert (Outbox(desk).deliver(), mailbox.received, list(folder.iterdir())) == ([], [], [])


@pytest.mark.parametrize("mark", ["PRACTICE", "TRAINING"])
def test_sending_cannot_be_set_up_in_practice_or_training(tmp_path, mailbox, folder, mark):
    with roster.set_up(tmp_path / mark, "PHLX", "Administrator", ADMIN, mark=mark, cost=Cost.QUICK) as desk:
        for way in ({"mailbox": mailbox}, {"folder": folder}):
            with pytest.raises(Refused, match="Nothing is ever sent"):
                set_up_sending(desk, **way)


def test_a_signature_in_the_log_with_another_cases_record_sends_nothing(desk, mailbox):
    record = ruled(desk).case.signed.record
    Outbox(desk).deliver()
    casework.record(desk, opened(desk), A, acts.Signed((A,), 1, "", record))
    (waiting,) = Outbox(desk).deliver()
    assert ("that of another case" in waiting.trouble, len(mailbox.received)) == (True, 2)


def test_mail_waits_while_the_server_is_away_and_holds_up_nothing_else(desk, mailbox, folder):
    mailbox.stop()
    worked, box = ruled(desk), Outbox(desk)
    assert ["does not answer" in one.trouble for one in box.deliver()] == [True, True]
    assert (folder / f"{worked.number}.fix").exists()
    mailbox.start()
    assert len(box.deliver()) == 2
    desk.clock.advance(PAUSE)
    assert (box.deliver(), len(mailbox.received)) == ([], 2)


def test_after_a_crash_a_message_goes_again_with_the_same_id(desk, mailbox, monkeypatch):
    ruled(desk)
    record = casework.record

    def crash(desk, worked, actor, act):
        if act.way == "mail":
            raise KeyboardInterrupt
        return record(desk, worked, actor, act)

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(casework, "record", crash)
        Outbox(desk).deliver()
    assert Outbox(desk).deliver() == []
    first, again = mailbox.to(FIRM_A)
    assert first["Message-ID"] == again["Message-ID"] != mailbox.to(FIRM_B)[0]["Message-ID"]


def test_a_message_that_an_official_sends_again_keeps_its_id(desk, mailbox, folder):
    path, box = folder / f"{ruled(desk).number}.fix", Outbox(desk)
    box.deliver()
    (first,) = reports_in(path)
    for sent in box.sent[:2]:
        box.send_again(sent, A)
    (again,) = reports_in(path)
    assert (again["571"], first.get("97"), again["97"]) == (first["571"], None, "Y")
    assert len({message["Message-ID"] for message in mailbox.to(FIRM_A)}) == 1 < len(mailbox.to(FIRM_A))


def test_a_firm_with_no_address_or_a_refused_one_waits_and_can_be_told_by_hand(desk, mailbox):
    mailbox.unknown.add(FIRM_A)
    worked, box = ruled(desk, seller="Firm Z"), Outbox(desk)
    refused, unlisted = box.deliver()
    assert ("550 No such user" in refused.trouble, "has no mail address" in unlisted.trouble) == (True, True)
    box.mark_delivered(refused.message, A, "By fax")
    setting_up.set_addresses(desk, ADMIN, "firm  z", f"{FIRM_A}; z@firms.example")
    assert box.deliver(at_once=True) == []
    assert [one.detail for one in deliveries(desk, worked)[1:]] == [
        "By fax",
        f"z@firms.example; the server refused {FIRM_A}",
    ]


def test_a_delivery_does_not_undo_what_an_official_logs_meanwhile(desk):
    worked = ruled(desk)
    Outbox(desk).deliver()
    assert casework.record(
        desk, worked, A, acts.Told(PARTIES, "ruling", desk.now())
    ).case.timeline.ruling_announced


def test_a_correction_reverses_the_old_report_first_and_tells_a_firm_that_drops_out(desk, mailbox, folder):
    old = ruled(desk)
    Outbox(desk).deliver()
    new = corrections.begin(desk, old, A, "The wrong firm.")
    request = new.case.basis.request
    trade = replace(request.trades[0], seller=replace(request.trades[0].seller, firm="Firm C"))
    new = casework.correct_ticket(desk, new, A, replace(request, trades=(trade,)), "Misheard")
    new = sign(desk, departures.depart(desk, new, A, 0, "bust", "", "A reason."), A)
    assert [one.message.to for one in Outbox(desk).deliver()] == ["Firm C"]
    assert told(reports_in(folder / f"{new.number}.fix")) == [
        ("4", "G", "50", "4.00", f"{old.number}-1"),
        ("1", "H", "50", "4.00", None),
    ]
    assert f"replaces the ruling in case {old.number}" in text_of(mailbox.to(FIRM_A)[-1])
    assert "no longer stands" in text_of(mailbox.to(FIRM_B)[-1])
    assert not list(mailbox.to(FIRM_B)[-1].iter_attachments())


def test_reports_keep_their_order_when_the_folder_comes_back(desk, folder):
    folder.rmdir()
    old, box = ruled(desk), Outbox(desk)
    assert "could not be written" in box.deliver()[0].trouble
    folder.mkdir()
    new = sign(desk, corrections.begin(desk, casework.load(desk, old.number), A, "A reason."), A)
    assert (len(box.deliver()), list(folder.iterdir())) == (2, [])
    box.deliver(at_once=True)
    assert [one.case for one in box.sent if one.delivery.way == "fix"] == [old.number, new.number]


def test_an_overturned_ruling_sends_the_reversal_and_the_panels_record(desk, mailbox, folder):
    worked = ruled(desk)
    Outbox(desk).deliver()
    decided(desk, voted(desk, seated(desk, casework.load(desk, worked.number)), *["overturn"] * 3))
    assert Outbox(desk).deliver() == []
    assert told(reports_in(folder / f"{worked.number}-review.fix")) == [
        ("4", "G", "50", "4.00", f"{worked.number}-1")
    ]
    (record,) = mailbox.to(FIRM_B)[-1].iter_attachments()
    assert verify(record.get_content(), desk.settings.roots).evidence.kind == "review"
    box = Outbox(desk)
    box.waiting()
    with pytest.raises(Refused, match="has since been overturned"):
        box.send_again(box.sent[0], A)


def test_the_stocks_market_is_mailed_its_request_without_the_record(desk, mailbox):
    setting_up.set_addresses(desk, ADMIN, "Stock market", "stocks@market.example")
    ruled(desk, "complex/buy-write-past-its-limit")
    assert Outbox(desk).deliver() == []
    (asked,) = mailbox.to("stocks@market.example")
    assert ("asked to bust the stock leg" in text_of(asked), list(asked.iter_attachments())) == (True, [])


def test_users_text_breaks_no_header_and_no_field(desk, mailbox, folder):
    firm = "Fïrm\r\nBcc: other@firms.example\x0158=x\n.\n公司"
    setting_up.set_addresses(desk, ADMIN, firm, FIRM_A)
    worked = ruled(desk, buyer=firm)
    assert Outbox(desk).deliver() == []
    assert [recipients for recipients, _ in mailbox.received] == [[FIRM_A], [FIRM_B]]
    assert (mailbox.to(FIRM_A)[0]["Bcc"], "公司" in text_of(mailbox.to(FIRM_A)[0])) == (None, True)
    (report,) = reports_in(folder / f"{worked.number}.fix")
    assert report["448"] == r"F\xefrm  Bcc: other@firms.example 58=x . \u516c\u53f8"


@pytest.mark.parametrize(
    "typed", ["nobody", "a@b.example\r\nBcc:c@d.example", "é@firms.example", "<a@b.example>"]
)
def test_an_address_that_is_none_is_refused(desk, typed):
    with pytest.raises(BadInput, match="is not a mail address"):
        setting_up.set_addresses(desk, ADMIN, "Firm A", typed)


def test_only_the_administrator_sets_sending_up(desk, folder):
    with pytest.raises(Refused):
        setting_up.set_addresses(desk, "a guess", "Firm A", "other@firms.example")
    with pytest.raises(BadInput, match="TargetCompID"):
        setting_up.set_engine(desk, ADMIN, Engine(str(folder), "FLOORAPP", "A\x01B"))
    with pytest.raises(BadInput, match="not a folder"):
        setting_up.set_engine(desk, ADMIN, Engine(str(folder / "none"), "FLOORAPP", "ENGINE"))
    assert desk.refresh().part(Sending).firm("Firm A").addresses == (FIRM_A,)


def test_a_server_without_tls_or_with_an_unknown_certificate_is_refused(desk, mailbox, tmp_path):
    with pytest.raises(Refused, match="not trusted"):
        setting_up.set_mail(desk, ADMIN, replace(mailbox.server, authority=""))
    with Mailbox(tmp_path, "none") as plain, pytest.raises(Refused, match="does not offer TLS"):
        setting_up.set_mail(desk, ADMIN, plain.server)


def test_mail_goes_by_tls_from_the_start_too(desk, tmp_path):
    with Mailbox(tmp_path, "tls") as other:
        setting_up.set_mail(desk, ADMIN, other.server)
        ruled(desk)
        assert (Outbox(desk).deliver(), len(other.received)) == ([], 2)


def test_the_password_is_tried_and_then_kept_in_the_keyring_alone(desk, mailbox, monkeypatch):
    keyring, server = {}, replace(mailbox.server, user=USER)
    monkeypatch.setattr(passwords, "save_password", keyring.__setitem__)
    monkeypatch.setattr(passwords, "saved_password", keyring.get)
    with pytest.raises(Refused, match="refused the user name or the password"):
        setting_up.set_mail(desk, ADMIN, server, "a slip")
    setting_up.set_mail(desk, ADMIN, server, PASSWORD)
    ruled(desk)
    assert (Outbox(desk).deliver(), list(keyring.values())) == ([], [PASSWORD])
    assert not any(PASSWORD in entry.body for entry in desk.store.entries("desk"))


def test_another_workstation_shows_what_waits_and_sends_nothing(desk, mailbox, monkeypatch):
    ruled(desk)
    monkeypatch.setattr(outbox, "this_workstation", lambda: "another")
    assert ["is sent by the workstation" in one.trouble for one in Outbox(desk).deliver()] == [True] * 3
    assert mailbox.received == []
