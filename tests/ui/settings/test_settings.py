import pytest
from PySide6.QtWidgets import QPushButton

from floorapp.desk.admin import administration, backups
from floorapp.desk.identity import roster
from floorapp.desk.ruling import casework
from floorapp.desk.settings import Member
from floorapp.rules.request import Declaration
from floorapp.ui.settings.page import SECTIONS
from tests.desks import ADMIN, open_case, passphrase
from tests.postgres import postgres_server, postgres_url, private_keyring  # noqa: F401
from tests.ui.driving import cells, fill, key, press, settle, text_of
from tests.ui.looks import clipped, unnamed_controls, unreachable_controls

ODD = "<b>=1+1 Ünal 株式会社"
LONG = "Firm With a Very Long Name, Holdings & Clearing Partners LLC"
STRONG = "pewter lantern orchard vex"
AS_ADMIN = {"Administrator's passphrase": ADMIN}


def section(window, name):
    window.show_page("Settings", name)
    settle(window)
    return window.page.section


def do(window, opener, values, submit):
    press(window.page, opener)
    fill(window.page.host.top, values)
    press(window.page.host.top, submit)


def test_official_declares_a_halt_and_the_open_case_is_busted(window):
    desk = window.link.desk
    number = open_case(desk, "3-harmonized-adjust").number
    halts = section(window, "declarations")
    do(
        window,
        "Declare a halt…",
        {"From (ET)": "09:30", "Reason": ODD, "Their passphrase": "guess"},
        "Declare",
    )
    assert "The passphrase for Official A is wrong." in text_of(window)
    fill(window, {"Their passphrase": passphrase("Official A")})
    press(window, "Declare")
    assert f"applied to {number}" in text_of(window)
    assert cells(halts.table)[0][3:] == ("Not ended", "Official A", ODD)
    assert casework.load(desk, number).ruling.outcome == "bust"
    do(window, "End…", {"Until (ET)": "09:31", "Their passphrase": passphrase("Official A")}, "End it")
    assert casework.load(desk, number).ruling.outcome == "undecided"


def test_official_is_enrolled_with_a_tie_then_retired_and_both_are_logged(window):
    officials = section(window, "officials")
    typed = {
        "Name": "Official D",
        "Role": "Review",
        "Firms that they are tied to": ODD,
        "Their passphrase": STRONG,
    }
    do(window, "Enrol…", typed | {"The same again": "y"} | AS_ADMIN, "Enrol")
    assert "differ" in text_of(window)
    fill(window, {"Their passphrase": "password12345", "The same again": "password12345"})
    press(window, "Enrol")
    assert "This passphrase is weak" in text_of(window)
    fill(window, {"Their passphrase": STRONG, "The same again": STRONG})
    press(window, "Enrol")
    officials.table.choose_where(lambda one: one.name == "Official D")
    do(window, "Retire…", AS_ADMIN, "Retire")
    assert cells(officials.table)[-1][:5] == ("Official D", "Review Panel", "Options", "Retired", ODD)
    _, retired, enrolled, *_ = cells(section(window, "history").table)
    assert ("Retired Official D" in retired[4], ODD in enrolled[4]) == (True, True)


def test_what_was_typed_outlasts_esc_and_quitting_but_a_passphrase_does_not(window, open_window, home):
    section(window, "officials")
    press(window.page, "Enrol…")
    fill(window, {"Name": "Official D", "Their passphrase": STRONG})
    key(window, "Esc")
    window.close()
    window = open_window(home, window.clock)
    section(window, "officials")
    press(window.page, "Enrol…")
    assert [window.page.host.top.values()[name] for name in ("name", "new")] == ["Official D", ""]


