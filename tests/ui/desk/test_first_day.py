"""What trips somebody who has not been taught: where the focus goes, and what a screen seems to say."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QPushButton, QToolButton, QToolTip

from floorapp.desk.ruling.notices import notices
from floorapp.market.clock import ManualClock
from floorapp.market.times import parse_time
from floorapp.rules.trace import Choice
from floorapp.ui.kit.asks import ChoiceButton
from tests import panels
from tests.ui.driving import fill, key, open_the_phlx_sample, press, settle, text_of, type_text


def in_the_tree(window):
    tree, focused = window.page.view.tree, QApplication.focusWidget()
    return focused is tree or tree.isAncestorOf(focused)


def sample(open_window, home):
    window = open_window(home, ManualClock(parse_time("2026-12-21 09:00:00")))
    open_the_phlx_sample(window)
    return window


def test_a_sample_opens_at_its_tree_and_skipping_ahead_leaves_the_focus_there(open_window, home):
    window = sample(open_window, home)
    assert in_the_tree(window)
    key(window, "Ctrl+T")
    key(window, "Return")
    press(window, "Skip to the deadline")
    assert window.page.strip.countdowns[1].remaining.text() == "00:10"
    assert in_the_tree(window)


def test_the_key_for_what_is_next_says_why_a_ruling_cannot_yet_be_signed(open_window, home):
    window = sample(open_window, home)
    key(window, "Ctrl+T")
    key(window, "Return")
    key(window, "Ctrl+Return")
    said = QToolTip.text()
    QToolTip.hideText()
    assert window.page.host.top is None
    assert "agree" in said


def test_a_sheet_keeps_its_place_over_a_look_at_another_page(open_window, home):
    window = sample(open_window, home)
    for keys in ("Ctrl+R", "Return", "Ctrl+S", "Return"):
        key(window, keys)
    assert "Type the signer's passphrase." in text_of(window)
    type_text(window, "prac")
    key(window, "Ctrl+7")
    key(window, "Ctrl+1")
    type_text(window, "tice")
    assert window.page.host.top.passphrase.text() == "practice"


def test_a_new_dispute_opens_at_its_tree(window):
    press(window, "New dispute")
    said = {"Stock or series": "XYZ 2005-02-19 C 25", "Was there a trade?": "No", "Time": "10:15:52"}
    parties = {"Buyer's role": "Specialist", "Seller's role": "Customer", "Who complains": "The seller"}
    fill(window, said | parties | {"Complaint": "Never filled."})
    press(window, "Open the dispute")
    assert in_the_tree(window)


def test_a_double_click_opens_one_ticket_and_esc_closes_it_from_the_queue(window):
    start = next(
        one for one in window.findChildren(QPushButton) if one.toolTip() and one.text() == "New case"
    )
    middle = start.mapTo(window, start.rect().center())
    QTest.mouseDClick(window.windowHandle(), Qt.MouseButton.LeftButton, pos=middle)
    settle(window)
    assert window.page.host.top.line.hasFocus()
    window.page.queue.setFocus()
    key(window, "Esc")
    assert window.page.host.top is None


def test_a_double_click_on_a_choice_gives_one_answer(qtbot):
    choice, clicks = ChoiceButton("1", Choice("yes", "They agreed"), given=False), []
    qtbot.addWidget(choice)
    choice.clicked.connect(lambda: clicks.append(1))
    choice.show()
    QTest.mouseDClick(choice.windowHandle(), Qt.MouseButton.LeftButton)
    assert clicks == [1]


def test_a_ticket_with_no_data_says_so_and_a_late_request_gets_no_tick(window):
    type_text(window, "Firm A customer sold 20 XYZ Jul 25 calls at 1.10 09:35 to specialist Firm B")
    assert window.page.host.top.matches.empty.startswith("No print in the desk's data matches.")
    key(window, "Return")
    request = window.page.strip.countdowns[0]
    assert (request.remaining.text(), request.remaining.property("tone")) == ("late", "warn")


def test_the_file_dialogs_buttons_have_room_for_their_icons(window):
    key(window, "Ctrl+O")
    dialog = window.findChild(QFileDialog)
    back = dialog.findChild(QToolButton, "backButton")
    assert back.width() >= back.iconSize().width()
    assert back.sizeHint().width() <= back.sizeHint().height() + 4
    dialog.reject()
    settle(window)


def test_after_an_overturn_the_desk_and_its_notices_give_the_panels_decision(open_window, home):
    with panels.panel_desk(home) as desk:
        worked = panels.overturned(desk)
        *to_parties, to_help_desk = notices(worked, desk.settings, desk.now())
    assert "carry out the panel's decision" in to_help_desk.text
    assert "Ruling: stands." in to_help_desk.text
    assert "bust" not in to_help_desk.text
    assert ["is overturned" in draft.text for draft in to_parties] == [True, True]
    window = open_window(home, desk.clock)
    window.link.case_wanted.emit(worked.number)
    settle(window)
    assert window.page.view.verdict.text().startswith("Decided on review: overturned")
