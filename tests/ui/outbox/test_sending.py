"""An administrator sets sending up in the window, and a ruling goes out by itself."""

import pytest

from floorapp.cases.log import acts
from floorapp.desk.ruling import casework
from tests.desk.outbox.servers import HOST, Mailbox, address, reports_in, set_up_sending
from tests.desks import ADMIN, open_case, sign
from tests.ui.driving import cells, fill, press, settle, text_of

FIRM_A, FIRM_B = address("Firm A"), address("Firm B")
AS_ADMINISTRATOR = {"Administrator's passphrase": ADMIN}


@pytest.fixture
def mailbox(tmp_path):
    with Mailbox(tmp_path) as mailbox:
        yield mailbox


def show(window, section):
    window.link.page_wanted.emit("Settings", section)
    settle(window)
    return window.page.section


def rule(window):
    desk = window.link.desk
    worked = open_case(desk, "1-phlx-bust")
    desk.clock.instant = worked.ruling.began + 10**13
    told = casework.record(desk, worked, "Official A", acts.Refusal("buyer", desk.now()))
    signed = sign(desk, told, "Official A", "Official B")
    settle(window)
    return signed


def test_once_it_is_set_up_a_signed_ruling_goes_out(window, mailbox, tmp_path):
    section = show(window, "sending")
    press(window, "Set up mail")
    fill(window, {"Mail server": HOST, "Port": str(mailbox.port), "Send from this address": "d@x.example"})
    fill(window, AS_ADMINISTRATOR)
    press(window, "Try it and save")
    assert "certificate that is not trusted" in text_of(window)
    fill(window, {"Certificate of the server's authority": str(tmp_path / "mail.pem")} | AS_ADMINISTRATOR)
    press(window, "Try it and save")
    press(window, "Set up trade reports")
    fill(window, {"Folder that the engine collects from": str(tmp_path)} | AS_ADMINISTRATOR)
    press(window, "Save")
    worked = rule(window)
    assert reports_in(tmp_path / f"{worked.number}.fix")[0]["150"] == "H"
    assert ["has no mail address" in row[3] for row in cells(section.table)] == [True, True, False]
    members = show(window, "members")
    members.table.choose_where(lambda member: member.firm == "Firm A")
    press(window, "Addresses…")
    fill(window, {"Mail notices to": FIRM_A} | AS_ADMINISTRATOR)
    press(window, "Save")
    assert len(mailbox.to(FIRM_A)) == 1


def test_what_waits_is_shown_and_can_be_tried_again_or_delivered_by_hand(window, mailbox):
    set_up_sending(window.link.desk, mailbox)
    section = show(window, "sending")
    mailbox.stop()
    rule(window)
    assert "Outbox: 2 waiting" in text_of(window)
    section.table.choose_where(lambda one: one.message.to == "Firm B")
    press(window, "Delivered by hand…")
    fill(window, {"How it was delivered": "By fax"})
    press(window, "Log it")
    mailbox.start()
    press(window, "Try now")
    assert "Outbox: 0 waiting" in text_of(window)
    assert (len(mailbox.to(FIRM_A)), len(mailbox.to(FIRM_B))) == (1, 0)
    section.table.choose_where(lambda one: one.delivery.to == "Firm A")
    press(window, "Send again…")
    press(window, "Send it")
    assert len(mailbox.to(FIRM_A)) == 2