def test_each_setting_is_changed_from_its_section(window, tmp_path):
    members = section(window, "members")
    do(window, "Add a firm…", {"Firm": "Frim B", "Usual role": "ROT", "Contact": "Post 4"}, "Save")
    members.table.choose_where(bool)
    do(window, "Change…", {"Firm": "Firm B"}, "Save")
    assert cells(members.table) == [("Firm B", "ROT", "Post 4", "", "")]
    calendar = section(window, "calendar")
    do(window, "Add a closure…", {"Date": "2004-06-14"} | AS_ADMIN, "Add")
    do(window, "Set a later close…", {"Class": "xyz"} | AS_ADMIN, "Set")
    assert cells(calendar.closures) == [("2004-06-14", "Monday")]
    assert ("XYZ", "16:15 ET", "this desk") in cells(calendar.closes)
    section(window, "exchange")
    do(window, "Change the time to ask for review", {"Minutes": "15"} | AS_ADMIN, "Save")
    assert "15 minutes" in text_of(window)
    do(window, "Export the root certificates", {"Save as": str(tmp_path / "roots.pem")}, "Export")
    assert (tmp_path / "roots.pem").read_text() == window.link.desk.settings.root
    section(window, "workstation").mute.click()
    assert window.alarm.muted


def test_desk_is_audited_backed_up_and_restored_in_the_window(window, home, tmp_path):
    section(window, "storage")
    press(window, "Run the audit")
    assert "The audit passed" in text_of(window)
    do(window, "Back up…", {"Save as": str(tmp_path / "backup.zip")}, "Back up")
    (home / "root.pem").write_text("something else")
    press(window, "Run the audit")
    assert "The audit FAILED" in text_of(window)
    do(window, "Restore…", {"Backup": str(tmp_path / "backup.zip")} | AS_ADMIN, "Restore")
    assert "Restored the desk from backup.zip" in cells(section(window, "history").table)[0][4]
    section(window, "storage")
    press(window, "Run the audit")
    assert "The audit passed" in text_of(window)


def test_desk_moves_to_postgres_and_another_window_joins_it(window, open_window, tmp_path, request):
    url = request.getfixturevalue("postgres_url")
    section(window, "storage")
    do(window, "Move to PostgreSQL…", {"Address": url} | AS_ADMIN, "Move")
    assert window.link.desk.store.database.place == url
    roster.set_up(tmp_path / "second", "PCX", "", ADMIN, mark="", cost=roster.Cost.QUICK).close()
    second = open_window(tmp_path / "second", window.clock)
    section(second, "storage")
    do(second, "Join a desk…", {"Address": url} | AS_ADMIN, "Join")
    assert second.link.desk.settings == window.link.desk.settings


def test_backup_is_restored_from_the_welcome_screen(window, open_window, home, tmp_path):
    backups.back_up(home, window.link.desk.store, tmp_path / "backup.zip")
    second = open_window(tmp_path / "second", window.clock)
    press(second, next(one.text() for one in second.findChildren(QPushButton) if "Restore" in one.text()))
    fill(second, {"Backup": str(home / "root.pem")})
    press(second, "Restore")
    assert "is not a Floorapp backup" in text_of(second)
    fill(second, {"Backup": str(tmp_path / "backup.zip")})
    press(second, "Restore")
    assert second.link.desk.settings == window.link.desk.settings


@pytest.mark.parametrize("name", SECTIONS)
def test_section_and_its_sheets_fit_and_can_be_worked_by_keyboard(window, name):
    desk = window.link.desk
    roster.set_ties(desk, ADMIN, desk.settings.official("Official A"), [LONG, ODD])
    administration.save_member(desk, "Official A", Member(LONG, "rot", LONG))
    administration.declare(desk, None, ADMIN, Declaration("halt", desk.now()), LONG)
    shown = section(window, name)

    def faults():
        return clipped(window.page) + unnamed_controls(window.page) + unreachable_controls(window.page)

    assert faults() == []
    for opener in shown.findChildren(QPushButton):
        if opener.text().endswith("…"):
            opener.click()
            assert faults() == [], opener.text()
            window.page.host.close_all()
