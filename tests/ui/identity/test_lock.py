"""Signing in and the idle lock, in the real window."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from floorapp.cases.log import acts
from floorapp.desk.admin import administration, backups
from floorapp.desk.admin.auditing import audit
from floorapp.desk.changes import floor
from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.desk.ruling import casework
from floorapp.market.times import MINUTE
from floorapp.rules.request import PARTIES
from floorapp.ui.settings.daily_backup import DailyBackup
from tests.desks import ADMIN, OFFICIALS, WORKED, open_case, passphrase
from tests.guarded import cheap_scrypt, forge, guarded_desk, sign_in  # noqa: F401
from tests.ui.driving import cells, fill, key, press, settle, text_of, type_text
from tests.ui.looks import clipped, unnamed_controls

A, B, C = OFFICIALS
CASE = "PHLX-2004-000001"


@pytest.fixture
def window(open_window, home, cheap_scrypt):  # noqa: F811
    """Nobody is signed in. One case has ten minutes for the parties to agree."""
    with guarded_desk(home) as desk:
        sign_in(desk, A)
        worked = open_case(desk, "phlx-2004/customer-is-busted")
        casework.record(desk, worked, A, acts.Told(PARTIES, "error", desk.now()))
    return open_window(home, desk.clock)


def unlock(window, name):
    type_text(window, passphrase(name))
    key(window, "Return")


def last_entry(window):
    one = window.link.desk.judged(CASE)[-1]
    return one.entry.actor, one.entry.kind, one.standing


def test_shift_begins_with_a_passphrase_and_its_acts_are_signed_with_no_more_input(window):
    assert not window.page.isVisible()
    assert (CASE in text_of(window), "33:00" in text_of(window)) == (True, True)
    assert clipped(window.guard) + unnamed_controls(window.guard) == []
    fill(window, {"Who is signing in": B})
    unlock(window, A)
    assert "The passphrase for Official B is wrong." in text_of(window)
    unlock(window, B)
    assert (window.page.isVisible(), window.guard.who.text()) == (True, B)
    key(window, "Ctrl+E")
    type_text(window, "Rang the buyer")
    press(window, "Add it")
    assert last_entry(window) == (B, "noted", "authenticated")
    assert audit(window.folder, window.link.desk.store).problems == ()


def test_idle_window_locks_with_its_clocks_running_and_keeps_what_was_typed(window):
    administration.set_idle_minutes(window.link.desk, ADMIN, 5)
    unlock(window, A)
    key(window, "Ctrl+E")
    type_text(window, "Rang the")
    window.clock.advance(4 * MINUTE)
    QTest.keyClick(window.windowHandle(), Qt.Key.Key_Space)  # as the window system sends it
    window.clock.advance(4 * MINUTE)
    settle(window)
    assert window.page.isVisible()
    window.clock.advance(MINUTE)
    settle(window)
    assert (window.page.isVisible(), "Locked" in text_of(window), "24:00" in text_of(window)) == (
        False,
        True,
        True,
    )
    key(window, "Ctrl+N")
    unlock(window, A)
    type_text(window, "buyer")
    assert window.page.host.top.values() == {"text": "Rang the buyer"}


def test_passphrase_left_in_a_form_does_not_outlast_the_lock(window):
    unlock(window, A)
    window.show_page("Settings", "officials")
    press(window, "Retire…")
    type_text(window, ADMIN)
    key(window, "Ctrl+Shift+L")
    fill(window, {"Who is signing in": B})
    unlock(window, B)
    assert window.page.host.top.values() == {"admin": ""}


def test_locked_window_covers_the_settings_and_holds_a_file_but_not_training(window):
    window.show_page("Settings")
    assert not window.page.isVisible()
    window.show_page("Training")
    assert window.page.isVisible()
    window.show_page("Desk")
    window.open_files([WORKED / "phlx-2004/rested-offer-adjusts-to-tp.toml"])
    settle(window)
    assert len(window.link.queue()) == 1
    unlock(window, A)
    assert len(window.link.queue()) == 2


def test_signing_out_and_retirement_each_end_the_shift(window):
    unlock(window, A)
    window.guard.sign_out()
    settle(window)
    assert not window.page.isVisible()
    unlock(window, A)
    with Desk.open(window.folder, window.clock) as other:
        roster.retire(other, ADMIN, A)
    settle(window)
    assert not window.page.isVisible()


def test_forged_change_is_announced_and_listed(window):
    unlock(window, A)
    forge(window.link.desk, "desk", "Administrator", floor.ReviewMinutesSet(1))
    settle(window)
    assert "holds a forged change" in text_of(window)
    window.show_page("Settings", "history")
    forged, genuine, *_ = cells(window.page.section.table)
    assert (forged[3], forged[4].startswith("Not obeyed"), genuine[3]) == ("Forged", True, "Authenticated")
    fill(window, {"Which log": "Sign-ins"})
    assert cells(window.page.section.table)[0][2:4] == (A, "Authenticated")


def test_days_backup_is_made_with_nobody_signed_in_and_its_time_is_shown(window):
    for _ in range(2):
        window.findChild(DailyBackup).look()
        settle(window)
        window.clock.advance(MINUTE)
    assert len(backups.dailies(window.folder)) == 1
    unlock(window, A)
    window.show_page("Settings", "storage")
    settle(window)
    assert "The last was at 2004-06-10 10:17:00" in text_of(window)
