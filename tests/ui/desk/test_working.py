"""A morning at the desk: the queue, the clocks, the alarm, and how each screen looks."""

import subprocess
import sys
from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtPrintSupport import QPrinter

from floorapp.cases.log import acts
from floorapp.desk.ruling import casework, signing
from floorapp.market.times import MINUTE, SECOND
from floorapp.records.pages import page_count
from floorapp.rules.request import Findings
from floorapp.ui.case.pdf_pages import paint_pages
from floorapp.ui.kit.theme import apply_theme
from tests.desks import WORKED, new_desk, open_case, sign
from tests.ui.driving import cells, fill, key, press, settle, show_case, text_of, type_text
from tests.ui.looks import clipped, unnamed_controls, unreachable_controls

MAKERS = "phlx-2004/rested-offer-adjusts-to-tp"
LONG_FIRM = "Firm With A Name Of Exactly Sixty Characters & Partners, LLC"


def take(window, name, **changes):
    worked = open_case(window.link.desk, name, **changes)
    show_case(window, worked.number)
    return worked


def tell(window):
    key(window, "Ctrl+T")
    key(window, "Return")


def wait(window, span):
    window.clock.advance(span)
    settle(window)


def test_a_clock_turns_amber_then_red_with_words_and_rings_on_any_page(window):
    take(window, MAKERS)
    tell(window)
    rung = []
    window.alarm.rang.connect(lambda _, text: rung.append(text))
    wait(window, 7 * MINUTE + 30 * SECOND)
    assert window.page.queue.item(0).text().endswith("ending soon · parties may agree, 02:30")
    key(window, "Ctrl+7")
    wait(window, 2 * MINUTE)
    assert [text.rsplit(": ", 1)[1] for text in rung] == ["ending soon.", "about to end."]
    assert window.bar.deadline.left.text() == "00:30"
    press(window, "Show the case")
    assert window.page.strip.countdowns[1].words.text() == "about to end"


def test_muting_is_remembered(window, open_window, home):
    key(window, "Ctrl+M")
    window.close()
    assert open_window(home, window.clock).alarm.muted


