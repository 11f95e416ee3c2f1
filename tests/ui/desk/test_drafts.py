"""Nothing typed is lost: not by Esc, by quitting, or for want of a second button."""

import shutil
from pathlib import Path

import pytest

from floorapp.ui.kit.drafts import FILE
from floorapp.ui.kit.form import Field, Form
from tests.desks import open_case
from tests.ui.driving import cells, fill, key, press, settle, show_case, type_text

MAKERS = "phlx-2004/rested-offer-adjusts-to-tp"


@pytest.fixture
def working(window):
    show_case(window, open_case(window.link.desk, MAKERS).number)
    return window


def note(window):
    key(window, "Ctrl+E")
    return window.page.host.top.values()["text"]


def test_a_note_outlasts_esc_and_goes_once_it_is_logged(working):
    note(working)
    type_text(working, "Rang twice")
    key(working, "Esc")
    assert note(working) == "Rang twice"
    press(working, "Add it")
    assert cells(working.page.view.tabs.log)[0][2] == "Note: Rang twice"
    assert note(working) == ""


def test_an_open_sheet_outlasts_quitting_and_can_be_discarded(working, open_window):
    key(working, "Ctrl+D")
    fill(working, {"Rule instead": "Bust", "Reason": "Fairer"})
    working.close()
    window = open_window(working.folder, working.clock)
    key(window, "Ctrl+D")
    assert window.page.host.top.values() == {"choice": "bust", "price": "", "reason": "Fairer"}
    press(window, "Discard the draft")
    assert window.page.host.top.values() == {"choice": "stands", "price": "", "reason": ""}


def test_one_cases_draft_does_not_come_up_in_another(working):
    note(working)
    type_text(working, "Of the first")
    key(working, "Esc")
    show_case(working, open_case(working.link.desk, "phlx-2004/30-cents-stands").number)
    assert note(working) == ""


def test_no_passphrase_or_password_reaches_the_file(window):
    fields = [Field("name", "Name"), Field("url", "Address"), Field("secret", "Passphrase", "passphrase")]
    window.page.host.open(Form("Join", fields))
    fill(window, {"Name": "Desk two", "Address": "postgresql://desk:hidden@db/x", "Passphrase": "hidden"})
    window.close()
    saved = (window.folder / FILE).read_text()
    assert "Desk two" in saved
    assert "hidden" not in saved


def test_the_first_format_of_drafts_opens(working, open_window):
    working.close()
    shutil.copy(Path(__file__).parents[2] / "formats" / "drafts-1.json", working.folder / FILE)
    assert note(open_window(working.folder, working.clock)) == "Rang the buyer twice"


@pytest.mark.parametrize("content", ['{"format": 2}', "{", "[]"])
def test_a_newer_or_damaged_file_of_drafts_is_named_and_left_untouched(working, open_window, content):
    working.close()
    (working.folder / FILE).write_text(content)
    window = open_window(working.folder, working.clock)
    assert FILE in window.banner.text()
    note(window)
    type_text(window, "More")
    settle(window)
    window.close()
    assert (window.folder / FILE).read_text() == content
