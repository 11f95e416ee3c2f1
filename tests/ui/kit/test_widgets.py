import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QTextDocument
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from floorapp.cases.case_clock import CaseClock
from floorapp.market.times import HOUR, MINUTE, SECOND
from floorapp.palette import DARK, LIGHT
from floorapp.ui.kit.alarm import Alarm
from floorapp.ui.kit.controls import button, label, plain_tip
from floorapp.ui.kit.countdown import Countdown, face_of, until
from floorapp.ui.kit.displays import Banner
from floorapp.ui.kit.exhibit import ExhibitView
from floorapp.ui.kit.pdf_view import PdfView
from floorapp.ui.kit.table import Row, TextTable
from floorapp.ui.kit.theme import apply_theme, colours
from tests.ui.kit.scenes import FIRM, TRADED, VOLUME
from tests.ui.looks import clipped, unnamed_controls, unreachable_controls


@pytest.mark.parametrize(
    ("key", "left", "face"),
    [
        ("remedy", 533 * SECOND, ("08:53", "", "")),
        ("remedy", 3 * MINUTE, ("03:00", "ending soon", "warn")),
        ("remedy", MINUTE, ("01:00", "about to end", "bad")),
        ("remedy", 0, ("00:00", "about to end", "bad")),
        ("remedy", -1, ("overdue", "", "bad")),
        ("agreement", -1, ("ended", "", "")),
        ("agreement", HOUR, ("60:00", "", "")),
        ("agreement", 8 * HOUR + 38 * MINUTE, ("", "", "")),
    ],
)
def test_a_clock_counts_its_last_hour_and_ends_only_after_its_last_instant(key, left, face):
    assert face_of(CaseClock(key, "", TRADED - 10 * MINUTE, TRADED), TRADED - left) == face


def test_a_clock_that_ends_tomorrow_names_the_day():
    assert until(CaseClock("agreement", "", TRADED, TRADED + 22 * HOUR), TRADED) == "until Wed 08:15 ET"


def test_a_clock_near_its_end_says_so_in_words(show):
    clock = show(Countdown())
    clock.show_clock("Agree", TRADED, TRADED + 15 * MINUTE, TRADED + 14 * MINUTE)
    assert (clock.words.text(), clock.until.text()) == ("about to end", "until 10:30:00 ET")


def test_a_muted_alarm_alerts_without_a_sound(show, qtbot, monkeypatch):
    beeps = []
    monkeypatch.setattr(QApplication, "beep", lambda: beeps.append(1))
    alarm = Alarm(show(QWidget()))
    alarm.ring("Case", "ending soon")
    alarm.muted = True
    with qtbot.waitSignal(alarm.rang):
        alarm.ring("Case", "about to end")
    assert beeps == [1]


def test_a_firm_reads_as_typed(qapp):
    tip = QTextDocument()
    tip.setHtml(plain_tip(FIRM))
    assert tip.toPlainText() == FIRM
    assert label(FIRM).textFormat() == Qt.TextFormat.PlainText
    assert button("A&B").shortcut().isEmpty()


def test_a_table_sorts_figures_by_value_and_keeps_its_selection(show, qtbot):
    table = show(TextTable("Trades", ["Firm", "Size"]))
    table.show_rows([Row(["A", "1,000"], 2**62), Row(["B", "90"], 2), Row(["C", "200"], 3)])
    table.choose(2**62)
    table.sort_by(1)
    assert [row.cells[0] for row in table.rows()] == ["B", "C", "A"]
    with qtbot.waitSignal(table.activated) as opened:
        qtbot.keyClick(table, Qt.Key.Key_Return)
    assert opened.args == [2**62]
    table.set_filter("c 20")
    assert [row.payload for row in table.rows()] == [3]


def test_a_copied_cell_cannot_run_as_a_formula(show):
    table = show(TextTable("Firms", ["Firm", "Net"]))
    table.show_rows([["=1+1", "-0.50"]])
    table.copy()
    assert QApplication.clipboard().text() == "Firm\tNet\n'=1+1\t-0.50"


def test_an_exhibit_fits_a_low_pane_and_marks_its_leader(show):
    view = show(ExhibitView(), 700, 170)
    view.show_exhibit(VOLUME)
    assert clipped(view) == []
    assert view.height() == 170
    assert [row.cells[0] for row in view.table.rows() if row.marked] == ["CBOE"]


def test_only_the_pages_in_view_are_rendered(show, qtbot):
    asked, view = set(), show(PdfView())

    def render(index):
        asked.add(index)
        page = QImage(85, 110, QImage.Format.Format_RGB32)
        page.fill(QColor("white"))
        return page

    view.show_lazily(30, render)
    qtbot.keyClick(view, Qt.Key.Key_End)
    view.grab()
    assert asked == {0, 29}


def test_the_theme_changes_while_a_screen_is_open(show, qapp):
    banner = show(Banner("bad", FIRM))
    for name, look in (("dark", DARK), ("light", LIGHT)):
        apply_theme(qapp, name)
        assert colours() is look
        assert banner.grab().toImage().pixelColor(300, 3) == QColor(look.bad_wash)


def test_the_checks_of_looks_find_each_fault(show):
    screen = QWidget()
    squeezed, entry = label("Far too long for its place"), QLineEdit(screen)
    squeezed.setParent(screen)
    squeezed.setGeometry(0, 0, 30, 20)
    entry.setGeometry(10, 0, 900, 30)
    entry.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
    show(screen)
    faults = {fault.split(":")[0] for fault in clipped(screen)}
    assert faults == {"the text does not fit", "outside its parent", "overlapping"}
    assert len(unnamed_controls(screen)) == len(unreachable_controls(screen)) == 1