def test_after_a_kill_the_window_reopens_with_the_case_and_its_clock(open_window, home):
    with new_desk(home) as desk:
        number = open_case(desk, MAKERS).number
    script = f"""
import os, pathlib
from floorapp.cases.log import acts
from floorapp.desk.ruling import casework
from floorapp.desk.desk import Desk
from floorapp.market.clock import ManualClock
desk = Desk.open(pathlib.Path({str(home)!r}), ManualClock({desk.now()}))
told = acts.Told(("buyer", "seller"), "error", desk.now())
casework.record(desk, casework.load(desk, {number!r}), "Official A", told)
os._exit(9)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 9
    desk.clock.advance(4 * MINUTE)
    window = open_window(home, desk.clock)
    assert window.page.strip.countdowns[1].remaining.text() == "06:00"


def test_each_act_is_one_action_and_one_entry(window, tmp_path):
    take(window, "phlx-2004/late-but-excused", findings=Findings())
    (tmp_path / "letter.txt").write_text("A letter.")
    steps = [
        (
            "Ctrl+L",
            {"The unusual circumstance": "The lines were down"},
            "Excuse it",
            "excuse for the late request: The lines were down",
        ),
        (
            "Ctrl+T",
            {"Who was told": "The buyer", "Person spoken to": "Clerk A", "How": "in person"},
            "Log it",
            "Told the buyer of the error at 2004-06-10 10:40:00 ET (Clerk A, in person)",
        ),
        (
            "Ctrl+G",
            {"Who consents": "The seller", "Terms": "1.45"},
            "Log it",
            "The seller consented to a price of 1.45",
        ),
        ("Ctrl+R", {}, "Log it", "The buyer refused to agree"),
        ("Ctrl+E", {"Note": "Rang twice."}, "Add it", "Note: Rang twice."),
        ("Ctrl+Shift+A", {"Document": str(tmp_path / "letter.txt")}, "Attach it", "Attached letter.txt"),
        (
            "Ctrl+D",
            {"Rule instead": "Bust", "Reason": "Fairer"},
            "Depart",
            'from "adjust to 1.60" to "bust": Fairer',
        ),
        (
            "Ctrl+B",
            {"Rulebook": "PCX Rule 6.87(g) (2003)"},
            "Change it",
            "Changed the rulebook to PCX Rule 6.87(g) (2003)",
        ),
        ("Ctrl+F", {}, "Log it", "that there is an error"),
    ]
    for count, (keys, values, button, entry) in enumerate(steps, 2):
        key(window, keys)
        fill(window, values)
        press(window, button)
        log = cells(window.page.view.tabs.log)
        assert len(log) == count
        assert entry in log[0][2]
    assert window.page.strip.countdowns[1].title.text() == "Remedy is due"


def test_one_who_acts_on_a_case_that_has_just_changed_is_shown_the_change_and_keeps_their_text(window):
    worked = take(window, MAKERS)
    key(window, "Ctrl+E")
    type_text(window, "Mine")
    casework.record(window.link.desk, worked, "Official B", acts.Noted("Theirs"))
    press(window, "Add it")
    assert "Official B: Note: Theirs" in text_of(window)
    press(window, "Add it")
    assert [row[2] for row in cells(window.page.view.tabs.log)[:2]] == ["Note: Mine", "Note: Theirs"]


def test_a_case_file_dropped_on_the_window_is_opened(window):
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(WORKED / f"{MAKERS}.toml"))])
    window.dropEvent(
        QDropEvent(
            QPointF(9, 9),
            Qt.DropAction.CopyAction,
            dropped,
            Qt.MouseButton.LeftButton,
            Qt.KeyboardModifier.NoModifier,
        )
    )
    settle(window)
    assert "is adjusted to 1.60" in text_of(window)


def test_f1_explains_the_current_step_and_lists_the_shortcuts(window):
    take(window, "phlx-2004/who-was-first-is-missing")
    key(window, "F1")
    sheet = window.page.host.top
    assert "Which came first?" in text_of(sheet)
    assert {("Ctrl+T", "Parties told"), ("Ctrl+N", "New case"), ("F1", "Help")} <= set(cells(sheet.keys))


def test_picking_a_step_brings_its_evidence_forward(window):
    take(window, "5-cancelled-print")
    view = window.page.view
    view.tree.select("underlying-print")
    assert view.tabs.tabText(view.tabs.currentIndex()) == "Cancelled prints"
    assert cells(view.tabs.currentWidget().table)[0][:3] == ("10:48:30", "1 s", "yes")


def test_a_record_prints_every_page(window, tmp_path):
    desk = window.link.desk
    pdf = signing.record_of(desk, sign(desk, open_case(desk, "phlx-2004/30-cents-stands"), "Official A"))
    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "paper.pdf"))
    paint_pages(printer, pdf)
    assert page_count((tmp_path / "paper.pdf").read_bytes()) == page_count(pdf)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_no_screen_of_the_desk_is_clipped_unnamed_or_out_of_the_keyboards_reach(window, qapp, theme):
    def faults():
        assert window.size().toTuple() == (1366, 688)
        return clipped(window) + unnamed_controls(window) + unreachable_controls(window)

    apply_theme(qapp, theme)
    window.resize(1366, 688)  # what a 768-line screen leaves under a title bar and over a task bar
    settle(window)
    assert faults() == []
    for sample in ("4-wide-quote", "1-phlx-bust"):
        (trade,) = open_case(window.link.desk, sample).case.basis.request.trades
        parties = {name: replace(trade.party(name), firm=LONG_FIRM) for name in ("buyer", "seller")}
        take(window, sample, trades=(replace(trade, **parties),))
        assert faults() == []
    key(window, "Ctrl+R")
    key(window, "Return")
    for keys in ("Ctrl+N", "Ctrl+T", "Ctrl+G", "Ctrl+D", "Ctrl+K", "Ctrl+P", "Ctrl+Shift+T", "Ctrl+S", "F1"):
        key(window, keys)
        assert window.page.host.top is not None
        assert faults() == [], keys
        key(window, "Esc")
    apply_theme(qapp, "light")
